import { InputError } from '../errors.ts';
import { listNames, quote, within } from '../formats/messages.ts';
import { fold, NameIndex } from '../formats/names.ts';
import { byReference, memberOf, members } from '../formats/records.ts';
import { isRemark } from '../formats/remarks.ts';
import { anything } from '../formats/values.ts';
import type { Case } from '../grid/case.ts';
import { elementsOf, RESOURCES } from '../resources/list.ts';
import { RESERVE_SECTIONS } from './sections.ts';

type Document = Map<string, unknown>;

/** Our key for each that UnitCommitment.jl spells otherwise: before version 0.4, or from 0.5 on. */
const OUR_KEYS = new Map(
  Object.entries({
    'Production (MW)': 'Thermal production (MW)',
    'Production cost ($)': 'Thermal production cost ($)',
    'Thermal: Is on': 'Is on',
    'Thermal: Switch on': 'Switch on',
    'Thermal: Switch off': 'Switch off',
    'Thermal: Production (MW)': 'Thermal production (MW)',
    'Thermal: Production cost ($)': 'Thermal production cost ($)',
    'Thermal: Startup cost ($)': 'Startup cost ($)',
    'Thermal: Shutdown cost ($)': 'Shutdown cost ($)',
    'Profiled: Production (MW)': 'Profiled production (MW)',
    'Price-sensitive load: Demand served (MW)': 'Price-sensitive loads (MW)',
    'Storage: Level (MWh)': 'Storage level (MWh)',
    'Storage: Charging rate (MW)': 'Storage charging rates (MW)',
    'Storage: Discharging rate (MW)': 'Storage discharging rates (MW)',
    'Bus: Load curtail (MW)': 'Load curtail (MW)',
    // Its objective has no factor for a step's length, so despite the unit this price is per step, as ours is.
    'LMP: Total ($/MWh)': 'Price ($/MW)',
  }).map(([theirs, ours]) => [fold(theirs), ours]),
);

/** Its sections that hold no decision, and that we do not give, or give by another rule. */
const PASSED_OVER = [
  /^(bus|lmp|thermal|profiled|storage|price-sensitive load|line|branch|interface|reserve): /,
  /^(profiled production|storage (dis)?charging) cost \(\$\)$/,
  /^is (dis)?charging$/,
  /^reserve shortfall \(mw\)$/,
  /^(up|down)-flexiramp( shortfall)? \(mw\)$/,
  /^virtual: revenue/,
];

/** A result under our keys, whichever version of UnitCommitment.jl wrote it. Our own pass unchanged. */
export function inOwnSpelling(document: Document, grid: Case): Document {
  const ours: Document = new Map();
  const add = (key: string, value: unknown) => {
    if (ours.has(key)) throw new InputError(`${quote(key)} is defined twice, in two spellings`);
    ours.set(key, value);
  };
  let cleared: unknown;
  for (const [key, value] of onlyScenario(document)) {
    const folded = fold(key);
    const ourKey = OUR_KEYS.get(folded);
    if (ourKey) add(ourKey, value);
    else if (folded === 'reserve (mw)') add('Spinning reserve (MW)', ofOnlyReserve(value, grid));
    else if (folded === 'reserve: provided (mw)') for (const entry of byKindOfReserve(value, grid)) add(...entry);
    else if (folded === 'virtual: cleared (mw)') cleared = value;
    else if (!PASSED_OVER.some((pattern) => pattern.test(folded))) add(key, value);
  }
  if (cleared !== undefined) within('"Virtual: Cleared (MW)"', () => addVirtual(ours, cleared, grid));
  return ours;
}

/** Version 0.5 lists reserves of every type together. */
function byKindOfReserve(provided: unknown, { reserves }: Case): [key: string, byReserve: Document][] {
  const given = within('"Reserve: Provided (MW)"', () => [
    ...byReference(NameIndex.of('reserve', reserves), anything)(provided),
  ]);
  return RESERVE_SECTIONS.map(({ key, kind }) => [
    key,
    new Map(given.filter(([at]) => reserves[at].kind === kind).map(([at, byUnit]) => [reserves[at].name, byUnit])),
  ]);
}

/** Each virtual transaction joins the section of the resource that models it. */
function addVirtual(ours: Document, cleared: unknown, grid: Case): void {
  const known = RESOURCES.flatMap((resource) =>
    elementsOf(grid, resource).flatMap(({ name, virtual }) =>
      virtual ? [{ name, key: resource.decisions[0].key }] : [],
    ),
  );
  for (const [at, mw] of byReference(NameIndex.of('virtual transaction', known), anything)(cleared)) {
    const { name, key } = known[at];
    ours.set(key, members(ours.get(key) ?? new Map()).set(name, mw));
  }
}

const SCHEDULE_KEYS = ['Is on', 'Thermal: Is on', 'Load curtail (MW)', 'Bus: Load curtail (MW)'];
export const isSchedule = (value: unknown): boolean =>
  value instanceof Map && SCHEDULE_KEYS.some((key) => memberOf(value, key) instanceof Map);

/** A result may stand under the name of its scenario. */
function onlyScenario(document: Document): Document {
  if (isSchedule(document)) return document;
  const scenarios = [...document].filter(([key, value]) => isSchedule(value) && !isRemark(key));
  if (scenarios.length === 0) return document;
  if (scenarios.length > 1) {
    throw new InputError(
      `it has the scenarios ${listNames(scenarios.map(([key]) => key))}, so give the case of each, or the same --scenarios`,
    );
  }
  const [[scenario, schedule]] = scenarios;
  return new Map([...[...document].filter(([key]) => key !== scenario), ...(schedule as Document)]);
}

/** Version 0.2 has one reserve. It lists every unit, at 0 where the case asks for none. */
const ofOnlyReserve = (byUnit: unknown, { reserves }: Case): Document =>
  new Map(reserves.slice(0, 1).map(({ name }) => [name, byUnit]));
