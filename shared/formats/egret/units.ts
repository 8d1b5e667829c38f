import { InputError } from '../../errors.ts';
import type { CostCurve, Series } from '../../grid/case.ts';
import { polynomial } from '../cost-functions.ts';
import { within } from '../messages.ts';
import { curveKeys, isSteady, type NativeSection } from '../native-keys.ts';
import { memberOf, type RecordOf } from '../records.ts';
import { initialStatus, requireOrdered } from '../ucjl/horizon.ts';
import { compact } from '../ucjl/schema.ts';
import {
  anything,
  finite,
  flag,
  limit,
  listOf,
  name,
  nonNegative,
  oneOf,
  optional,
  type Reader,
  refused,
} from '../values.ts';
import { curveFunction, pair, sampled } from './costs.ts';
import type { Burner } from './fuel-supply.ts';
import type { ModelData } from './model-data.ts';
import { offerKeys, offerShape, withFixedRegulation } from './offers.ts';
import type { Reserves } from './reserves.ts';

const generatorType = optional(oneOf('thermal', 'renewable', 'virtual'));

/** One figure, or pairs of hours off and a figure. */
const byTimeOff: Reader<[number, number][]> = (value) =>
  Array.isArray(value) ? listOf(pair)(value) : [[0, finite(value)]];

/** The data of a power flow has none of what a commitment needs. */
const forCommitment = <T>(data: ModelData, read: Reader<T>, fallback: T) => (data.timeKeys ? read : () => fallback);

const thermalShape = (data: ModelData) => ({
  generator_type: anything,
  bus: name,
  p_min: data.series(finite, 0),
  p_max: data.series(finite),
  p_cost: optional(data.series(curveFunction(data))),
  p_fuel: optional(data.series(curveFunction(data))),
  fuel_cost: optional(data.series(nonNegative)),
  non_fuel_no_load_cost: data.series(finite, 0),
  startup_cost: optional(byTimeOff),
  startup_fuel: optional(byTimeOff),
  non_fuel_startup_cost: optional(finite, 0),
  shutdown_cost: optional(finite, 0),
  ramp_up_60min: optional(limit, Infinity),
  ramp_down_60min: optional(limit, Infinity),
  startup_capacity: optional(data.series(limit)),
  shutdown_capacity: optional(data.series(limit)),
  min_up_time: optional(nonNegative, 0),
  min_down_time: optional(nonNegative, 0),
  initial_status: forCommitment(data, initialStatus, 1),
  initial_p_output: forCommitment(data, finite, 0),
  initial_p_min: optional(nonNegative),
  initial_shutdown_capacity: optional(limit),
  fixed_commitment: data.series(optional(flag, null)),
  must_run: data.series(flag, false),
  startup_curve: refused(optional(listOf(finite), [])),
  shutdown_curve: refused(optional(listOf(finite), [])),
  aux_fuel_capable: refused(optional(flag, false)),
  fuel_supply: optional(name),
  ...offerShape(data),
});

type Thermal = RecordOf<ReturnType<typeof thermalShape>>;

/** The generators, the cost curve of each in the first step, and those that draw on a fuel supply. */
export function readGenerators(data: ModelData, reserves: Reserves) {
  const firstCurves: CostCurve[] = [];
  const burners: Burner[] = [];
  const readThermal = data.record('generator', thermalShape(data));
  const readRenewable = data.record('generator', {
    generator_type: anything,
    bus: name,
    p_min: data.series(finite, 0),
    p_max: data.series(finite, 0),
    p_cost: data.series(finite, 0),
  });
  const renewableKeys = (value: unknown) => {
    const keys = readRenewable(value);
    requireOrdered(keys, 'p_min', 'p_max');
    firstCurves.push({ mw: [0, 1], cost: [0, keys.p_cost[0] * data.stepHours] });
    return {
      Type: 'Profiled',
      Bus: keys.bus,
      'Minimum power (MW)': compact(keys.p_min),
      'Maximum power (MW)': compact(keys.p_max),
      'Cost ($/MW)': compact(keys.p_cost.map((cost) => cost * data.stepHours)),
    };
  };
  const generators: NativeSection = new Map(
    data.each('generator', (value, name): [string, object] => {
      const type = within('"generator_type"', () => generatorType(memberOf(value, 'generator_type')));
      // A power flow knows no types, and prices every generator by a curve.
      const cost = data.timeKeys ? undefined : memberOf(value, 'p_cost');
      const hasCurve = cost instanceof Map && memberOf(cost, 'data_type') !== 'time_series';
      if ((type === 'renewable' || type === 'virtual') && !hasCurve) return [name, renewableKeys(value)];
      if (!type && data.timeKeys) {
        data.warnings.add('Generators with no "generator_type" are thermal here, while Egret leaves them out', name);
      }
      const unit = readThermal(value);
      warnOfUnusedKeys(unit, name, data);
      requireOrdered(unit, 'p_min', 'p_max');
      const { curves, mustRun } = withFixedRegulation(unit, curvesOf(unit, data), reserves, data);
      firstCurves.push(curves[0]);
      if (unit.fuel_supply !== undefined) burners.push(burnerOf(unit, name, unit.fuel_supply));
      const keys = { Bus: unit.bus, ...curveKeys(curves), 'Must run?': mustRun, ...commitmentKeys(unit, name, data) };
      return [name, { ...keys, ...offerKeys(unit, name, reserves, data) }];
    }),
  );
  return { generators, firstCurves, burners };
}

