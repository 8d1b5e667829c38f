/**
 * A result has each scenario's tables under that one's name. In between, a document has them end to end, as a case does.
 * A plan, and a coordinator's outcome, has the expected values in their usual place, and the scenarios under one key.
 */

import { InputError } from '../errors.ts';
import { formatJson } from '../formats/json-write.ts';
import { LIMITS, refuseAbove } from '../formats/limits.ts';
import { listNames, quote, within } from '../formats/messages.ts';
import { NameIndex } from '../formats/names.ts';
import { memberOf, members, without } from '../formats/records.ts';
import { anything, optional, perStep } from '../formats/values.ts';
import type { Steps } from '../grid/scenarios.ts';
import { expected, horizonOf, partOf, scenarioCount } from '../grid/scenarios.ts';
import type { RowPrices, Summary } from '../grid/solution.ts';
import { PLAN_KEYS } from './plan.ts';
import { ALONE_KEY, PARTY_KEYS, SETTLEMENT_KEY } from './sections.ts';
import { readRowPrices, readSummary } from './summary.ts';
import { isSchedule } from './ucjl.ts';

type Document = Map<string, unknown>;

export const SCENARIOS_KEY = 'Scenarios';
const ROW_PRICES = 'Row prices';
/** What is said once for all scenarios. */
const COMMON = ['Summary', 'Trace', SETTLEMENT_KEY, ALONE_KEY, PARTY_KEYS.seams];

/** A table's rows, or those of tables within it, changed one by one. */
function mapRows(tables: readonly unknown[], change: (rows: unknown[]) => unknown, path = ''): unknown {
  const given = tables.filter((table) => table !== undefined);
  if (!given.every((table) => typeof table === 'object' && table !== null && !Array.isArray(table)))
    return within(path, () => change([...tables]));
  const keys = new Set(given.flatMap((table) => [...members(table).keys()]));
  const all = tables.map((table) => members(table ?? new Map()));
  return new Map(
    [...keys].map((key) => [
      key,
      mapRows(
        all.map((one) => one.get(key)),
        change,
        `${path}${path && ': '}${quote(key)}`,
      ),
    ]),
  );
}

/** `summaryIn` gives a scenario's own summary. */
export function nested(document: Document, all: Steps, summaryIn: (s: number) => object): Document {
  const { scenarios } = all;
  if (!scenarios) return document;
  const tables = without(document, ...COMMON, ROW_PRICES);
  const rowPrices = document.get(ROW_PRICES) as RowPrices | undefined;
  const own = scenarios.map(({ name }, s): [string, unknown] => {
    const parts = members(mapRows([tables], ([row]) => partOf(row as number[], scenarios.length, s)));
    return [
      name,
      new Map([['Summary', summaryIn(s)], ...parts, [ROW_PRICES, rowPrices && rowPricesIn(all, rowPrices, s)]]),
    ];
  });
  const common = (keys: string[]) => keys.map((key): [string, unknown] => [key, document.get(key)]);
  return new Map([...common(['Summary', SETTLEMENT_KEY]), ...own, ...common(COMMON)]);
}

function rowPricesIn(all: Steps, { energy, reserves, lines }: RowPrices, s: number): RowPrices {
  const [steps, part] = [horizonOf(all), (row: number[]) => partOf(row, scenarioCount(all), s)];
  return {
    energy: part(energy),
    reserves: reserves.map(({ name, price }) => ({ name, price: part(price) })),
    lines: lines.flatMap((row) => (Math.floor(row.step / steps) === s ? [{ ...row, step: row.step % steps }] : [])),
  };
}

/** By name: the results of the scenarios that a file has. */
export const scenarioResults = (document: Document): Document =>
  new Map([...members(memberOf(document, SCENARIOS_KEY) ?? document)].filter(([, value]) => isSchedule(value)));

/** The reverse of `nested`. `respelt` is given each scenario's result first. A row that one of them leaves out is 0 there. */
export function flattened(document: Document, all: Steps, respelt = (own: Document) => own): Document {
  const { scenarios } = all;
  const given = scenarioResults(document);
  if (!scenarios) return document;
  const names = new NameIndex('scenario', [...given.keys()]);
  const places = scenarios.map(({ name }) => names.find(name));
  if (places.includes(undefined) || given.size > scenarios.length) {
    const has = given.size > 0 ? `has the scenarios ${listNames(names.names)}` : 'has no scenarios';
    throw new InputError(`it ${has}, but the case has ${listNames(scenarios.map(({ name }) => name))}`);
  }
  const parts = places.map((at = 0) =>
    within(quote(names.names[at]), () => respelt(members(given.get(names.names[at])))),
  );
  const { steps = horizonOf(all) } = within('"Summary"', () => readSummary(memberOf(document, 'Summary')));
  refuseAbove(LIMITS.steps, steps * scenarios.length, 'steps');
  const joined = (rows: unknown[]) =>
    rows.flatMap((row, s) =>
      row === undefined
        ? new Array(steps).fill(0)
        : within(`scenario ${quote(scenarios[s].name)}`, () => perStep(steps, anything)(row)),
    );
  const tables = parts.map(
    (part) => new Map([...without(part, ...COMMON, ROW_PRICES)].filter(([, table]) => table instanceof Map)),
  );
  const rest = document.has(SCENARIOS_KEY)
    ? [...document].filter(([key]) => [...COMMON, ...PLAN_KEYS].includes(key))
    : without(document, ...names.names);
  const rowPrices = parts.flatMap(
    (part) => within(quote(ROW_PRICES), () => optional(readRowPrices)(memberOf(part, ROW_PRICES))) ?? [],
  );
  return new Map([
    ...rest,
    ...members(mapRows(tables, joined)),
    [ROW_PRICES, rowPrices.length === parts.length ? joinedRowPrices(rowPrices, steps) : undefined],
  ]);
}

const joinedRowPrices = (parts: readonly RowPrices[], steps: number): RowPrices => ({
  energy: parts.flatMap(({ energy }) => energy),
  reserves: parts[0].reserves.map(({ name }, at) => ({
    name,
    price: parts.flatMap(({ reserves }) => reserves[at]?.price ?? []),
  })),
  lines: parts.flatMap(({ lines }, s) => lines.map((row) => ({ ...row, step: s * steps + row.step }))),
});

/** A result as a plan has it. Whoever follows a plan needs one table, whose commitments and first hour are certain. */
export function withExpectedTables<Result extends { Summary: Pick<Summary, 'scenarios'> }>(result: Result): Result {
  const { scenarios } = result.Summary;
  if (!scenarios) return result;
  const document = members(result);
  const own = scenarios.map(({ name }) => [name, document.get(name)] as const);
  const tables = own.map(([, part]) => without(part, 'Summary', ROW_PRICES));
  const means = JSON.parse(formatJson(mapRows(tables, (rows) => expected({ scenarios }, rows.flat() as number[]))));
  const common = [...document].filter(([key]) => COMMON.includes(key));
  return { ...Object.fromEntries(common), ...means, [SCENARIOS_KEY]: Object.fromEntries(own) };
}
