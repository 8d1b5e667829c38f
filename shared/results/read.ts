import { InputError } from '../errors.ts';
import { type InputFile, textOf } from '../formats/input-file.ts';
import { parseJson } from '../formats/json-read.ts';
import { LIMITS, refuseAbove } from '../formats/limits.ts';
import { listNames, quote, within } from '../formats/messages.ts';
import { NameIndex } from '../formats/names.ts';
import { byReference, memberOf, members } from '../formats/records.ts';
import { isRemark } from '../formats/remarks.ts';
import { checkedScenarios } from '../formats/scenarios.ts';
import { finite, flag, optional, perStep, type Reader } from '../formats/values.ts';
import { amendCase } from '../grid/amend.ts';
import type { Case, ReserveKind } from '../grid/case.ts';
import { holdersOf } from '../grid/holders.ts';
import { haveSameScenarios, horizonOf, scenarioCount } from '../grid/scenarios.ts';
import type { Table } from '../grid/schedule.ts';
import type { Solution } from '../grid/solution.ts';
import { casesOn, inEachScenario, meanCase, stacked } from '../grid/stack.ts';
import { windowOf } from '../grid/window.ts';
import { scheduleOf } from '../resources/schedule-tables.ts';
import { readStatements } from '../settlement/read.ts';
import { caseOfPlan, PLAN_KEYS, readState } from './plan.ts';
import { flattened, SCENARIOS_KEY, scenarioResults } from './scenarios.ts';
import {
  ALONE_KEY,
  DECISION_SECTIONS,
  DERIVED_SECTIONS,
  ELEMENT_KINDS,
  type Elements,
  HOURLY_PRICE_KEY,
  PARTY_KEYS,
  PRICE_KEY,
  perCaseStep,
  RESERVE_PRICE_KEY,
  RESERVE_SECTIONS,
  SETTLEMENT_KEY,
} from './sections.ts';
import { readRowPrices, readSummary, readTrace } from './summary.ts';
import { inOwnSpelling } from './ucjl.ts';

/** The rows that a section gives, by the element's index. */
type Rows = Map<number, number[]>;

export interface ParsedResult {
  /** The case that the file is a schedule for: with its steps, its outages and its choice of contingencies. */
  solved: Case;
  /** Its cost is NaN where the file gives none. */
  solution: Solution;
  reportedCost: number | undefined;
  /** Wherever the file gives one. */
  scenarioCosts: { name: string; cost: number }[];
  /** The derived sections, by key. */
  reported: Map<string, Rows | undefined>;
  /** By reserve, with the rows of units that may not hold it. */
  heldMw: (Rows | undefined)[];
  warnings: string[];
}

const TABLE_KEYS = [...DECISION_SECTIONS, ...DERIVED_SECTIONS, ...RESERVE_SECTIONS].map(({ key }) => key);
const KNOWN_KEYS = new NameIndex('key', [
  ...TABLE_KEYS,
  PRICE_KEY,
  HOURLY_PRICE_KEY,
  RESERVE_PRICE_KEY,
  'Summary',
  'Trace',
  'Row prices',
  SCENARIOS_KEY,
  SETTLEMENT_KEY,
  ALONE_KEY,
  ...PLAN_KEYS,
  ...Object.values(PARTY_KEYS),
]);

