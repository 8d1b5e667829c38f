import { InputError } from '../shared/errors.ts';
import type { CaseExtras } from '../shared/formats/input-file.ts';
import { within } from '../shared/formats/messages.ts';
import { readRegions } from '../shared/formats/regions.ts';
import type { Case, Partition } from '../shared/grid/case.ts';
import { partitionByAreas, partitionGrid } from '../shared/grid/partition.ts';
import { horizonOf } from '../shared/grid/scenarios.ts';
import type { Settings, Solution } from '../shared/grid/solution.ts';
import { buildProblem, outageOf, solveSoftening } from '../shared/operations/problem.ts';
import { readStudyCase } from '../shared/operations/study-case.ts';
import { clockTime, instantOf } from '../shared/operations/time.ts';
import { warmStartFrom } from '../shared/operations/warm-start.ts';
import { partyNamed, readAloneCase, type Whose } from '../shared/parties/alone-result.ts';
import { readResult } from '../shared/results/result-file.ts';
import type { Rule } from '../shared/settlement/statement.ts';
import { Regions } from '../shared/settlement/whole.ts';
import { requireScenarios, withComparison } from '../shared/study/compare.ts';
import type { Problem } from '../shared/study/problem.ts';
import { defaultPartition } from '../shared/study/regions.ts';
import { readSource, type Source } from './files/read.ts';
import type { Hooks, LocalRuntime } from './runtime/local.ts';

/** The files and names that, with the case, say what is to be solved. */
export interface StudySources extends Omit<CaseExtras, 'profile' | 'units' | 'scenarios'> {
  profile?: Source;
  units?: Source;
  scenarios?: Source;
  /** A count, `areas`, or a regions file. */
  regions?: number | Source;
  outages?: readonly string[];
  warmStart?: Source;
}

/** What the engine gets when reading alone has used the time limit up. */
const LEAST_SECONDS = 0.001;

export async function loadCase(source: Source, sources: StudySources): Promise<Case> {
  return readStudyCase(await readSource(source, 'case'), await loadExtras(sources));
}

export async function loadExtras({
  profile,
  units,
  scenarios,
  losses,
  start,
  hours,
  wantedHours,
  needsNoCosts,
}: StudySources): Promise<CaseExtras> {
  return {
    profile: profile === undefined ? undefined : await readSource(profile, 'profile'),
    units: units === undefined ? undefined : await readSource(units, 'units'),
    scenarios: scenarios === undefined ? undefined : await readSource(scenarios, 'scenarios'),
    startMs: start === undefined ? undefined : instantOf(start, '--start'),
    losses,
    start: start === undefined ? undefined : clockTime(start, '--start'),
    hours,
    wantedHours,
    needsNoCosts,
  };
}

export async function loadPartition(grid: Case, regions: StudySources['regions']): Promise<Partition> {
  if (regions === undefined) return defaultPartition(grid);
  if (typeof regions === 'number') return partitionGrid(grid, regions);
  if (regions === 'areas') return partitionByAreas(grid);
  return readRegions(await readSource(regions, 'regions'), grid);
}

/** The party whose file is to be solved alone. Undefined for a whole case. */
export async function loadWhose({ seams, party }: { seams?: Source; party?: string }): Promise<Whose | undefined> {
  if (seams === undefined && party === undefined) return undefined;
  if (seams === undefined || party === undefined)
    throw new InputError("a party's file is solved alone with both its seams (--seams) and its party's name (--party)");
  const { readSeams } = await import('../shared/parties/seams-book.ts');
  const shared = readSeams(await readSource(seams, 'seams'));
  return { seams: shared, party: within('party', () => partyNamed(shared, party)) };
}

export async function loadProblem(
  source: Source,
  sources: StudySources,
  settings: Settings,
  whose?: Whose,
): Promise<Problem> {
  const grid = whose
    ? await readAloneCase(await readSource(source, 'case'), await loadExtras(sources), whose)
    : await loadCase(source, sources);
  const partition = await loadPartition(grid, sources.regions);
  const outages = [...new Set(sources.outages)].map((name) => ({
    ...outageOf(grid, name),
    fromStep: 0,
    untilStep: horizonOf(grid),
  }));
  const earlier = sources.warmStart === undefined ? undefined : await readSource(sources.warmStart, 'warmStart');
  const warmStart = earlier && warmStartFrom(readResult(earlier, grid), grid);
  return buildProblem(grid, { partition, settings, outages, warmStart });
}

/** Solves on the user's clock: the time limit and the reported time count from `startedMs`, by `performance.now()`. */
export async function solveSince(
  startedMs: number,
  runtime: LocalRuntime,
  problem: Problem,
  hooks: Hooks,
): Promise<{ grid: Case; solution: Solution }> {
  const elapsedSeconds = () => (performance.now() - startedMs) / 1000;
  const { timeLimitSeconds } = problem.settings;
  const { problem: solved, solution } = await solveSoftening(problem, (attempt) => {
    const leftSeconds = Math.max(timeLimitSeconds - elapsedSeconds(), LEAST_SECONDS);
    return runtime.solve({ ...attempt, settings: { ...attempt.settings, timeLimitSeconds: leftSeconds } }, hooks);
  });
  const settings = { ...solution.summary.settings, timeLimitSeconds };
  const summary = { ...solution.summary, seconds: elapsedSeconds(), settings };
  return { grid: solved.grid, solution: { ...solution, summary } };
}

/**
 * `solveSince`, and under a rule also each region alone, for its statement. `compare` adds what the scenarios were
 * worth. `onSchedule` gets the schedule before either.
 */
export async function solveAndSettle(
  startedMs: number,
  runtime: LocalRuntime,
  problem: Problem,
  {
    rule,
    compare,
    onSchedule,
    ...hooks
  }: Hooks & { rule?: Rule; compare?: boolean; onSchedule?(grid: Case, solution: Solution): void },
): ReturnType<typeof solveSince> {
  const regions = rule && new Regions(problem.grid, problem.partition, rule);
  if (compare) requireScenarios(problem.grid);
  let { grid, solution } = await solveSince(startedMs, runtime, problem, hooks);
  if (regions || compare) onSchedule?.(grid, solution);
  const solve = (other: Problem) => runtime.solve(other, { signal: hooks.signal });
  if (compare) solution = await withComparison({ ...problem, grid }, solution, solve);
  await regions?.follow(grid, problem.settings, solve);
  return { grid, solution: regions?.settled(grid, solution) ?? solution };
}
