import { max, mean, range, sum } from 'd3-array';
import { loadCase, loadPartition } from '../../cli/study.ts';
import { DEFAULT_SETTINGS } from '../../shared/grid/default-settings.ts';
import { SEARCH_NAMES, type SearchName, type Solution } from '../../shared/grid/solution.ts';
import { highsLoader } from '../../shared/model/highs.ts';
import { replay } from '../../shared/study/replay.ts';
import { asPercent, asRatio, type Context, type Part, shown } from '../part.ts';

const SEEDS = range(100, 130);

const highs = highsLoader();
const withAll = new Map<number, Solution>();

/** On a simulated clock, so that the same seed gives the same figures. The refinement needs automatic regions. */
export const searches: Part = {
  title: 'Each search turned off, on small grids in their own areas',
  headings: ['without', 'grids that call it', 'mean rise in cost', 'worst', 'solves over those with it'],
  items: () => SEARCH_NAMES.filter((name) => name !== 'refinement'),
  async measure(item, context) {
    const name = SEARCH_NAMES.find((known) => known === item);
    if (!name) throw new Error(`the searches are ${SEARCH_NAMES.join(', ')}`);
    const pairs: { on: Solution; off: Solution }[] = [];
    for (const seed of SEEDS) {
      const on = withAll.get(seed) ?? (await solve(seed, [], context));
      withAll.set(seed, on);
      const isCalled = on.trace?.searches?.some((record) => record.name === name);
      if (isCalled) pairs.push({ on, off: await solve(seed, [name], context) });
    }
    const rises = pairs.map(({ on, off }) => off.summary.cost / on.summary.cost - 1);
    return [
      `${pairs.length} of ${SEEDS.length}`,
      shown(mean(rises), asPercent),
      shown(max(rises), asPercent),
      shown(sum(pairs, ({ off }) => solvesOf(off)) / sum(pairs, ({ on }) => solvesOf(on)), asRatio),
    ];
  },
};

const solvesOf = ({ summary }: Solution): number => sum(summary.regions, ({ iterations }) => iterations);

async function solve(seed: number, withoutSearches: SearchName[], { judge }: Context): Promise<Solution> {
  const grid = await loadCase(judge.smallGrid(seed), {});
  const problem = { grid, partition: await loadPartition(grid, 'areas'), settings: DEFAULT_SETTINGS, withoutSearches };
  return (await replay(problem, { highs, iterationMs: 10, faults: { jitterMs: 20 } })).solution;
}
