import type { Schedule, Table } from '../grid/schedule.ts';
import type { Derived } from '../verify/check.ts';

/** The lists of a case that a section can be about, with what messages call their elements. */
export const ELEMENT_KINDS = {
  thermal: 'thermal unit',
  profiled: 'profiled unit',
  flexibleLoads: 'price-sensitive load',
  storage: 'storage unit',
  buses: 'bus',
  lines: 'line',
  reserves: 'reserve',
} as const;

export type Elements = keyof typeof ELEMENT_KINDS;

/** The sections that hold decisions, reserves aside. A row that is not `required` may be left out, and is then 0. */
export const DECISION_SECTIONS = [
  { key: 'Is on', of: 'thermal', field: 'on', required: true },
  { key: 'Thermal production (MW)', of: 'thermal', field: 'thermalMw', required: true },
  { key: 'Profiled production (MW)', of: 'profiled', field: 'profiledMw', required: false },
  { key: 'Price-sensitive loads (MW)', of: 'flexibleLoads', field: 'flexibleMw', required: false },
  { key: 'Storage charging rates (MW)', of: 'storage', field: 'chargeMw', required: false },
  { key: 'Storage discharging rates (MW)', of: 'storage', field: 'dischargeMw', required: false },
  { key: 'Load curtail (MW)', of: 'buses', field: 'shedMw', required: false },
  { key: 'Surplus (MW)', of: 'buses', field: 'surplusMw', required: false },
] as const satisfies { key: string; of: Elements; field: keyof Schedule; required: boolean }[];

/** The sections that follow from the decisions. */
export const DERIVED_SECTIONS = [
  { key: 'Switch on', of: 'thermal', table: ({ thermal }) => thermal.map((unit) => unit.switchOn) },
  { key: 'Switch off', of: 'thermal', table: ({ thermal }) => thermal.map((unit) => unit.switchOff) },
  {
    key: 'Thermal production cost ($)',
    of: 'thermal',
    table: ({ thermal }) => thermal.map((unit) => unit.productionCost),
  },
  { key: 'Startup cost ($)', of: 'thermal', table: ({ thermal }) => thermal.map((unit) => unit.startupCost) },
  { key: 'Storage level (MWh)', of: 'storage', table: ({ storageLevelMwh }) => storageLevelMwh },
  { key: 'Net injection (MW)', of: 'buses', table: ({ injectionMw }) => injectionMw },
  { key: 'Line flow (MW)', of: 'lines', table: ({ flowMw }) => flowMw },
  { key: 'Line overflow (MW)', of: 'lines', table: ({ overflowMw }) => overflowMw },
  { key: 'Spinning reserve shortfall (MW)', of: 'reserves', table: ({ shortfallMw }) => shortfallMw },
] as const satisfies { key: string; of: Elements; table: (derived: Derived) => Table }[];

export const RESERVE_KEY = 'Spinning reserve (MW)';
export const PRICE_KEY = 'Price ($/MW)';

/** What a party's result holds besides an ordinary one. */
export const PARTY_KEYS = {
  flow: 'Tie flow (MW)',
  revenue: 'Tie revenue ($)',
  overflow: 'Contingency overflow (MW)',
  seams: 'Seams',
} as const;
