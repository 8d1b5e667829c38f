import type { Series } from '../../grid/case.ts';
import { isSteady } from '../native-keys.ts';
import { compact } from '../ucjl/schema.ts';
import { limit, nonNegative, numberWhere } from '../values.ts';
import type { Component, Translated } from './components.ts';
import { bounded, pricesOf, shareOf } from './dispatch.ts';
import type { Network } from './network.ts';
import type { Passage } from './shedding.ts';

/** The native format has no efficiency of 0. With this one, a unit can still take power, and keeps next to none. */
const LEAST_EFFICIENCY = 1e-6;
const TOLERANCE_MWH = 1e-3;

const fraction = numberWhere('a fraction from 0 to 1', (share) => share >= 0 && share <= 1);
const nonPositive = numberWhere('a number of 0 or less', (value) => value <= 0);

/** Its levels may be negative, and its limits infinite. */
interface Reservoir {
  minMwh: Series;
  maxMwh: Series;
  /** The attribute that fixes its level. */
  setBy: string;
  initialMwh: number;
  isCyclic: boolean;
  inflowMw: Series;
}

/** Storage units and stores, each with its native keys. */
export function readStorage(network: Network): (Translated & Passage)[] {
  return [
    ...network.components('storage_units', 'storage unit').map((unit) => readUnit(unit, network)),
    ...network.components('stores', 'store').map((store) => readStore(store, network)),
  ];
}

function readUnit(unit: Component, network: Network): Translated & Passage {
  const capacityMw = unit.capacity('p_nom');
  const inflowMw = unit.series('inflow', 0, nonNegative);
  if (inflowMw.some(Boolean)) unit.requireDefaults('A cost of spill', { spill_cost: 0 });
  requireFreeDispatch(unit, network.fixedPowers(unit, 1, 1));
  const [stored, dispatched] = ['store', 'dispatch'].map((way) => unit.series(`efficiency_${way}`, 1, fraction));
  const fullMwh = shareOf(unit.number('max_hours', 1, limit), capacityMw);
  const { keys, keptShare } = reservoirOf(unit, network, {
    minMwh: inflowMw.map(() => 0),
    maxMwh: inflowMw.map(() => fullMwh),
    setBy: 'state_of_charge_set',
    initialMwh: unit.number('state_of_charge_initial', 0),
    isCyclic: unit.flag('cyclic_state_of_charge'),
    inflowMw,
  });
  const rateMw = (share: number) => bounded(shareOf(Math.abs(share), capacityMw));
  const inMw = unit.series('p_min_pu', -1, nonPositive).map(rateMw);
  const outMw = unit.series('p_max_pu', 1, nonNegative).map((share, t) => (dispatched[t] > 0 ? rateMw(share) : 0));
  const efficiencies = (shares: Series, mw: Series) =>
    compact(shares.map((share, t) => share || (mw[t] > 0 ? LEAST_EFFICIENCY : 1)));
  const least = (shares: Series) => Math.min(1, ...shares.filter(Boolean));
  const cost = pricesOf(unit, network);
  const rates = {
    'Maximum charge rate (MW)': compact(inMw),
    'Maximum discharge rate (MW)': compact(outMw),
    'Charge efficiency': efficiencies(stored, inMw),
    'Discharge efficiency': efficiencies(dispatched, outMw),
    'Charge cost ($/MW)': 0,
    'Discharge cost ($/MW)': compact(cost),
  };
  return {
    component: unit,
    keys: { ...keys, ...rates },
    cost,
    keptShare: keptShare * least(stored) * least(dispatched),
  };
}

/** A store has no limit on its power, and pays its price on what it gives less what it takes. */
function readStore(store: Component, network: Network): Translated & Passage {
  const capacityMwh = store.capacity('e_nom');
  requireFreeDispatch(store, network.fixedPowers(store, 1, 2));
  const levels = (attribute: string, fallback: number) =>
    store.series(attribute, fallback).map((share) => shareOf(share, capacityMwh));
  const [minMwh, maxMwh] = [levels('e_min_pu', 0), levels('e_max_pu', 1)];
  const empty = minMwh.findIndex((mwh, t) => mwh > maxMwh[t] + TOLERANCE_MWH);
  if (empty >= 0) store.refuse('e_min_pu', 'it is above e_max_pu', empty);
  const { keys, keptShare, swingMw } = reservoirOf(store, network, {
    minMwh,
    maxMwh,
    setBy: 'e_set',
    initialMwh: store.number('e_initial', 0),
    isCyclic: store.flag('e_cyclic'),
    inflowMw: minMwh.map(() => 0),
  });
  const cost = pricesOf(store, network);
  const rates = {
    'Maximum charge rate (MW)': swingMw,
    'Maximum discharge rate (MW)': swingMw,
    'Charge cost ($/MW)': compact(cost.map((price) => 0 - price)),
    'Discharge cost ($/MW)': compact(cost),
  };
  return { component: store, keys: { ...keys, ...rates }, cost, keptShare };
}

