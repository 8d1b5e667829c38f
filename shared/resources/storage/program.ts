import type { Form } from '../../model/program.ts';
import { NO_KEY, ONE, type Program, type Variable } from '../../model/program.ts';
import { amountOf, FREE, OFF, ON } from '../common.ts';
import { addOffers, downward, productsOf, upward, withHeld } from '../offers.ts';
import { relaxedTerm } from '../price-taking.ts';
import type { Effort, Market, Part, Product, Site } from '../resource.ts';
import type { StorageDirection, StorageUnit } from './unit.ts';

const KEYS_PER_STEP = 12;

/** Charging or discharging, by step. */
interface DirectionVariables {
  active: Variable[];
  rateMw: Variable[];
}

interface StoreVariables {
  charge: DirectionVariables;
  discharge: DirectionVariables;
  spillMw: Variable[];
  levelMwh: Variable[];
}

export function addStores(units: readonly StorageUnit[], site: Site): Part {
  const { program, steps } = site;
  const stores = units.map((unit, s) => {
    const open = site.statuses.subarray(2 * s * steps, 2 * (s + 1) * steps);
    const store = addStorage(program, unit, site.hoursPerStep, open, site.takeKeys(steps * KEYS_PER_STEP));
    for (let t = 0; t < steps; t++)
      site.injection(unit.bus, t).push(store.discharge.rateMw[t], 1, store.charge.rateMw[t], -1);
    if (unit.reserves) {
      const products = productsOf(unit, site.products);
      site.hold(unit, addReserves(program, unit, products, store, site.takeKeys(steps * (products.length + 4))));
    }
    return store;
  });
  return {
    statuses: stores.flatMap(({ charge, discharge }) => [charge.active, discharge.active]),
    unseen: (t) => stores.map(({ spillMw }) => spillMw[t]),
    read(values, dispatch, status) {
      const amount = (variable: Variable) => amountOf(program, variable, values);
      stores.forEach(({ charge, discharge, spillMw }, s) => {
        for (let t = 0; t < steps; t++) {
          const rates: [number, number] = [amount(charge.rateMw[t]), amount(discharge.rateMw[t])];
          const active = storageStatuses(units[s], t, rates, [amount(charge.active[t]), amount(discharge.active[t])]);
          [dispatch.chargeMw[s * steps + t], dispatch.dischargeMw[s * steps + t]] = rates;
          dispatch.spillMw[s * steps + t] = amount(spillMw[t]);
          for (const way of [0, 1]) status[(2 * s + way) * steps + t] = active[way];
        }
      });
    },
  };
}

export function storageBound(unit: StorageUnit, market: Market, effort: Effort): number {
  return relaxedTerm(unit, market, effort, (program, key) => {
    const store = addStorage(program, unit, market.hoursPerStep, new Uint8Array(2 * market.steps).fill(FREE), key);
    return {
      injectionMw: store.charge.rateMw.map((inMw, t) => [store.discharge.rateMw[t], 1, inMw, -1]),
      reserveMw: addReserves(program, unit, productsOf(unit, market.products), store, key),
    };
  });
}

/**
 * Adds a storage unit. `open` holds the statuses open to charging in every step, then those open to discharging.
 * A status is a variable only where a minimum rate or a ban on doing both at once needs one.
 */
