import { InputError } from '../errors.ts';
import { LIMITS, refuseAbove } from './limits.ts';
import { quote, type Warnings, within } from './messages.ts';
import { prohibitivePenalty } from './penalty.ts';
import { eachNamed, members, record } from './records.ts';
import { runCost } from './run-cost.ts';
import { requireOrdered } from './ucjl/horizon.ts';
import { anything, finite, flag, limit, listOf, nonNegative, optional, perStep, wholeNumber } from './values.ts';

const readSections = record({
  time_periods: wholeNumber,
  demand: anything,
  reserves: anything,
  thermal_generators: members,
  renewable_generators: optional(members),
});

const readThermal = record({
  name: anything,
  must_run: optional(flag, false),
  power_output_minimum: finite,
  power_output_maximum: finite,
  ramp_up_limit: limit,
  ramp_down_limit: limit,
  ramp_startup_limit: limit,
  ramp_shutdown_limit: limit,
  time_up_minimum: wholeNumber,
  time_down_minimum: wholeNumber,
  power_output_t0: finite,
  unit_on_t0: flag,
  time_up_t0: wholeNumber,
  time_down_t0: wholeNumber,
  startup: listOf(record({ lag: wholeNumber, cost: finite })),
  piecewise_production: listOf(record({ mw: finite, cost: finite })),
});

type Thermal = ReturnType<typeof readThermal>;

/**
 * Translates a pglib-uc document to the native format. There is no network, so each unit gets a bus of its own name
 * and an equal share of the demand. The buses form a chain of lines with no limit, which can be cut anywhere.
 */
export function translatePglibUc(document: unknown, warnings: Warnings): unknown {
  const sections = readSections(document);
  const steps = sections.time_periods;
  const demandMw = within('"demand"', () => perStep(steps, finite)(sections.demand));
  const reserveMw = within('"reserves"', () => optional(perStep(steps, nonNegative), [])(sections.reserves));
  const hasReserve = reserveMw.some((mw) => mw > 0);
  const thermal = eachNamed('unit', sections.thermal_generators, (value, name) => ({
    name,
    keys: checked(readThermal(value)),
  }));
  const units = new Map<string, object>(thermal.map(({ name, keys }) => [name, thermalKeys(name, keys, hasReserve)]));
  for (const renewable of renewables(sections.renewable_generators, steps)) {
    if (units.has(renewable.Bus)) throw new InputError(`unit ${quote(renewable.Bus)} is defined twice`);
    units.set(renewable.Bus, renewable);
  }
  if (units.size === 0) throw new InputError('"thermal_generators": there are none');
  refuseAbove(LIMITS.buses, units.size, 'units');

  const names = [...units.keys()];
  const share = { 'Load (MW)': demandMw.map((mw) => mw / names.length) };
  const penalty = prohibitivePenalty(thermal.map(({ keys }) => costsOf(keys, steps)));
  warnings.add(
    `pglib-uc has no network: each unit has its own bus, flows mean nothing, and unmet demand costs ${penalty} $/MW.`,
  );
  return {
    Parameters: { 'Time horizon (h)': steps, 'Power balance penalty ($/MW)': penalty },
    Buses: new Map(names.map((name) => [name, share])),
    Generators: units,
    'Transmission lines': new Map(
      names
        .slice(1)
        .map((name, at) => [`link${at + 1}`, { 'Source bus': names[at], 'Target bus': name, 'Susceptance (S)': 1 }]),
    ),
    Reserves: hasReserve ? { r1: { 'Amount (MW)': reserveMw } } : {},
  };
}

function checked(keys: Thermal): Thermal {
  const { piecewise_production: points, power_output_minimum: minMw, power_output_maximum: maxMw } = keys;
  const near = (point: { mw: number } | undefined, mw: number) => point && Math.abs(point.mw - mw) <= 1e-3;
  if (near(points[0], minMw) && near(points.at(-1), maxMw)) return keys;
  throw new InputError(`"piecewise_production" must run from the minimum output, ${minMw}, to the maximum, ${maxMw}`);
}

const curveOf = ({ piecewise_production: points }: Thermal) => ({
  mw: points.map(({ mw }) => mw),
  cost: points.map(({ cost }) => cost),
});

function costsOf(keys: Thermal, steps: number) {
  const commitment = {
    switchCosts: [keys.startup.reduce((dearest, { cost }) => Math.max(dearest, Math.abs(cost)), 0)],
    heldSteps: Math.max(keys.time_up_minimum, keys.time_down_minimum),
    shutdownLimitMw: keys.ramp_shutdown_limit,
  };
  return { ...curveOf(keys), startCost: runCost(curveOf(keys), commitment, steps) };
}

function thermalKeys(name: string, keys: Thermal, holdsReserve: boolean) {
  const { mw, cost } = curveOf(keys);
  return {
    Bus: name,
    'Production cost curve (MW)': mw,
    'Production cost curve ($)': cost,
    'Startup costs ($)': keys.startup.map((start) => start.cost),
    'Startup delays (h)': keys.startup.map((start) => start.lag),
    'Minimum uptime (h)': keys.time_up_minimum,
    'Minimum downtime (h)': keys.time_down_minimum,
    'Ramp up limit (MW)': keys.ramp_up_limit,
    'Ramp down limit (MW)': keys.ramp_down_limit,
    // In pglib-uc the ramp limits bind the output above the minimum in every step, at a start and a stop too.
    'Startup limit (MW)': Math.min(keys.ramp_startup_limit, mw[0] + keys.ramp_up_limit),
    'Shutdown limit (MW)': Math.min(keys.ramp_shutdown_limit, mw[0] + keys.ramp_down_limit),
    'Initial status (h)': keys.unit_on_t0 ? Math.max(1, keys.time_up_t0) : -Math.max(1, keys.time_down_t0),
    'Initial power (MW)': keys.power_output_t0,
    'Must run?': keys.must_run,
    'Reserve eligibility': holdsReserve ? ['r1'] : [],
  };
}

function renewables(section: Map<string, unknown> | undefined, steps: number) {
  const series = perStep(steps, finite);
  const readKeys = record({ name: anything, power_output_minimum: series, power_output_maximum: series });
  return eachNamed('unit', section, (value, name) => {
    const keys = readKeys(value);
    requireOrdered(keys, 'power_output_minimum', 'power_output_maximum');
    return {
      Bus: name,
      Type: 'Profiled',
      'Minimum power (MW)': keys.power_output_minimum,
      'Maximum power (MW)': keys.power_output_maximum,
      'Cost ($/MW)': 0,
    };
  });
}