function requireFreeDispatch(component: Component, fixedMw: Series): void {
  if (!fixedMw.every(Number.isNaN)) component.lacks('A fixed dispatch (p_set)');
}

/** By step: the lowest and the highest level, both finite. */
function limitsOf(component: Component, network: Network, { minMwh, maxMwh, setBy, initialMwh }: Reservoir) {
  const setMwh = network.setPoints(component, setBy);
  const outside = setMwh.findIndex((mwh, t) => mwh < minMwh[t] - TOLERANCE_MWH || mwh > maxMwh[t] + TOLERANCE_MWH);
  if (outside >= 0) component.refuse(setBy, `${setMwh[outside]} is outside the limits of the level`, outside);
  const limitAt = (mwh: number, t: number) => {
    if (!Number.isNaN(setMwh[t])) return setMwh[t];
    return Number.isFinite(mwh) ? mwh : initialMwh + bounded(mwh);
  };
  const highMwh = maxMwh.map(limitAt);
  return { lowMwh: minMwh.map((mwh, t) => Math.min(limitAt(mwh, t), highMwh[t])), highMwh };
}

/**
 * Where a snapshot is longer than its step, levels shrink by as much, so that the same powers fill them. Levels that may
 * be negative are all raised. `keptShare` is what is left of a level after every snapshot's loss.
 */
function reservoirOf(component: Component, network: Network, reservoir: Reservoir) {
  const { isCyclic, inflowMw } = reservoir;
  const { storageHours, stepHours } = network.snapshots;
  const warn = (message: string) => network.warnings.add(message, component.name);
  if (!isSteady(storageHours)) component.lacks('Storage over snapshots of unequal length');
  const scale = Math.abs(stepHours / storageHours[0] - 1) < 1e-3 ? 1 : stepHours / storageHours[0];
  if (scale !== 1) warn(`Storage levels are shown divided by the snapshots' ${storageHours[0]} hours`);
  // In `optimize`, the initial level does not leak in the first snapshot.
  const losses = component
    .series('standing_loss', 0, fraction)
    .map((perHour, t) => (t === 0 && !isCyclic && network.hasOptimize ? 0 : 1 - (1 - perHour) ** storageHours[t]));
  const { lowMwh, highMwh } = limitsOf(component, network, reservoir);
  const initialMwh = isCyclic ? 0 : reservoir.initialMwh;
  const raisedMwh = 0 - Math.min(0, initialMwh, ...lowMwh);
  if (raisedMwh > 0) warn('Storage levels that may be negative are shown above their lowest');
  if (raisedMwh > 0 && losses.some(Boolean)) {
    warn(
      'Unlike in PyPSA, a store with negative levels and a standing loss may spill a little, which can lower the cost',
    );
  }
  const shown = (mwh: number) => scale * (mwh + raisedMwh);
  const keys = {
    Bus: component.bus('bus', network.busNames),
    'Minimum level (MWh)': compact(lowMwh.map(shown)),
    'Maximum level (MWh)': compact(highMwh.map(shown)),
    'Initial level (MWh)': isCyclic ? undefined : shown(initialMwh),
    'Cyclic?': isCyclic,
    'Loss factor': compact(losses),
    // What a level was raised by must not leak, so an inflow makes up for it.
    'Inflow (MW)': compact(inflowMw.map((mw, t) => mw + (losses[t] * raisedMwh) / storageHours[t])),
  };
  return {
    keys,
    keptShare: losses.reduce((kept, loss) => kept * (1 - loss), 1),
    swingMw: (Math.max(0, initialMwh, ...highMwh) + raisedMwh) / storageHours[0],
  };
}
