import { quote } from '../../formats/messages.ts';
import type { Series } from '../../grid/case.ts';
import { AT_A_BUS, capped, idle, mean, scaled } from '../common.ts';
import { weightedOffers, windowedOffers } from '../offers.ts';
import type { Cut, OperatingPoint, Resource } from '../resource.ts';
import { dispatchTable } from '../tables.ts';
import { easingMwh, levelConflict, withAttainableLevels, withLastLevelsFolded } from './levels.ts';
import { addStores, storageBound } from './program.ts';
import { schema } from './schema.ts';
import { leastSpillMw } from './spill.ts';
import type { StorageDirection, StorageUnit } from './unit.ts';

const ROUNDING_MWH = 1e-4;
/** The share of a store's unused rate that counts as spare capacity. It cannot give that in every step at once. */
const SPARE_SHARE = 0.7;

/** Its last-period limits stay with the data's last step, wherever that falls in the window. */
function window(whole: StorageUnit, cut: Cut): StorageUnit {
  const unit = withLastLevelsFolded(whole);
  const direction = (way: StorageDirection): StorageDirection => ({
    minMw: cut(way.minMw),
    maxMw: cut(way.maxMw),
    cost: cut(way.cost),
    efficiency: cut(way.efficiency),
  });
  return {
    ...unit,
    minLevelMwh: cut(unit.minLevelMwh),
    maxLevelMwh: cut(unit.maxLevelMwh),
    lossFactor: cut(unit.lossFactor),
    inflowMw: cut(unit.inflowMw),
    allowSimultaneous: cut(unit.allowSimultaneous),
    charge: direction(unit.charge),
    discharge: direction(unit.discharge),
    ...windowedOffers(unit, cut),
  };
}

function weighted(unit: StorageUnit, factor: number): StorageUnit {
  const direction = (way: StorageDirection) => ({ ...way, cost: scaled(way.cost, factor) });
  return {
    ...unit,
    charge: direction(unit.charge),
    discharge: direction(unit.discharge),
    ...weightedOffers(unit, factor),
  };
}

/** A store that is out keeps whatever level it has, so its level limits are lifted meanwhile, and its cycle is opened. */
function whileOut(unit: StorageUnit, out: Series<boolean>): StorageUnit {
  const folded = withLastLevelsFolded(unit);
  const fullMwh = unit.maxLevelMwh.reduce((a, b) => Math.max(a, b), unit.initialLevelMwh);
  return {
    ...folded,
    cyclic: false,
    minLevelMwh: folded.minLevelMwh.map((mwh, step) => (out[step] ? Math.min(mwh, 0) : mwh)),
    maxLevelMwh: folded.maxLevelMwh.map((mwh, step) => (out[step] ? fullMwh : mwh)),
    charge: idle(unit.charge, out),
    discharge: idle(unit.discharge, out),
  };
}

function derate(unit: StorageUnit, limitMw: Series): StorageUnit {
  const derated = (way: StorageDirection) =>
    capped(
      way,
      limitMw.map((mw, step) => (mw < way.minMw[step] ? 0 : mw)),
    );
  return { ...unit, charge: derated(unit.charge), discharge: derated(unit.discharge) };
}

/** The warning, unless `eased` differs from `unit` only by rounding. */
export const easingWarning = (unit: StorageUnit, eased: StorageUnit): string | undefined =>
  easingMwh(unit, eased) > ROUNDING_MWH
    ? `The level limits of storage unit ${quote(unit.name)} are eased to what it can reach.`
    : undefined;

function ease(unit: StorageUnit, stepMinutes: number, fromStep: number) {
  const element = withAttainableLevels(unit, stepMinutes, fromStep);
  return element === unit ? undefined : { element, warning: easingWarning(unit, element) };
}

/** A store can move to this step what it gives in others, and can stop charging. */
function shiftableMw({ bus, discharge }: StorageUnit, s: number, t: number, point: OperatingPoint): number {
  if (!point.isDeliverable(bus)) return 0;
  const { steps, dispatch } = point;
  const givenMw = dispatch.dischargeMw.subarray(s * steps, (s + 1) * steps).reduce((sum, mw) => sum + mw, 0);
  const roomMw = Math.min(discharge.maxMw[t], givenMw) - dispatch.dischargeMw[s * steps + t];
  return SPARE_SHARE * (roomMw + dispatch.chargeMw[s * steps + t]);
}

export const storage = {
  list: 'storage',
  noun: 'storage unit',
  schema,
  ...AT_A_BUS,
  window,
  weighted,
  forecasts: [{ quantity: 'inflow', field: 'inflowMw', prefixes: ['inflow'] }],
  outage: { kind: 'generator', apply: whileOut, derate },
  ease,
  conflict: levelConflict,
  work: 0.5,
  swingMw: ({ discharge }) => mean(discharge.maxMw),
  supplyMw: ({ discharge }, step) => [discharge.maxMw[step]],
  statusRows: (units) => 2 * units.length,
  addToProgram: addStores,
  boundTerm: storageBound,
  shiftableMw,
  tidied: (units, { chargeMw, dischargeMw, spillMw }, hours) => ({
    spillMw: units.map((unit, s) =>
      leastSpillMw(unit, hours, { chargeMw: chargeMw[s], dischargeMw: dischargeMw[s], spillMw: spillMw[s] }),
    ),
  }),
  decisions: [
    { field: 'chargeMw', key: 'Storage charging rates (MW)', injects: () => [-1] },
    { field: 'dischargeMw', key: 'Storage discharging rates (MW)', injects: () => [1] },
    { field: 'spillMw', key: 'Storage spill (MW)' },
  ],
  derived: [{ key: 'Storage level (MWh)', table: ({ storageLevelMwh }) => storageLevelMwh }],
  tables: [
    dispatchTable<StorageUnit>(({ charge, discharge }, s, t, { schedule, derived }) => {
      const inMw = schedule.chargeMw[s][t];
      const outMw = schedule.dischargeMw[s][t];
      return {
        type: 'storage',
        powerMw: outMw - inMw,
        cost: inMw * charge.cost[t] + outMw * discharge.cost[t],
        levelMwh: derived.storageLevelMwh[s][t],
        spillMw: schedule.spillMw[s][t],
        holding: derived.holdings.storage[s],
      };
    }),
  ],
} as const satisfies Resource<StorageUnit>;
