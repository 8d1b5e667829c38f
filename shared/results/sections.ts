import type { Case, ReserveKind } from '../grid/case.ts';
import { KIND_NAMES, RESERVE_KINDS } from '../grid/reserve-kinds.ts';
import type { Schedule, Table, TableField } from '../grid/schedule.ts';
import type { ResourceList } from '../resources/fields.ts';
import { RESOURCES, type ResourceKey } from '../resources/list.ts';
import type { Derived } from '../verify/check.ts';

const NETWORK_KINDS = { buses: 'bus', lines: 'line', interfaces: 'interface', reserves: 'reserve' } as const;

/** The lists of a case that a section can be about. */
export type Elements = ResourceList | keyof typeof NETWORK_KINDS;

/** What messages call their elements. */
export const ELEMENT_KINDS = {
  ...Object.fromEntries(RESOURCES.map(({ list, noun }) => [list, noun])),
  ...NETWORK_KINDS,
} as Record<Elements, string>;

/** A row that is not `required` may be left out, and is then 0. */
interface DecisionSection {
  key: string;
  of: Elements;
  field: TableField;
  required?: true;
}

interface DerivedSection {
  key: string;
  of: Elements;
  /** For a section about reserves: the kind that it lists. */
  kind?: ReserveKind;
  table(derived: Derived, schedule: Schedule): Table;
}

/** What units hold, by reserve and then by unit, and what is short. */
export const RESERVE_SECTIONS = KIND_NAMES.map((kind) => {
  const { title } = RESERVE_KINDS[kind];
  return { kind, key: `${title} reserve (MW)`, shortfallKey: `${title} reserve shortfall (MW)` } as const;
});

const BUS_DECISIONS = [
  { key: 'Load curtail (MW)', of: 'buses', field: 'shedMw' },
  { key: 'Surplus (MW)', of: 'buses', field: 'surplusMw' },
] as const satisfies DecisionSection[];

const FLOWS = [
  { key: 'Net injection (MW)', of: 'buses', table: ({ injectionMw }) => injectionMw },
  { key: 'Line flow (MW)', of: 'lines', table: ({ flowMw }) => flowMw },
  { key: 'Line overflow (MW)', of: 'lines', table: ({ overflowMw }) => overflowMw },
  { key: 'Interface flow (MW)', of: 'interfaces', table: ({ interfaceFlowMw }) => interfaceFlowMw },
  { key: 'Interface overflow (MW)', of: 'interfaces', table: ({ interfaceOverflowMw }) => interfaceOverflowMw },
] as const satisfies DerivedSection[];

/** The sections that hold decisions, reserves aside. */
export const DECISION_SECTIONS: readonly DecisionSection[] = [
  ...RESOURCES.flatMap(({ list, decisions }) => decisions.map((decision) => ({ ...decision, of: list }))),
  ...BUS_DECISIONS,
];

/** The sections that follow from the decisions. */
export const DERIVED_SECTIONS: readonly DerivedSection[] = [
  ...RESOURCES.flatMap(({ list, derived }) => derived.map((section) => ({ ...section, of: list }))),
  ...FLOWS,
  ...RESERVE_SECTIONS.map(
    ({ kind, shortfallKey }): DerivedSection => ({
      key: shortfallKey,
      of: 'reserves',
      kind,
      table: ({ shortfallMw }) => shortfallMw,
    }),
  ),
];

/** The price of a MW for one step, as the case's costs are. */
export const PRICE_KEY = 'Price ($/MW)';
export const HOURLY_PRICE_KEY = 'Price ($/MWh)';
export const RESERVE_PRICE_KEY = 'Reserve price ($/MWh)';

/** Every key that maps a name to a value for each step. */
export type TableKey =
  | ResourceKey
  | (typeof BUS_DECISIONS | typeof FLOWS)[number]['key']
  | (typeof RESERVE_SECTIONS)[number]['shortfallKey']
  | typeof PRICE_KEY
  | typeof HOURLY_PRICE_KEY
  | typeof RESERVE_PRICE_KEY;

/** A price for one step as a price for an hour. */
export const perMwh = (price: number, step: number, { stepMinutes, costHours }: Case): number =>
  costHours ? price / costHours[step] : (price * 60) / stepMinutes;

/** Prices for a step as prices for an hour, and back. */
export const perHour = (prices: Table, grid: Case): Table =>
  prices.map((row) => row.map((price, step) => perMwh(price, step, grid)));
export const perCaseStep = (prices: Table, { stepMinutes, costHours }: Case): Table =>
  prices.map((row) => row.map((price, step) => (costHours ? price * costHours[step] : (price * stepMinutes) / 60)));

/** What a party's result holds besides an ordinary one. */
export const PARTY_KEYS = {
  flow: 'Tie flow (MW)',
  loss: 'Tie loss (MW)',
  revenue: 'Tie revenue ($)',
  overflow: 'Contingency overflow (MW)',
  seams: 'Seams',
} as const;

export const SETTLEMENT_KEY = 'Settlement';

/** In a party's result alone: whose it is, and the seams. In an hourly pool's plan: how its units would stand alone. */
export const ALONE_KEY = 'Alone';
