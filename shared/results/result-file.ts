import type { InputFile } from '../formats/input-file.ts';
import { formatJson } from '../formats/json-write.ts';
import { within } from '../formats/messages.ts';
import type { Case, ReserveKind } from '../grid/case.ts';
import { holdersOf } from '../grid/holders.ts';
import type { Schedule, Table } from '../grid/schedule.ts';
import type { RowPrices, Solution, Summary, Trace } from '../grid/solution.ts';
import type { Statement } from '../settlement/statement.ts';
import { checkSchedule } from '../verify/check.ts';
import { parseResult } from './read.ts';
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

/** One value per step, by name. */
type ByName = Record<string, number[]>;
/** By reserve, then by unit. */
type HeldReserves = Record<(typeof RESERVE_SECTIONS)[number]['key'], Record<string, ByName>>;

/** The result file as a JSON object. */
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

/** Decisions keep every digit, so that anyone can recompute the cost. What follows from them has six decimals. */
export function writeResult(grid: Case, solution: Solution): string {
  const { schedule, prices, reservePrices, summary, trace, rowPrices } = solution;
  const derived = checkSchedule(grid, schedule);
  const byName = <Row>(of: Elements, rows: readonly Row[], kind?: ReserveKind) => {
    const named = rows.map((row, index) => [grid[of][index].name, row] as const);
    return new Map(kind ? named.filter((_, reserve) => grid.reserves[reserve].kind === kind) : named);
  };
  const held = heldByUnit(grid, schedule);
  const [stepCosts] = sixDecimals([derived.stepCosts]);
  return formatJson(
    new Map<string, unknown>([
      ['Summary', { ...summary, steps: grid.steps, stepMinutes: grid.stepMinutes, stepCosts }],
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
    ]),
  );
}

/** `grid` is the case as it was read. A replay's tables have its own number of steps. */
export function readResult(file: InputFile, grid: Case): Solution {
  return readSolved(file, grid).solution;
}

/** A result with the case that it is a schedule for: `grid` with the result's steps, outages and contingencies. */
export function readSolved(file: InputFile, grid: Case): { grid: Case; solution: Solution } {
  const { solved, solution, reportedCost } = within(file.name, () => parseResult(file, grid));
  const cost = reportedCost ?? checkSchedule(solved, solution.schedule).cost;
  return { grid: solved, solution: { ...solution, summary: { ...solution.summary, cost } } };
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
