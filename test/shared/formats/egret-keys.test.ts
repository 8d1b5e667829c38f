import { describe, expect, it } from 'vitest';
import { InputError } from '../../../shared/errors.ts';
import { readCase } from '../../../shared/formats/read-case.ts';
import { egret, series } from './other-tools.ts';
import { fileOf } from './samples.ts';

/** Every kind of element, and every kind of object within one. */
function everyKind() {
  const { system, elements } = egret();
  const requirements = { reserve_requirement: 2, spinning_reserve_requirement: 3, non_spinning_reserve_requirement: 4 };
  Object.assign(system, requirements);
  Object.assign(elements.generator.coal, { startup_fuel: 10, fast_start: true, non_spinning_capacity: 5 });
  Object.assign(elements.branch.ab, { rating_emergency: 70, violation_penalty: 900 });
  elements.load.spread = { bus: { data_type: 'load_distribution_factor', values: { a: 1 } }, p_load: 4 };
  Object.assign(elements, {
    area: { west: {} },
    zone: { coast: { spinning_reserve_requirement: 1 } },
    shunt: { s: { bus: 'a', gs: 1 } },
    storage: { s: { bus: 'b', energy_capacity: 40, max_charge_rate: 10, max_discharge_rate: 12 } },
    interface: { i: { lines: ['ab'], line_orientation: [1] } },
    contingency: { c: { branch_contingency: 'ab' } },
  });
  return { system, elements };
}

/** The case with its warnings, or the refusal. */
async function outcome(path = [], key = undefined, value = undefined) {
  const document = everyKind();
  if (key) path.reduce((within, step) => within[step], document)[key] = value;
  try {
    return await readCase(fileOf(document));
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

const objectsIn = (value, path = []) =>
  typeof value !== 'object' || Array.isArray(value)
    ? []
    : [path, ...Object.entries(value).flatMap(([key, member]) => objectsIn(member, [...path, key]))];

const each = (names, value) => Object.fromEntries(names.split(' ').map((name) => [name, value]));

const REQUIREMENTS = each(
  'reserve_requirement spinning_reserve_requirement non_spinning_reserve_requirement regulation_up_requirement ' +
    'regulation_down_requirement supplemental_reserve_requirement flexible_ramp_up_requirement flexible_ramp_down_requirement',
  7,
);

/** What Egret's commitment model reads and can act on, each with a value that the sample does not have. */
const READ_BY_EGRET = {
  system: {
    ...REQUIREMENTS,
    ...each('baseMVA load_mismatch_cost reserve_shortfall_cost spinning_reserve_penalty_price', 7),
    ...each('non_spinning_reserve_penalty_price transmission_flow_violation_cost interface_flow_violation_cost', 7),
    time_period_length_minutes: 15,
    reserve_ramping_constraints: true,
  },
  elements: each('fuel_supply security_constraint', { one: {} }),
  'elements area west': REQUIREMENTS,
  'elements load town': { bus: 'a', p_load: 7, p_price: 7, in_service: false },
  'elements shunt s': { bus: 'b', gs: 7, shunt_type: 'variable' },
  'elements generator gas': { bus: 'a', ...each('p_min p_max p_cost', 7) },
  'elements generator coal': {
    ...each('p_min p_max fuel_cost non_fuel_no_load_cost non_fuel_startup_cost startup_cost startup_fuel', 25),
    ...each('shutdown_cost startup_capacity shutdown_capacity ramp_up_60min ramp_down_60min', 25),
    ...each('min_up_time min_down_time initial_status initial_p_output initial_p_min initial_shutdown_capacity', 25),
    ...each('spinning_capacity spinning_cost non_spinning_capacity non_spinning_cost', 7),
    ...each('startup_curve shutdown_curve', [7]),
    ...each('p_cost p_fuel', { values: [[20, 7]] }),
    fixed_commitment: series(1, null),
    aux_fuel_capable: true,
    fast_start: false,
    zone: 'coast',
  },
  'elements storage s': {
    ...each('energy_capacity min_charge_rate max_charge_rate min_discharge_rate max_discharge_rate', 7),
    ...each('ramp_up_input_60min ramp_down_input_60min ramp_up_output_60min ramp_down_output_60min', 7),
    ...each('minimum_state_of_charge initial_state_of_charge end_state_of_charge retention_rate_60min', 0.25),
    ...each('charge_efficiency discharge_efficienty charge_cost discharge_cost', 0.25),
  },
  'elements branch ab': {
    ...each('reactance rating_long_term rating_emergency violation_penalty', 7),
    ...each('transformer_tap_ratio transformer_phase_shift angle_diff_max', 2),
    planned_outage: true,
  },
  'elements dc_branch cable': { rating_long_term: 7, planned_outage: true },
  'elements interface i': { line_orientation: [-1], ...each('minimum_limit maximum_limit violation_penalty', 7) },
  'elements contingency c': { branch_contingency: null, violation_penalty: 7 },
};

describe("no key of Egret's file is ignored in silence", () => {
  it('if it is unknown, in any object', async () => {
    const paths = objectsIn(everyKind());
    expect(paths.length).toBeGreaterThan(25);
    for (const path of paths) {
      const found = await outcome(path, 'quota', path.length === 1 ? { one: {} } : 1);
      expect(JSON.stringify(found.warnings ?? found), path.join(' ')).toContain('quota');
    }
  });

  it.each(Object.entries(READ_BY_EGRET))('if Egret reads it in %s', async (place, keys) => {
    const plain = await outcome();
    expect(plain.steps).toBe(2);
    for (const [key, value] of Object.entries(keys)) {
      const found = await outcome(place.split(' '), key, value);
      expect(found, key).not.toEqual(plain);
      expect(JSON.stringify(found.warnings ?? found), key).not.toMatch(/unknown|no part of/);
    }
  });

  it('but for reactive power, solved values, and offers of products that nobody asks for', async () => {
    const plain = await outcome();
    for (const key of ['q_max', 'pg', 'commitment_cost', 'agc_capable', 'supplemental_start', 'future_status']) {
      expect(await outcome(['elements', 'generator', 'coal'], key, 1), key).toEqual(plain);
    }
  });
});
