import { readFileSync } from 'node:fs';
import { range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { readCase } from '../../../shared/formats/read-case.ts';
import { readRegions } from '../../../shared/formats/regions.ts';
import { checkSchedule } from '../../../shared/verify/check.ts';
import { buildCase } from '../grid/build.ts';
import { run, solve } from './engine.ts';

const example = (name) => ({ name, bytes: readFileSync(new URL(`../../../examples/${name}`, import.meta.url)) });

/** Four regions in a chain, each with 60 MW of load and one unit. The 240 MW go to the three cheapest. */
const chain = buildCase({
  steps: 3,
  loads: [60, 60, 60, 60],
  lines: [
    [0, 1, 500],
    [1, 2, 500],
    [2, 3, 500],
  ],
  thermal: [10, 20, 30, 40].map((price, bus) => ({ bus, price })),
});
const OPTIMUM = 3 * (100 * 10 + 100 * 20 + 40 * 30);
const inFour = { partition: [0, 1, 2, 3].map((bus) => ({ name: `R${bus}`, buses: [bus] })) };
const above = ({ summary }) => summary.cost / OPTIMUM - 1;

describe('under faults', () => {
  const faults = { jitterMs: 200, doubled: 0.2, lost: 0.05, killed: 0.05, forgetful: 0.5 };

  it.each([1, 2, 3, 4, 5, 6])('seed %i ends near the optimum, with one chain for each region', async (seed) => {
    const links = [[], [], [], []];
    const observe = ({ key, value, written }) =>
      written && key.name === 'state' && links[key.region].push(value.publication.iterations);
    const solution = await solve(chain, {
      ...inFour,
      mode: seed % 3 ? 'async' : 'sync',
      replay: { seed, faults, observe },
    });
    expect(solution.summary.status).toBe('converged');
    expect(above(solution)).toBeLessThan(0.001);
    for (const [region, counts] of links.entries()) {
      expect(counts).toEqual(counts.toSorted((a, b) => a - b));
      expect([...new Set(counts)]).toEqual(range(solution.summary.regions[region].iterations + 1));
    }
  });

  it('repeats exactly from its seed, and differs with another', async () => {
    const course = async (seed) => (await solve(chain, { ...inFour, replay: { seed, faults } })).trace;
    expect(await course(7)).toEqual(await course(7));
    expect(await course(7)).not.toEqual(await course(8));
  });

  it('gives the same schedule with nothing cached', async () => {
    const sync = (forgetful) => solve(chain, { ...inFour, mode: 'sync', replay: { faults: { forgetful } } });
    expect((await sync(1)).schedule).toEqual((await sync(0)).schedule);
  });
});

describe('a region that falls silent', () => {
  const silentFrom = (fromSequence) =>
    solve(chain, { ...inFour, replay: { faults: { silent: { region: 1, fromSequence } } } });

  it('leaves the last schedule that it approved', async () => {
    const grid = await readCase(example('case.json'));
    const settings = { partition: readRegions(example('regions.json'), grid), gap: 0 };
    let [link, approvedAt] = [0, 0];
    const interrupt = new Error('seen');
    const observe = ({ key, value, written }) => {
      if (written && key.name === 'publication' && key.region === 1) link = value.sequence;
      if (!written || key.name !== 'best') return;
      approvedAt = link;
      throw interrupt;
    };
    await expect(solve(grid, { ...settings, replay: { observe } })).rejects.toBe(interrupt);
    const faults = { jitterMs: 20, silent: { region: 1, fromSequence: approvedAt + 3 } };
    const { summary, schedule } = await solve(grid, { ...settings, replay: { faults } });
    expect(summary).toMatchObject({ status: 'degraded', stoppedBy: 'silent-region' });
    expect(summary.warnings).toContainEqual(expect.stringContaining(`"${settings.partition[1].name}" fell silent`));
    expect(checkSchedule(grid, schedule).violations).toEqual([]);
  });

  it('fails the run if no schedule was agreed yet', async () => {
    await expect(silentFrom(3)).rejects.toMatchObject({ status: 'failed', message: expect.stringContaining('"R1"') });
  });
});

it('lets quick regions run ahead of slow ones, but not behind a barrier', async () => {
  const slowed = (mode) => solve(chain, { ...inFour, mode, slowHalfSeconds: 0.5 });
  expect((await slowed('async')).summary.asynchrony).toBeLessThan(0.6);
  expect((await slowed('sync')).summary.asynchrony).toBeGreaterThan(0.85);
});

it('reads only tie-line neighbours in the first two stages of tie-line coupling', async () => {
  const reads = { early: new Set(), late: new Set() };
  const stageSeen = [];
  const observe = ({ by, key, value, written }) => {
    if (by === undefined || written) return;
    if (key.name === 'orders') stageSeen[by] = value.stage;
    if (key.shelf === 'public' && key.region !== by)
      reads[['relax', 'commit'].includes(stageSeen[by]) ? 'early' : 'late'].add(`${by}<${key.region}`);
  };
  const solution = await solve(chain, { ...inFour, coupling: 'tie-line', replay: { observe } });
  expect([...reads.early].sort()).toEqual(['0<1', '1<0', '1<2', '2<1', '2<3', '3<2']);
  expect(reads.late).toContain('0<3');
  expect(above(solution)).toBeLessThan(0.01);
});

it("never lets a region read another's private items or reports", async () => {
  const foreign = new Set();
  const observe = ({ by, key }) => by !== undefined && key.region !== by && foreign.add(key.shelf);
  await run(chain, { ...inFour, replay: { observe } });
  expect([...foreign].sort()).toEqual(['control', 'public']);
});

describe('on the example', async () => {
  const grid = await readCase(example('case.json'));
  const partition = readRegions(example('regions.json'), grid);

  it.each([0.01, 0.1, 0.4])(
    'a limit of %s simulated seconds still gives a valid schedule',
    async (timeLimitSeconds) => {
      const { solution, pathSeconds } = await run(grid, { partition, timeLimitSeconds });
      expect(solution.summary.status).toBe('time-limit');
      expect(checkSchedule(grid, solution.schedule).violations).toEqual([]);
      expect(pathSeconds).toBeLessThan(timeLimitSeconds + 0.05);
      expect(solution.summary.lowerBound).toBeLessThan(368_576.68);
    },
  );

  it('comes within 0.2% of the optimum that an independent solver finds', async () => {
    const { summary } = await solve(grid, { partition });
    expect(summary.cost / 368_576.67 - 1).toBeLessThan(0.002);
    expect(summary.lowerBound).toBeLessThan(368_576.68);
  });
});
