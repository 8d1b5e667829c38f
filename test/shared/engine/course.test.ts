import { range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { nextStage } from '../../../shared/coordinator/stage.ts';
import { readResult, writeResult } from '../../../shared/results/result-file.ts';
import { traceTable } from '../../../shared/results/tables.ts';
import { checkSchedule } from '../../../shared/verify/check.ts';
import { buildCase } from '../grid/build.ts';
import { awkwardCase } from './awkward-case.ts';
import { solve } from './engine.ts';

describe('the stages', () => {
  const ending = { stoppedBy: 'time', silent: [], infeasible: [] };
  const namesAfter = (events) => {
    let stage = { name: 'open' };
    return events.map((event) => {
      stage = nextStage(stage, typeof event === 'string' ? { kind: event } : event);
      return stage.name;
    });
  };
  const toSchedule = ['opened', 'wave ordered', 'wave ordered', 'all committed', 'converged'];

  it('lead to a first schedule', () =>
    expect(namesAfter(toSchedule)).toEqual(['relax', 'commit', 'commit', 'dispatch', 'recover']));

  it('go from the sweeps to their prices, if that pass is expected to be the last', () =>
    expect(namesAfter([{ kind: 'opened', sweeps: true }, 'all committed', 'last pass', 'priced'])).toEqual([
      'sweep',
      'dispatch',
      'price',
      'recover',
    ]));

  it("lead from the paper's two phases to our dispatch", () =>
    expect(namesAfter(['opened for the paper', 'convex phase over', 'all committed'])).toEqual([
      'convex',
      'non-convex',
      'dispatch',
    ]));

  it.each([
    ['a retry', ['mismatch left', 'repaired', 'converged'], ['dispatch', 'dispatch', 'recover']],
    ['a round', [{ kind: 'round', relaxes: true }, 'wave ordered', 'repaired'], ['relax', 'commit', 'commit']],
    ['a round with tie-line coupling', [{ kind: 'round', relaxes: false }], ['dispatch']],
    ['a trial', [{ kind: 'trial', turns: [] }, 'trial promises'], ['trial', 'dispatch']],
    [
      'pricing',
      ['search over', { kind: 'priced', quality: 'exact' }, { kind: 'stopped', ending }],
      ['price', 'recover', 'done'],
    ],
  ])('go on to %s', (_, events, names) =>
    expect(namesAfter([...toSchedule, ...events]).slice(toSchedule.length)).toEqual(names),
  );

  it.each([
    ['relax', 'converged'],
    ['sweep', 'search over'],
    ['price', 'repaired'],
    ['price', 'converged'],
    ['convex', 'all committed'],
    ['alone', 'wave ordered'],
    ['done', 'opened'],
  ])('refuse, in %s, the event %s', (name, kind) =>
    expect(() => nextStage({ name, epochs: 1 }, { kind })).toThrow(`"${name}" cannot meet the event "${kind}"`),
  );

  it('start without the data of the stage before', () =>
    expect(nextStage({ name: 'dispatch', epochs: 9, spiked: [true] }, { kind: 'repaired' })).toEqual({
      name: 'dispatch',
      epochs: 0,
    }));

  it('keep the first ending, and the phase in which it came', () => {
    const done = nextStage({ name: 'price', epochs: 2 }, { kind: 'stopped', ending });
    const again = nextStage(done, { kind: 'stopped', ending: { ...ending, stoppedBy: 'gap' } });
    expect(again).toEqual({ name: 'done', phase: 'dispatch', ending });
  });
});

it.each([0, 1, 2, 3])('sync mode gives one schedule however the messages are timed, on grid %i', async (seed) => {
  const { grid, partition } = awkwardCase(seed, ['contingencies', 'interfaces']);
  const runs = [];
  for (const faults of [{ jitterMs: 0 }, { jitterMs: 60, doubled: 0.1 }]) {
    const { schedule, prices, summary } = await solve(grid, { partition, mode: 'sync', replay: { faults } });
    runs.push({ schedule, prices, iterations: summary.regions.map(({ iterations }) => iterations) });
  }
  expect(runs[1]).toEqual(runs[0]);
});

describe('a chain of 14 regions', async () => {
  // The unit at bus b makes up to 100 MW at 10 + b $/MW. The load of 630 MW takes six of them, and 30 MW of the seventh.
  const grid = buildCase({
    loads: range(14).map(() => 45),
    lines: range(13).map((bus) => [bus, bus + 1]),
    thermal: range(14).map((bus) => ({ bus, min: 20, max: 100, price: 10 + bus })),
  });
  const partition = range(14).map((bus) => ({ name: bus === 0 ? '=West, far' : `R${bus}`, buses: [bus] }));
  const solution = await solve(grid, { partition });
  const { summary, schedule, trace } = solution;
  const OPTIMUM = 100 * (10 + 11 + 12 + 13 + 14 + 15) + 30 * 16;

  it('is solved in merit order', () => {
    expect(checkSchedule(grid, schedule).violations).toEqual([]);
    expect(summary.cost / OPTIMUM).toBeCloseTo(1, 2);
    expect(summary.lowerBound).toBeLessThanOrEqual(OPTIMUM + 1e-6);
  });

  it('traces each iteration, from a wide residual to the cost of the schedule', () => {
    expect(trace.iterations.map(({ length }) => length)).toEqual(summary.regions.map(({ iterations }) => iterations));
    const sweeping = trace.iterations.flat().filter(([stage]) => stage === 'sweep');
    expect(Math.max(...sweeping.map(([, , primalMw]) => primalMw))).toBeGreaterThan(10);
    const lasts = trace.iterations.map((records) => records.at(-1));
    expect(Math.max(...lasts.map(([, , primalMw]) => primalMw))).toBeLessThan(1);
    expect(lasts.reduce((sum, record) => sum + record[4], 0) / OPTIMUM).toBeCloseTo(1, 2);
  });

  it('has that trace as a table, also once its result has been read back', () => {
    const bytes = new TextEncoder().encode(writeResult(grid, solution));
    const [header, ...rows] = traceTable(readResult({ name: 'result.json', bytes }, grid))
      .trimEnd()
      .split('\n');
    expect(header).toBe('region,iteration,stage,seconds,primal_residual_mw,dual_residual_mw,objective');
    expect(rows).toHaveLength(trace.iterations.flat().length);
    expect(rows[0]).toBe(`"'=West, far",1,${trace.iterations[0][0].join()}`);
  });
});
