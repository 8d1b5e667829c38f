import { InputError, NoScheduleError } from '../errors.ts';
import { quote } from '../formats/messages.ts';
import { NameIndex } from '../formats/names.ts';
import { unknownName } from '../formats/suggest.ts';
import { amendCase, easeStores, outageCandidates } from '../grid/amend.ts';
import type { Case, EnergyLimit, Partition } from '../grid/case.ts';
import { hardReserves, reserveDeficit } from '../grid/reserves.ts';
import type { Settings, Solution, StepOutage, WarmStart } from '../grid/solution.ts';
import { scenarioCases } from '../grid/stack.ts';
import { limitConflict } from '../resources/energy-limit/attainable.ts';
import type { StorageUnit } from '../resources/storage/unit.ts';
import type { Problem } from '../study/problem.ts';
import { warmStartFrom } from './warm-start.ts';

const KINDS = ['generator', 'line'] as const;

export interface ProblemOptions {
  partition: Partition;
  settings: Settings;
  outages?: StepOutage[];
  warmStart?: WarmStart;
  /** Whether units may still be held down by an outage that has ended. */
  afterOutage?: boolean;
}

/** The unit or line that a user means. Where one name is both, `generator:NAME` or `line:NAME` says which. */
export function outageOf(grid: Case, name: string): Pick<StepOutage, 'kind' | 'name'> {
  const indexes = KINDS.map((kind) => ({ kind, known: NameIndex.of(kind, outageCandidates(grid, kind)) }));
  const found = indexes.flatMap(({ kind, known }) => {
    const at = known.find(name) ?? (name.startsWith(`${kind}:`) ? known.find(name.slice(kind.length + 1)) : undefined);
    return at === undefined ? [] : [{ kind, name: known.names[at] }];
  });
  const exact = found.filter((element) => element.name === name);
  const matches = exact.length > 0 ? exact : found;
  if (matches.length === 1) return matches[0];
  if (matches.length > 1) {
    const choices = KINDS.map((kind) => quote(`${kind}:${name}`)).join(' or ');
    throw new InputError(`outage: ${quote(name)} is both a unit and a line; write ${choices}`);
  }
  const names = indexes.flatMap(({ known }) => known.names);
  throw new InputError(`outage: ${unknownName('unit or line', name, names)}`);
}

/** Applies the outages, and softens each hard reserve that the units which are left cannot hold. */
export function buildProblem(grid: Case, options: ProblemOptions): Problem {
  const { partition, settings, outages = [], warmStart } = options;
  const amended = amendCase(grid, { outages, softenedReserves: [] }, settings.contingencies);
  const problem: Problem = {
    grid: amended,
    partition,
    settings,
    amendments: { outages, softenedReserves: [], ...(grid.sharedSteps && { sharedSteps: grid.sharedSteps }) },
    ...(warmStart && { warmStart: warmStartFrom(warmStart, amended) }),
  };
  if (!options.afterOutage && !losesUnits(problem)) return problem;
  return withAttainableLimits(soften(problem, impossibleReserves(amended)));
}

/** Softens each hard energy limit that its units cannot keep from where they stand. */
export function withAttainableLimits(problem: Problem): Problem {
  const cases = problem.grid.energyLimits.length > 0 ? scenarioCases(problem.grid) : [];
  return softenLimits(problem, (_, at) => cases.some((one) => limitConflict(one, one.energyLimits[at]) !== undefined));
}

function softenLimits(problem: Problem, isChosen: (limit: EnergyLimit, at: number) => boolean): Problem {
  const { grid, amendments = { outages: [], softenedReserves: [] } } = problem;
  const names = grid.energyLimits
    .filter((limit, at) => limit.penalty === Infinity && isChosen(limit, at))
    .map(({ name }) => name);
  if (names.length === 0) return problem;
  return {
    ...problem,
    grid: amendCase(grid, { outages: [], softenedReserves: [], softenedLimits: names }, 'on'),
    amendments: { ...amendments, softenedLimits: [...(amendments.softenedLimits ?? []), ...names] },
  };
}

/**
 * The problem to try next when one with an outage has no schedule: first with its hard reserves soft, if a unit is out
 * or derated; then with its hard energy limits soft, then too if a period is under way; and then with no charging asked of its stores. Undefined if nothing is left to give up.
 */
export function softerProblem(problem: Problem, unitsDerated = false): Problem | undefined {
  const { grid, amendments } = problem;
  const hard = hardReserves(grid);
  if (hard.length > 0 && (unitsDerated || losesUnits(problem))) return soften(problem, hard);
  const softer = softenLimits(problem, ({ elapsedSteps }) => elapsedSteps > 0 || unitsDerated || losesUnits(problem));
  if (softer !== problem) return softer;
  if (!amendments || amendments.easedStores) return undefined;
  const eased = easeStores(grid, { ...amendments, easedStores: grid.storage.map(({ name }) => name) });
  const isEased = (unit: StorageUnit, at: number) => JSON.stringify(unit) !== JSON.stringify(grid.storage[at]);
  const easedStores = eased.storage.filter(isEased).map(({ name }) => name);
  return easedStores.length > 0 ? { ...problem, grid: eased, amendments: { ...amendments, easedStores } } : undefined;
}

/** Solves, and tries each `softerProblem` in the time that is left if need be. Gives the problem that was solved. */
export async function solveSoftening(
  problem: Problem,
  solve: (problem: Problem) => Promise<Solution>,
): Promise<{ problem: Problem; solution: Solution }> {
  const { settings } = problem;
  const deadlineMs = performance.now() + 1000 * settings.timeLimitSeconds;
  for (let tried = problem; ; ) {
    try {
      const solution = await solve(tried);
      if (tried === problem) return { problem, solution };
      return { problem: { ...tried, settings }, solution: { ...solution, summary: { ...solution.summary, settings } } };
    } catch (error) {
      const softer = error instanceof NoScheduleError ? softerProblem(tried) : undefined;
      const timeLimitSeconds = (deadlineMs - performance.now()) / 1000;
      if (!softer || timeLimitSeconds <= 0) throw error;
      tried = { ...softer, settings: { ...settings, timeLimitSeconds } };
    }
  }
}

const losesUnits = ({ amendments }: Problem): boolean =>
  amendments?.outages.some(({ kind }) => kind === 'generator') ?? false;

function impossibleReserves(grid: Case): number[] {
  const cases = scenarioCases(grid);
  const fallShort = (reserves: readonly number[]) => cases.some((one) => reserveDeficit(one, reserves) !== undefined);
  const hard = hardReserves(grid);
  const possible = hard.filter((reserve) => !fallShort([reserve]));
  // Reserves that are possible one by one may still compete for the same units.
  return fallShort(possible) ? hard : hard.filter((reserve) => !possible.includes(reserve));
}

function soften(problem: Problem, reserves: readonly number[]): Problem {
  const { grid, amendments = { outages: [], softenedReserves: [] } } = problem;
  const names = reserves.map((reserve) => grid.reserves[reserve].name);
  return {
    ...problem,
    grid: amendCase(grid, { outages: [], softenedReserves: names }, 'on'),
    amendments: { ...amendments, softenedReserves: [...amendments.softenedReserves, ...names] },
  };
}
