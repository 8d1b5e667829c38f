import type { Series } from '../../grid/case.ts';
import { isSteady } from '../native-keys.ts';
import { compact } from '../ucjl/schema.ts';
import { nonNegative } from '../values.ts';
import type { Component } from './components.ts';
import { UNLIMITED } from './dispatch.ts';
import type { Network } from './network.ts';

interface Reservoir {
  minMwh: Series;
  maxMwh: Series;
  /** NaN where the level is free. */
  setMwh: Series;
  initialMwh: number;
  isCyclic: boolean;
}

/** Storage units and stores, each with its native keys. */
export function readStorage(network: Network): [Component, object][] {
  return [
    ...network
      .components('storage_units', 'storage unit')
      .map((unit): [Component, object] => [unit, unitKeys(unit, network)]),
    ...network.components('stores', 'store').map((store): [Component, object] => [store, storeKeys(store, network)]),
  ];
}

const pricesOf = (component: Component, { snapshots }: Network) =>
  component.series('marginal_cost', 0).map((price, t) => price * snapshots.costHours[t]);

function unitKeys(unit: Component, network: Network) {
  const capacityMw = Math.min(unit.capacity('p_nom'), UNLIMITED);
  const inflowMw = unit.series('inflow', 0, nonNegative);
  if (inflowMw.some(Boolean)) unit.requireDefaults('A cost of spill', { spill_cost: 0 });
  unit.requireDefaults('A fixed dispatch', { p_dispatch_set: Number.NaN, p_store_set: Number.NaN });
  const constant = (value: number) => inflowMw.map(() => value);
  return {
    ...reservoirKeys(unit, network, {
      minMwh: constant(0),
      maxMwh: constant(capacityMw * unit.number('max_hours', 1, nonNegative)),
      setMwh: unit.series('state_of_charge_set', Number.NaN),
      initialMwh: unit.number('state_of_charge_initial', 0, nonNegative),
      isCyclic: unit.flag('cyclic_state_of_charge'),
    }),
    'Inflow (MW)': compact(inflowMw),
    'Maximum charge rate (MW)': compact(unit.series('p_min_pu', -1).map((share) => 0 - share * capacityMw)),
    'Maximum discharge rate (MW)': compact(unit.series('p_max_pu', 1).map((share) => share * capacityMw)),
    'Charge efficiency': compact(unit.series('efficiency_store', 1)),
    'Discharge efficiency': compact(unit.series('efficiency_dispatch', 1)),
    'Charge cost ($/MW)': 0,
    'Discharge cost ($/MW)': compact(pricesOf(unit, network)),
  };
}

/** A store has no limit on its power, and pays its price on what it gives less what it takes. */
function storeKeys(store: Component, network: Network) {
  const capacityMwh = Math.min(store.capacity('e_nom'), UNLIMITED);
  store.requireDefaults("A storage unit's attribute on a store", {
    max_hours: Infinity,
    efficiency_store: 1,
    efficiency_dispatch: 1,
    inflow: 0,
    marginal_cost_store: 0,
    marginal_cost_dispatch: 0,
  });
  store.requireDefaults('A limit on energy', { e_sum_min: -Infinity, e_sum_max: Infinity, cycles_max: Infinity });
  const levels = (attribute: string, fallback: number) =>
    store.series(attribute, fallback, nonNegative).map((share) => share * capacityMwh);
  const [maxMwh, initialMwh] = [levels('e_max_pu', 1), store.number('e_initial', 0, nonNegative)];
  const rateMw = Math.max(...maxMwh, initialMwh) / network.snapshots.storageHours[0];
  const prices = pricesOf(store, network);
  return {
    ...reservoirKeys(store, network, {
      minMwh: levels('e_min_pu', 0),
      maxMwh,
      setMwh: store.series('e_set', Number.NaN),
      initialMwh,
      isCyclic: store.flag('e_cyclic'),
    }),
    'Maximum charge rate (MW)': rateMw,
    'Maximum discharge rate (MW)': rateMw,
    'Charge cost ($/MW)': compact(prices.map((price) => 0 - price)),
    'Discharge cost ($/MW)': compact(prices),
  };
}

/** Where a snapshot is longer than its step, levels shrink by as much, so that the same powers fill them. */
function reservoirKeys(
  component: Component,
  network: Network,
  { minMwh, maxMwh, setMwh, initialMwh, isCyclic }: Reservoir,
) {
  const { storageHours, stepHours } = network.snapshots;
  component.requireDefaults('A quadratic cost', { marginal_cost_quadratic: 0 });
  component.requireDefaults('A cost of holding energy', { marginal_cost_storage: 0 });
  component.requireDefaults('Another sign', { sign: 1 });
  if (network.setPoints(component, 'p_set').some((mw) => !Number.isNaN(mw)))
    component.lacks('A fixed dispatch (p_set)');
  if (!isSteady(storageHours)) component.lacks('Storage over snapshots of unequal length');
  const scale = Math.abs(stepHours / storageHours[0] - 1) < 1e-3 ? 1 : stepHours / storageHours[0];
  if (scale !== 1) {
    network.warnings.add(`Storage levels are shown divided by the snapshots' ${storageHours[0]} hours`, component.name);
  }
  const bound = (levels: Series) =>
    compact(levels.map((mwh, t) => scale * (Number.isNaN(setMwh[t]) ? mwh : setMwh[t])));
  // The initial level does not leak in the first snapshot.
  const losses = component
    .series('standing_loss', 0, nonNegative)
    .map((perHour, t) => (t === 0 && !isCyclic ? 0 : 1 - (1 - perHour) ** storageHours[t]));
  return {
    Bus: component.bus('bus', network.busNames),
    'Minimum level (MWh)': bound(minMwh),
    'Maximum level (MWh)': bound(maxMwh),
    'Initial level (MWh)': isCyclic ? undefined : scale * initialMwh,
    'Cyclic?': isCyclic,
    'Loss factor': compact(losses),
  };
}
