import { expect, it } from 'vitest';
import { buildCase } from '../grid/build.ts';
import { highs, solve } from './engine.ts';

/** Units that run flat out or not at all. Only 33 + 47 + 59 make 139 MW, and any other choice sheds or spills. */
const knapsack = buildCase({
  loads: [139],
  thermal: [33, 47, 71, 59, 101, 86, 25].map((mw, at) => ({ min: mw, max: mw, price: 10 + at, initialSteps: -5 })),
});
const OPTIMUM = 33 * 10 + 47 * 11 + 59 * 13;

/** A solver whose searches end at their first schedule, as they may where a Lambda's time runs out. */
function cutShort() {
  return async () => {
    const real = await highs();
    const withModel = (use) =>
      real.withModel((model) => {
        const run = (callbacks?) => {
          if (callbacks) model.options.set({ mip_abs_gap: 1e9, presolve: 'off' });
          return model.run(callbacks);
        };
        const bound = (key) => (typeof model[key] === 'function' ? model[key].bind(model) : model[key]);
        return use(new Proxy({}, { get: (_, key) => (key === 'run' ? run : bound(key)) }));
      });
    return { constants: real.constants, withModel };
  };
}

it('one region proves its optimum', async () => {
  const { summary } = await solve(knapsack, { gap: 0 });
  expect(summary).toMatchObject({ status: 'converged', stoppedBy: 'gap', cost: expect.closeTo(OPTIMUM, 4) });
});

it('one region whose proofs are cut short says that time ran out, and not that it converged', async () => {
  const { summary } = await solve(knapsack, { gap: 0, replay: { highs: cutShort() } });
  expect(summary).toMatchObject({ status: 'time-limit', stoppedBy: 'time' });
  expect(summary.lowerBound).toBeLessThanOrEqual(OPTIMUM);
});