/** With `isGuess` the result may have other scenarios than the case, and keeps its own. */
export function parseResult(file: InputFile, given: Case, isGuess = false): ParsedResult {
  const written = members(parseJson(textOf(file)));
  const grid = caseFor(written, given, isGuess);
  const respelt = (own: Map<string, unknown>) => inOwnSpelling(own, grid);
  const document = grid.scenarios ? flattened(written, grid, respelt) : respelt(written);
  const section = <T>(key: string, read: Reader<T>) => within(quote(key), () => read(memberOf(document, key)));
  const { steps = horizonOf(grid), cost, ...summary } = section('Summary', readSummary);
  const sized = withSteps(grid, steps);
  const rowsOf = (key: string, of: Elements) => section(key, optional(rowsReader(sized, of)));
  const tableOf = (key: string, of: Elements, required = false) => {
    const rows = rowsOf(key, of);
    if (required) requireAll(key, sized[of], rows);
    return sized[of].map((_, index) => rows?.get(index) ?? zeros(sized));
  };

  const decisions = new Map(
    DECISION_SECTIONS.map(({ key, of, field, required }) => [field, tableOf(key, of, required)]),
  );
  const held = new Map(
    RESERVE_SECTIONS.flatMap(({ key, kind }) => [...section(key, optional(reservesReader(sized, kind), []))]),
  );
  const heldMw = grid.reserves.map((_, reserve) => held.get(reserve));
  const schedule = scheduleOf(reserveTables(sized, heldMw), (field) => decisions.get(field) ?? []);
  const hourlyPrices = (key: string, of: Elements) =>
    rowsOf(key, of)?.size ? perCaseStep(tableOf(key, of), grid) : undefined;
  const hasStepPrices = memberOf(document, PRICE_KEY) !== undefined;
  const solution: Solution = {
    schedule,
    prices: (hasStepPrices ? undefined : hourlyPrices(HOURLY_PRICE_KEY, 'buses')) ?? tableOf(PRICE_KEY, 'buses'),
    reservePrices: hourlyPrices(RESERVE_PRICE_KEY, 'reserves'),
    summary: {
      ...summary,
      cost: cost ?? Number.NaN,
      scenarios: summary.scenarios ?? grid.scenarios?.map((one) => ({ ...one, cost: Number.NaN })),
    },
    trace: section('Trace', optional(readTrace)),
    statements: section(SETTLEMENT_KEY, optional(readStatements)),
    rowPrices: section('Row prices', optional(readRowPrices)),
  };
  const reported = new Map(DERIVED_SECTIONS.map(({ key, of }) => [key, rowsOf(key, of)]));
  const state = section('initialState', optional(readState));
  const planned =
    state && !grid.scenarios ? caseOfPlan(grid, steps, state, schedule, reported.get('Net injection (MW)')) : undefined;
  const amended = within('"Summary"', () => amendCase(planned?.grid ?? sized, summary, summary.settings.contingencies));
  const solved = withReportedCycles(amended, reported.get('Storage level (MWh)'));
  const warnings = [...warningsOf(document, grid), ...(planned?.warnings ?? lengthWarnings(grid, steps))];
  const scenarioCosts = [...(grid.scenarios ? scenarioResults(written) : [])].flatMap(([name, own]) => {
    const { cost } = within(`${quote(name)}: "Summary"`, () => readSummary(memberOf(own, 'Summary')));
    return cost === undefined ? [] : [{ name, cost }];
  });
  return {
    solved,
    solution,
    reportedCost: cost,
    scenarioCosts: [...(summary.scenarios ?? []), ...scenarioCosts],
    reported,
    heldMw,
    warnings,
  };
}

function caseFor(written: Map<string, unknown>, grid: Case, isGuess: boolean): Case {
  const { meanOfScenarios, scenarios: listed } = within('"Summary"', () => readSummary(memberOf(written, 'Summary')));
  if (meanOfScenarios) return meanCase(grid);
  if (!isGuess) {
    if (listed && !grid.scenarios)
      throw new InputError(
        `it has the scenarios ${listNames(listed.map(({ name }) => name))}, so give the case of each, or the same --scenarios`,
      );
    return grid;
  }
  const scenarios =
    listed ?? checkedScenarios([...scenarioResults(written).keys()].map((name) => ({ name, weight: 1 })));
  return haveSameScenarios(grid, { scenarios }) ? grid : stacked(casesOn(grid, { scenarios }), { scenarios });
}

const zeros = (grid: Case): number[] => new Array(grid.steps).fill(0);

