import { DEFAULT_SETTINGS } from '../../../shared/grid/default-settings.ts';
import { partitionGrid } from '../../../shared/grid/partition.ts';
import { highsLoader } from '../../../shared/model/highs.ts';
import { writeMps } from '../../../shared/model/mps.ts';
import { checkItem, SCHEMAS } from '../../../shared/protocol/check.ts';
import { centralProgram } from '../../../shared/study/central-program.ts';
import { replay } from '../../../shared/study/replay.ts';

export const highs = highsLoader();

/** One seeded run on the simulated clock, so that a failure repeats exactly. */
export function run(
  grid,
  { regions = Math.min(2, grid.buses.length), partition, warmStart, replay: options, ...settings } = {},
) {
  const problem = {
    grid,
    partition: partition ?? partitionGrid(grid, regions),
    settings: { ...DEFAULT_SETTINGS, ...settings },
    warmStart,
  };
  return replay(problem, { highs, iterationMs: 10, faults: { jitterMs: 20 }, ...options });
}

export const solve = async (grid, settings = {}) => (await run(grid, settings)).solution;

/** A run, with the coordinator's own cost of it, and what is wrong with any item that crossed. */
export async function watchedRun(grid, settings = {}) {
  const latest = Object.create(null);
  const faults: string[] = [];
  const observe = ({ key: { name, region }, value, written }) => {
    if (!written) return;
    latest[name] = value;
    if (!SCHEMAS[name]) return;
    const fault =
      region === undefined
        ? SCHEMAS[name].safeParse(value).error?.message
        : checkItem(name, value, region, latest.terms);
    if (fault) faults.push(`${name}: ${fault}`);
  };
  const solution = await solve(grid, { ...settings, replay: { observe } });
  return { ...solution, faults, agreed: latest.decision.agreement, coordinatorCost: latest.best?.cost };
}

/** The least cost, with none of the engine's screening or search: HiGHS reads the whole program from its MPS text. */
export async function optimumByMps(grid) {
  return (await highs()).withModel((model) => {
    model.options.set({ output_flag: false, mip_rel_gap: 0 });
    model.readModel({ format: 'mps', data: writeMps(centralProgram(grid)) });
    model.run();
    return model.getObjectiveValue();
  });
}
