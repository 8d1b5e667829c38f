import { NoScheduleError } from '../errors.ts';
import { formatJson } from '../formats/json-write.ts';
import { sectionOf } from '../formats/records.ts';
import type { Case } from '../grid/case.ts';
import { sourceFlowsMw } from '../grid/public-grid.ts';
import type { Amendments, Settings, Solution, Trace } from '../grid/solution.ts';
import { truePrices } from '../grid/weighted.ts';
import { statusOf, tieFlowsMw } from '../protocol/agreed.ts';
import type { Reader } from '../protocol/ports.ts';
import { regionTraces } from '../region/history.ts';
import { readPart, regionSummary } from '../region/part.ts';
import { regionReader } from '../region/state.ts';
import { scheduleOf } from '../resources/schedule-tables.ts';
import { ALONE_KEY, SETTLEMENT_KEY } from '../results/sections.ts';
import { scenarioCosts, verdictOn } from '../results/verdict.ts';
import type { AloneCourse, Statement } from '../settlement/statement.ts';
import { decisionWarnings } from './decision-warnings.ts';
import { documentOf } from './documents.ts';
import { revenueOf, type Surroundings, tradesOf, viewOf, writePartyResult } from './party-result.ts';

/** A party's part of the decided schedule: the case that it is checked on, and the text of its result. */
export interface PartyOutput {
  grid: Case;
  solution: Solution;
  text: string;
}

/** What a party saw of the run. `startedAtMs` is on the coordinator's clock. */
export interface Course {
  startedAtMs?: number;
  seconds: number;
  asynchrony: number;
  convergence: Trace['convergence'];
}

export type Member = Pick<Surroundings, 'seams' | 'party' | 'own'> & { settings: Settings; amendments: Amendments };

/** Takes the party's part from its own store, drops the engine's stub buses, and has the checker judge it. */
export async function partyOutput(
  store: Reader & { runId: string },
  member: Member,
  course: Course,
): Promise<PartyOutput> {
  const { seams, party, own, settings, amendments } = member;
  const { runId } = store;
  const run = regionReader(runId, { store });
  const [decided, hasState] = await run.find([['decision'], ['state', party]]);
  if (decided?.agreement && !hasState) {
    const cause = 'its private state is gone, or is that of another case';
    throw new NoScheduleError(`The run is decided, but this party cannot write its part: ${cause}.`, 'failed');
  }
  const { decision, agreement, state, ...part } = await readPart(runId, party, { store });

  const overflowMw = own.grid.lines.map(() => new Array<number>(own.grid.steps).fill(0));
  for (const { line, step, mw } of settings.contingencies === 'on' ? part.overflows : []) overflowMw[line][step] = mw;
  const tieFlowMw = sourceFlowsMw(seams.grid, tieFlowsMw(await run.terms(), agreement));
  const around: Surroundings = { seams, party, own, tieFlowMw, overflowMw };
  const grid = viewOf(around);
  const schedule = scheduleOf(part.schedule.reserveMw, (field, of) => part.schedule[field].slice(0, grid[of].length));
  const verdict = verdictOn(grid, schedule);
  if (!verdict.valid) {
    throw new NoScheduleError(
      `This party's part of the decided schedule is not valid: ${verdict.violations[0].message}`,
      'failed',
    );
  }

  const prices = part.prices.slice(0, grid.buses.length);
  const ties = tradesOf(around, prices);
  const { name } = seams.partition[party];
  const { seconds, startedAtMs = 0 } = course;
  const solution: Solution = {
    schedule,
    prices,
    reservePrices: part.reservePrices,
    rowPrices: { energy: truePrices(grid, agreement.energyPrices), reserves: [], lines: part.watched },
    ties,
    summary: {
      formatVersion: 1,
      runId,
      party: name,
      status: statusOf(decision.stoppedBy),
      stoppedBy: decision.stoppedBy,
      cost: verdict.cost,
      ...scenarioCosts(grid, verdict),
      tieRevenue: revenueOf(grid, ties),
      lowerBound: null,
      gap: decision.gap,
      priceQuality: agreement.priceQuality,
      seconds,
      asynchrony: course.asynchrony,
      regions: [regionSummary(name, state, seconds)],
      warnings: [
        ...grid.warnings,
        ...part.warnings,
        ...decisionWarnings(seams, decision, agreement),
        ...verdict.warnings,
      ],
      settings,
      ...amendments,
    },
    trace: {
      regionBuses: [grid.buses.map((bus) => bus.name)],
      convergence: course.convergence,
      ...regionTraces([state], startedAtMs),
    },
  };
  return { grid, solution, text: writePartyResult(around, solution) };
}

/** The same with its statement, which follows the summary in its text. */
export function withStatement<Output extends PartyOutput>(
  output: Output,
  statement: Statement,
  alone?: AloneCourse,
): Output {
  const document = documentOf(output.text);
  const front = new Map<string, unknown>([['Summary', undefined], [SETTLEMENT_KEY, undefined], ...document]);
  const text = formatJson(front.set(SETTLEMENT_KEY, statement).set(ALONE_KEY, alone));
  return { ...output, solution: { ...output.solution, statements: [statement] }, text };
}

export function withWarning<Output extends PartyOutput>(output: Output, warning: string): Output {
  const summary = { ...output.solution.summary, warnings: [...output.solution.summary.warnings, warning] };
  const document = documentOf(output.text);
  sectionOf(document, 'Summary').set('warnings', summary.warnings);
  return { ...output, solution: { ...output.solution, summary }, text: formatJson(document) };
}