function burnerOf({ p_fuel, p_min, p_max, startup_fuel }: Thermal, name: string, supply: string): Burner {
  if (!p_fuel) throw new InputError('"fuel_supply" needs a "p_fuel"');
  const curves = p_fuel.map((fuel, t) => sampled(fuel, p_min[t], p_max[t], false));
  return { name, supply, curves, burnsToStart: startup_fuel?.some(([, fuel]) => fuel !== 0) ?? false };
}

function warnOfUnusedKeys(unit: Thermal, name: string, { warnings }: ModelData): void {
  const { p_cost, p_fuel, startup_cost, startup_fuel, initial_p_min, initial_shutdown_capacity } = unit;
  const warn = (message: string) => warnings.add(message, name);
  if (!p_cost && !p_fuel) warn('As in Egret, output is free where there is neither "p_cost" nor "p_fuel"');
  if (p_cost && p_fuel) warn('As in Egret, "p_cost" gave way to "p_fuel"');
  if (startup_cost && startup_fuel) warn('As in Egret, "startup_fuel" gave way to "startup_cost"');
  if (unit.fuel_cost?.some(Boolean) && !p_fuel && !startup_fuel)
    warn('As in Egret, "fuel_cost" does not act on "p_cost"');
  if (unit.must_run.includes(true)) warn('As in Egret, "must_run" is not read; use "fixed_commitment"');
  if (unit.initial_status > 0 && (initial_p_min ?? initial_shutdown_capacity) !== undefined) {
    warn('Unlike in Egret, "initial_p_min" and "initial_shutdown_capacity" do not decide a stop in the first step');
  }
}

function commitmentKeys(unit: Thermal, name: string, data: ModelData) {
  const { stepHours, warnings, unmodelled } = data;
  if (!data.timeKeys) return { 'Must run?': true, 'Initial status (h)': 1, 'Initial power (MW)': unit.p_min[0] };

  if ([...unit.startup_curve, ...unit.shutdown_curve].some(Boolean))
    unmodelled.add('Start-up and shutdown curves', name);
  if (unit.aux_fuel_capable) unmodelled.add('Dual fuel', name);
  // Egret scales the room above the minimum to the step. Where none is given, it is half an hour's ramp.
  const edgeLimit = (capacityMw: Series | undefined, rampMw: number) => {
    const limitsMw = unit.p_min.map(
      (minMw, t) => minMw + ((capacityMw?.[t] ?? minMw + rampMw / 2) - minMw) * stepHours,
    );
    if (!isSteady(limitsMw)) warnings.add('Of start-up and shutdown limits that vary in time, the highest holds', name);
    return Math.max(...limitsMw);
  };
  return {
    ...startupKeys(unit, name, data),
    'Shutdown cost ($)': unit.shutdown_cost,
    'Minimum uptime (h)': unit.min_up_time,
    'Minimum downtime (h)': unit.min_down_time,
    'Ramp up limit (MW)': unit.ramp_up_60min * stepHours,
    'Ramp down limit (MW)': unit.ramp_down_60min * stepHours,
    'Startup limit (MW)': edgeLimit(unit.startup_capacity, unit.ramp_up_60min),
    'Shutdown limit (MW)': edgeLimit(unit.shutdown_capacity, unit.ramp_down_60min),
    'Initial status (h)': unit.initial_status,
    'Initial power (MW)': unit.initial_p_output,
    'Commitment status': unit.fixed_commitment,
  };
}

function fuelCostOf({ fuel_cost }: Thermal, fuelKey: string): Series {
  if (!fuel_cost) throw new InputError(`"${fuelKey}" needs a "fuel_cost"`);
  return fuel_cost;
}

/** A fuel curve comes before a cost curve. */
function curvesOf(unit: Thermal, { timeKeys, stepHours }: ModelData): CostCurve[] {
  const prices = unit.p_fuel && fuelCostOf(unit, 'p_fuel');
  const functions = unit.p_fuel ?? unit.p_cost;
  let shape: CostCurve;
  return unit.p_min.map((minMw, t) => {
    const isNew = t === 0 || [unit.p_min, unit.p_max, functions].some((series) => series?.[t] !== series?.[t - 1]);
    if (isNew) shape = sampled(functions?.[t] ?? polynomial([]), minMw, unit.p_max[t], !timeKeys);
    const cost = shape.cost.map((one) => (one * (prices?.[t] ?? 1) + unit.non_fuel_no_load_cost[t]) * stepHours);
    return { mw: shape.mw, cost };
  });
}

/** As Python rounds: a half goes to the even side. */
const rounded = (value: number) => (value % 1 === 0.5 ? 2 * Math.round(value / 2) : Math.round(value));

/** A start's cost comes before its fuel. Egret rounds each delay to the nearest step. */
function startupKeys(unit: Thermal, name: string, { stepHours, warnings }: ModelData) {
  const prices = !unit.startup_cost && unit.startup_fuel ? fuelCostOf(unit, 'startup_fuel') : [1];
  if (!isSteady(prices)) warnings.add("Fuel for a start is priced at the first step's cost", name);
  const categories = unit.startup_cost ?? unit.startup_fuel ?? [[0, 0]];
  return {
    'Startup delays (h)': categories.map(([hours]) => rounded(hours / stepHours) * stepHours),
    'Startup costs ($)': categories.map(([, amount]) => amount * prices[0] + unit.non_fuel_startup_cost),
  };
}
