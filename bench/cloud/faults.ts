import { Chains } from '../../test/stack/chains.ts';
import { Faults } from '../../test/stack/faults.ts';
import { LOOSE, SMALL_OPTIMUM, SMALL_REGIONS, smallCase } from '../../test/stack/small-case.ts';
import { type Context, onStack, type Table } from './part.ts';

const RUNS = 200;
const AT_ONCE = 6;
/** Every fourth run starts each invocation with nothing cached. */
const COLD_EVERY = 4;

function runSeeds(context: Context, seeds: number[], cached: boolean) {
  // Reviving sooner than a deployment does saves waiting, and adds duplicates.
  const environment = { REVIVE_AFTER_MS: '500', ...(cached ? {} : { CACHE_ENTRIES: '0' }) };
  return onStack(context, { environment }, async (stack, user) => {
    const [faults, chains] = [new Faults(), new Chains(stack.events)];
    stack.gateway.interceptor = faults.interceptor;
    await user.upload('small', smallCase(), SMALL_REGIONS);
    const costs: number[] = [];
    const waiting = [...seeds];
    const work = async () => {
      for (let seed = waiting.shift(); seed !== undefined; seed = waiting.shift()) {
        const runId = await user.start('small', { ...LOOSE, seed });
        faults.afflict(runId, seed);
        const { status, message = '' } = await user.ended(runId, 700_000, 500);
        const verdict = status === 'converged' ? await user.verdict(runId) : undefined;
        if (verdict?.valid) costs.push(verdict.cost);
        else console.error(`seed ${seed}: ${status} ${message}`);
      }
    };
    await Promise.all(Array.from({ length: AT_ONCE }, work));
    return { cached, runs: seeds.length, costs, counts: faults.counts, forks: chains.forks.length };
  });
}

export async function faults(context: Context): Promise<Table> {
  const seeds = Array.from({ length: context.runs ?? RUNS }, (_, index) => index + 1);
  const groups = [];
  for (const cached of [true, false]) {
    const chosen = seeds.filter((seed) => (seed % COLD_EVERY !== 0) === cached);
    if (chosen.length > 0) groups.push(await runSeeds(context, chosen, cached));
  }
  return {
    title: `${seeds.length} seeded fault runs of a six-bus case: all converged and valid, and no chain forked`,
    rows: [
      ['containers', 'valid', 'forks', 'worst above the optimum', ...Object.keys(groups[0].counts)],
      ...groups.map(({ cached, runs, costs, counts, forks }) => [
        cached ? 'warm' : 'nothing cached',
        `${costs.length} of ${runs}`,
        forks,
        `${(100 * (Math.max(...costs) / SMALL_OPTIMUM - 1)).toFixed(2)}%`,
        ...Object.values(counts),
      ]),
    ],
    met: groups.every(({ runs, costs, forks }) => costs.length === runs && forks === 0),
  };
}