function addStorage(
  program: Program,
  unit: StorageUnit,
  hoursPerStep: number,
  open: Uint8Array,
  firstKey: number,
): StoreVariables {
  const steps = unit.maxLevelMwh.length;
  const charge: DirectionVariables = { active: [], rateMw: [] };
  const discharge: DirectionVariables = { active: [], rateMw: [] };
  const spillMw: Variable[] = [];
  const levelMwh: Variable[] = [];
  const addLevel = (t: number) => {
    const last = t === steps - 1;
    const lowestMwh = Math.max(unit.minLevelMwh[t], last ? unit.lastMinLevelMwh : -Infinity);
    const highestMwh = Math.min(unit.maxLevelMwh[t], last ? unit.lastMaxLevelMwh : Infinity);
    return program.variable(firstKey + t * KEYS_PER_STEP + 9, 0, lowestMwh, highestMwh);
  };
  const { cyclic, initialLevelMwh } = unit;
  const start = cyclic ? addLevel(steps - 1) : program.variable(NO_KEY, 0, initialLevelMwh, initialLevelMwh);
  let before = start;
  for (let t = 0; t < steps; t++) {
    const key = firstKey + t * KEYS_PER_STEP;
    const exclusive = !unit.allowSimultaneous[t];
    const addDirection = (into: DirectionVariables, way: StorageDirection, status: number, wayKey: number) => {
      const decided = exclusive || way.minMw[t] > 0;
      const active = decided ? program.binary(wayKey, 0, status & OFF ? 0 : 1, status & ON ? 1 : 0) : ONE;
      const rateMw = program.variable(wayKey + 1, way.cost[t], 0, way.maxMw[t]);
      program.row(wayKey + 2, [rateMw, 1, active, -way.minMw[t]], 0, Infinity);
      program.row(wayKey + 3, [rateMw, 1, active, -way.maxMw[t]], -Infinity, 0);
      into.active.push(active);
      into.rateMw.push(rateMw);
    };
    addDirection(charge, unit.charge, open[t], key);
    addDirection(discharge, unit.discharge, open[steps + t], key + 4);
    if (exclusive) program.row(key + 8, [charge.active[t], 1, discharge.active[t], 1], -Infinity, 1);

    const level = cyclic && t === steps - 1 ? start : addLevel(t);
    spillMw.push(program.variable(key + 11, 0, 0, unit.inflowMw[t]));
    const inflowMwh = hoursPerStep * unit.inflowMw[t];
    const stored = [charge.rateMw[t], -hoursPerStep * unit.charge.efficiency[t]];
    const drawn = [discharge.rateMw[t], hoursPerStep / unit.discharge.efficiency[t], spillMw[t], hoursPerStep];
    program.row(key + 10, [level, 1, before, unit.lossFactor[t] - 1, ...stored, ...drawn], inflowMwh, inflowMwh);
    levelMwh.push(level);
    before = level;
  }
  return { charge, discharge, spillMw, levelMwh };
}

/** What it holds fits within its rates, and its level lets it deliver that for each reserve's duration. */
function addReserves(
  program: Program,
  unit: StorageUnit,
  products: readonly Product[],
  store: StoreVariables,
  firstKey: number,
): Variable[][] {
  const { charge, discharge } = unit;
  return store.levelMwh.map((level, t) => {
    const key = firstKey + t * (products.length + 4);
    const held = addOffers(program, unit, products, t, key + 4, () => charge.maxMw[t] + discharge.maxMw[t]);
    const atMost = (slot: number, form: Form, most: number, factorOf: (product: Product) => number) =>
      program.row(key + slot, withHeld(form, held, products, factorOf), -Infinity, most);
    const [inMw, outMw] = [store.charge.rateMw[t], store.discharge.rateMw[t]];
    atMost(0, [outMw, 1, inMw, -1], discharge.maxMw[t], upward);
    atMost(1, [inMw, 1, outMw, -1], charge.maxMw[t], downward);
    atMost(2, [level, -1], -unit.minLevelMwh[t], (one) => (upward(one) * one.durationHours) / discharge.efficiency[t]);
    atMost(3, [level, 1], unit.maxLevelMwh[t], (one) => downward(one) * one.durationHours * charge.efficiency[t]);
    return held;
  });
}

/**
 * The statuses of charging and discharging that go with these rates: whole wherever the rates keep the rules,
 * even if the relaxation left them between.
 */
function storageStatuses(
  unit: StorageUnit,
  t: number,
  ratesMw: [number, number],
  relaxed: [number, number],
): [number, number] {
  const [charging, discharging] = ratesMw.map((rateMw) => rateMw > 1e-7);
  const exclusive = !unit.allowSimultaneous[t];
  const chargeMinMw = unit.charge.minMw[t];
  const dischargeMinMw = unit.discharge.minMw[t];
  const tooSlow = (charging && ratesMw[0] < chargeMinMw - 1e-6) || (discharging && ratesMw[1] < dischargeMinMw - 1e-6);
  if (tooSlow || (exclusive && charging && discharging)) {
    const between = (status: number) => Math.min(Math.max(status, 0.01), 0.99);
    return [between(relaxed[0]), between(relaxed[1])];
  }
  // An idle direction stays available where that commits the unit to nothing.
  const mayDischarge = discharging || (dischargeMinMw === 0 && !(exclusive && (charging || relaxed[0] > 0.5)));
  const mayCharge = charging || (chargeMinMw === 0 && !(exclusive && mayDischarge));
  return [Number(mayCharge), Number(mayDischarge)];
}