/** A replay may be shorter or longer than its case. */
function withSteps(grid: Case, steps: number): Case {
  if (steps === horizonOf(grid)) return grid;
  const elements = Object.keys(ELEMENT_KINDS).reduce((sum, of) => sum + grid[of as Elements].length, 0);
  refuseAbove(LIMITS.steps, steps * scenarioCount(grid), 'steps');
  refuseAbove(LIMITS.cells, elements * steps * scenarioCount(grid), 'elements times steps');
  return windowOf(grid, 0, steps);
}

/** Some tools write a status as true or false. */
const entry: Reader<number> = (value) => (typeof value === 'boolean' ? Number(flag(value)) : finite(value));

const byElement = <T>(grid: Case, of: Elements, read: Reader<T>): Reader<Map<number, T>> =>
  byReference(NameIndex.of(ELEMENT_KINDS[of], grid[of]), read);

const rowsReader = (grid: Case, of: Elements): Reader<Rows> => byElement(grid, of, perStep(grid.steps, entry));

/** By holder. Of two of one name, just one may hold any reserve. */
function holdersReader(grid: Case): Reader<Rows> {
  const holders = holdersOf(grid);
  const places = [...new Map(holders.map(({ name }, place) => [name, place])).values()];
  const names = NameIndex.of(
    'unit that may hold reserve',
    places.map((place) => holders[place]),
  );
  const read = byReference(names, perStep(grid.steps, entry));
  return (value) => new Map([...read(value)].map(([at, row]) => [places[at], row]));
}

/** By reserve, then by holder. A reserve in the section of another kind would be judged by the wrong rules. */
function reservesReader(grid: Case, kind: ReserveKind): Reader<Map<number, Rows>> {
  return (value) => {
    const given = byElement(grid, 'reserves', holdersReader(grid))(value);
    const other = [...given.keys()].map((reserve) => grid.reserves[reserve]).find((reserve) => reserve.kind !== kind);
    if (other) throw new InputError(`reserve ${quote(other.name)} is of type "${other.kind}" in the case`);
    return given;
  };
}

/** Where a cyclic store could have started from several levels, the one that the file reports is taken. */
function withReportedCycles(grid: Case, levelsMwh: Rows | undefined): Case {
  if (!levelsMwh || !grid.storage.some(({ cyclic }) => cyclic)) return grid;
  return inEachScenario(grid, (one, s) => {
    const lastMwh = (store: number) => levelsMwh.get(store)?.[(s + 1) * one.steps - 1];
    const storage = one.storage.map((unit, at) =>
      unit.cyclic ? { ...unit, initialLevelMwh: lastMwh(at) ?? unit.initialLevelMwh } : unit,
    );
    return { ...one, storage };
  });
}

function reserveTables(grid: Case, heldMw: (Rows | undefined)[]): Table[] {
  return holdersOf(grid).map((unit, g) => unit.reserves.map((reserve) => heldMw[reserve]?.get(g) ?? zeros(grid)));
}

function requireAll(key: string, units: readonly { name: string }[], rows: Rows | undefined): void {
  const missing = units.filter((_, index) => !rows?.has(index)).map(({ name }) => name);
  if (missing.length === 0) return;
  throw new InputError(rows ? `"${key}" lacks ${listNames(missing)}` : `"${key}" is missing; is this a result file?`);
}

const lengthWarnings = (grid: Case, steps: number): string[] =>
  steps === horizonOf(grid) ? [] : [`The result has ${steps} steps, and the case ${horizonOf(grid)}.`];

function warningsOf(document: Map<string, unknown>, grid: Case): string[] {
  const unknown = [...document.keys()].filter((key) => KNOWN_KEYS.find(key) === undefined && !isRemark(key));
  const warnings: string[] = [];
  if (unknown.length > 0) warnings.push(`These sections are unknown, and were not checked: ${listNames(unknown)}.`);
  if (memberOf(document, 'Summary') === undefined && grid.contingencies.length > 0) {
    warnings.push('The result has no "Summary", so it is judged with contingencies on.');
  }
  return warnings;
}
