import { NO_KEY, ONE, Program, type Variable } from '../../model/program.ts';
import { amountOf, FREE, OFF, ON, priceAt } from '../common.ts';
import type { Effort, Market, Part, Site } from '../resource.ts';
import type { StorageDirection, StorageUnit } from './unit.ts';

const KEYS_PER_STEP = 12;

/** Charging or discharging, by step. */
interface DirectionVariables {
  active: Variable[];
  rateMw: Variable[];
}

export function addStores(units: readonly StorageUnit[], site: Site): Part {
  const { program, steps } = site;
  const stores = units.map((unit, s) => {
    const open = site.statuses.subarray(2 * s * steps, 2 * (s + 1) * steps);
    const store = addStorage(program, unit, site.hoursPerStep, open, site.takeKeys(steps * KEYS_PER_STEP));
    for (let t = 0; t < steps; t++)
      site.injection(unit.bus, t).push(store.discharge.rateMw[t], 1, store.charge.rateMw[t], -1);
    return store;
  });
  return {
    statuses: stores.flatMap(({ charge, discharge }) => [charge.active, discharge.active]),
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

export function storageBound(unit: StorageUnit, market: Market, { solver, respond }: Effort): number {
  const program = new Program();
  const open = new Uint8Array(2 * market.steps).fill(FREE);
  const { charge, discharge } = addStorage(program, unit, market.hoursPerStep, open, NO_KEY + 1);
  const injections = charge.rateMw.map((inMw, t) => [discharge.rateMw[t], 1, inMw, -1]);
  for (const [t, form] of injections.entries()) program.addCost(form, -priceAt(market, unit.bus, t));
  const optimum = solver?.relaxation(program);
  if (optimum)
    for (const [t, form] of injections.entries()) respond?.(unit.bus, t, program.evaluate(form, optimum.values));
  return optimum?.bound ?? program.leastObjective();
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
): { charge: DirectionVariables; discharge: DirectionVariables; spillMw: Variable[] } {
  const steps = unit.maxLevelMwh.length;
  const charge: DirectionVariables = { active: [], rateMw: [] };
  const discharge: DirectionVariables = { active: [], rateMw: [] };
  const spillMw: Variable[] = [];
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
    before = level;
  }
  return { charge, discharge, spillMw };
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
