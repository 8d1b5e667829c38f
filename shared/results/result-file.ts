import type { InputFile } from '../formats/input-file.ts';
import { formatJson } from '../formats/json-write.ts';
import { within } from '../formats/messages.ts';
import type { Case, ReserveKind } from '../grid/case.ts';
import { holdersOf } from '../grid/holders.ts';
import { expected, horizonOf, partOf, scenarioCount } from '../grid/scenarios.ts';
import type { Schedule, Table } from '../grid/schedule.ts';
import type { RowPrices, Solution, Summary, Trace } from '../grid/solution.ts';
import type { Statement } from '../settlement/statement.ts';
import { parseResult } from './read.ts';
import { nested } from './scenarios.ts';
import {
  DECISION_SECTIONS,
  DERIVED_SECTIONS,
  type Elements,
  HOURLY_PRICE_KEY,
  PRICE_KEY,
  perHour,
  RESERVE_PRICE_KEY,
  RESERVE_SECTIONS,
  SETTLEMENT_KEY,
  type TableKey,
} from './sections.ts';
import { scenarioCosts, summaryIn, verdictOn } from './verdict.ts';

/** One value per step, by name. */
type ByName = Record<string, number[]>;
/** By reserve, then by unit. */
type HeldReserves = Record<(typeof RESERVE_SECTIONS)[number]['key'], Record<string, ByName>>;

/** The result file as a JSON object. With scenarios, each one's name in `Summary.scenarios` is the key of its own result, which has the tables. */
export interface ResultFile extends Record<TableKey, ByName>, HeldReserves {
  /** `stepCosts` is `cost` by step, which a file of release 0.1 lacks. */
  Summary: Summary & { steps: number; stepMinutes: number; stepCosts: number[] };
  /** Only where regions were settled: each one's statement, by its name. */
  Settlement?: Record<string, Statement>;
  Trace?: Trace;
  'Row prices'?: RowPrices;
}

/** `grid` is the case that was solved, outages included. */
export function toResultFile(grid: Case, solution: Solution): ResultFile {
  return JSON.parse(writeResult(grid, solution));
}

/**
 * Decisions keep every digit, so that anyone can recompute the cost. What follows from them has six decimals. `edit` is
 * given the document first, with any scenarios end to end.
 */
export function writeResult(grid: Case, solution: Solution, edit?: (document: Map<string, unknown>) => void): string {
  const { schedule, prices, reservePrices, summary, trace, rowPrices } = solution;
  const derived = verdictOn(grid, schedule);
  const byName = <Row>(of: Elements, rows: readonly Row[], kind?: ReserveKind) => {
    const named = rows.map((row, index) => [grid[of][index].name, row] as const);
    return new Map(kind ? named.filter((_, reserve) => grid.reserves[reserve].kind === kind) : named);
  };
  const held = heldByUnit(grid, schedule);
  const [steps, { stepMinutes }] = [horizonOf(grid), grid];
  const dated = (own: Summary, stepCosts: number[]) => ({
    ...own,
    steps,
    stepMinutes,
    stepCosts: sixDecimals([stepCosts])[0],
  });
  const whole = { ...summary, ...scenarioCosts(grid, derived) };
  const document = new Map<string, unknown>([
    ['Summary', dated(whole, expected(grid, derived.stepCosts))],
    [SETTLEMENT_KEY, settlementOf(solution)],
    ...DECISION_SECTIONS.map(({ key, of, field }) => [key, byName(of, schedule[field])] as const),
    ...RESERVE_SECTIONS.map(({ key, kind }) => [key, byName('reserves', held, kind)] as const),
    ...DERIVED_SECTIONS.map(
      ({ key, of, kind, table }) => [key, byName(of, sixDecimals(table(derived, schedule)), kind)] as const,
    ),
    [PRICE_KEY, byName('buses', sixDecimals(prices))],
    [HOURLY_PRICE_KEY, byName('buses', sixDecimals(perHour(prices, grid)))],
    [RESERVE_PRICE_KEY, byName('reserves', sixDecimals(perHour(reservePrices ?? [], grid)))],
    ['Row prices', rowPrices],
    ['Trace', trace],
  ]);
  edit?.(document);
  return formatJson(
    nested(document, grid, (s) => dated(summaryIn(whole, s), partOf(derived.stepCosts, scenarioCount(grid), s))),
  );
}

/** `grid` is the case as it was read. The tables have the result's own steps and scenarios. */
export function readResult(file: InputFile, grid: Case): Solution {
  return readSolved(file, grid, true).solution;
}

/** A result with the case that it is a schedule for: `grid` with the result's steps, outages and contingencies. */
export function readSolved(file: InputFile, grid: Case, isGuess = false): { grid: Case; solution: Solution } {
  const { solved, solution, reportedCost } = within(file.name, () => parseResult(file, grid, isGuess));
  if (reportedCost !== undefined && !solved.scenarios) return { grid: solved, solution };
  const verdict = verdictOn(solved, solution.schedule);
  const summary = { ...solution.summary, cost: reportedCost ?? verdict.cost, ...scenarioCosts(solved, verdict) };
  return { grid: solved, solution: { ...solution, summary } };
}

const settlementOf = ({ summary, statements }: Solution) =>
  summary.party === undefined ? statements && new Map(statements.map((one) => [one.party, one])) : statements?.[0];

const sixDecimals = (table: Table): Table => table.map((row) => row.map((value) => Math.round(value * 1e6) / 1e6));

/** By reserve. */
function heldByUnit(grid: Case, schedule: Schedule): Map<string, number[]>[] {
  const held = grid.reserves.map(() => new Map<string, number[]>());
  for (const [g, { name, reserves }] of holdersOf(grid).entries()) {
    for (const [position, reserve] of reserves.entries()) held[reserve].set(name, schedule.reserveMw[g][position]);
  }
  return held;
}
