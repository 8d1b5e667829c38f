import { range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { checkItem } from '../../../shared/protocol/check.ts';
import { awkwardCase } from './awkward-case.ts';
import { run } from './engine.ts';
import { runWithLiar } from './lying.ts';

const gridOf = (seed) => awkwardCase(seed % 7, ['contingencies', 'interfaces', 'local reserves']);

it('well-typed lies from one region break neither the coordinator nor another region', async () => {
  let told = 0;
  for (const seed of [...range(12), 39]) {
    const { lies, error, isDecided } = await runWithLiar(gridOf(seed), seed);
    const context = `seed ${seed}: ${lies.join(', ')}`;
    expect(isDecided, context).toBe(true);
    // The liar's own part may then be missing from what was decided.
    if (error) expect(error.message, context).toMatch(/^Region "region-0" (no longer has its part|has no schedule)/);
    told += lies.length;
  }
  expect(told).toBeGreaterThan(20);
});

describe('a screening report is refused', async () => {
  const written = Object.create(null);
  const observe = ({ key, value }) => {
    if (value && (key.region ?? 0) === 0) written[key.name] = value;
  };
  const { grid, partition } = gridOf(5);
  await run(grid, { partition, searchGap: 1, replay: { observe } });
  const { screening, terms } = written;
  const flows = [{ region: 0, flow: 0, weight: 1 }];
  const subject = { kind: 'flow', element: { kind: 'own', region: 0, index: 0 }, ties: [], flows };
  const limit = { subject, step: 0, lowerMw: -1, upperMw: 1, penalty: 1, excessMw: 0, price: 0 };
  const angleFactors = new Float64Array(terms.seams.boundary.filter(({ party }) => party === 0).length);
  const exposure = { step: 0, flowMw: 1, limitMw: 1, penalty: -1 };

  it('only for a reason', () =>
    expect(checkItem('screening', { ...screening, limits: [limit] }, 0, terms)).toBeUndefined());

  it.each([
    ['a negative weight', { weights: screening.weights.map((matrix) => matrix.map((weight) => -1 - weight)) }],
    ['limits that cross', { limits: [{ ...limit, lowerMw: 1, upperMw: 0 }] }],
    ['more limits than can be priced', { limits: new Array(2001).fill(limit) }],
    ['a reward for overloading', { exposed: [{ element: 0, flow: 0, angleFactors, steps: [exposure] }] }],
  ])('for %s', (_, change) => {
    expect(checkItem('screening', { ...screening, ...change }, 0, terms)).toMatch(Object.keys(change)[0]);
  });
});
