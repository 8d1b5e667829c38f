import type { Warnings } from '../messages.ts';
import type { RecordOf } from '../records.ts';
import { nonNegative, optional } from '../values.ts';

const price = optional(nonNegative);

/** The system's penalties, in $/MWh whatever its `baseMVA`. */
export const PRICE_KEYS = {
  load_mismatch_cost: optional(nonNegative, 1e6),
  contingency_flow_violation_cost: price,
  reserve_shortfall_cost: price,
  regulation_penalty_price: price,
  supplemental_reserve_penalty_price: price,
  flexible_ramp_penalty_price: price,
  spinning_reserve_penalty_price: price,
  non_spinning_reserve_penalty_price: price,
  transmission_flow_violation_cost: price,
  interface_flow_violation_cost: price,
};

/** Each default is a share of the price of shedding, whether that is given or not. */
export function pricesOf(system: RecordOf<typeof PRICE_KEYS>, warnings: Warnings) {
  // Egret reads these two only when it is told to relax lines in the place of buses.
  for (const key of ['transmission_flow_violation_cost', 'interface_flow_violation_cost'] as const) {
    if (system[key] === undefined) continue;
    warnings.add('As in Egret\'s default model, a limit with no "violation_penalty" stays hard in spite of', key);
  }
  const mismatch = system.load_mismatch_cost;
  const regulation = system.regulation_penalty_price ?? mismatch / 4;
  const flexibleRamp = system.flexible_ramp_penalty_price ?? (11 * mismatch) / 100;
  return {
    mismatch,
    contingency: system.contingency_flow_violation_cost ?? mismatch / 2,
    reserve: system.reserve_shortfall_cost ?? mismatch / 10,
    spinning: system.spinning_reserve_penalty_price ?? mismatch / 5,
    'non-spinning': system.non_spinning_reserve_penalty_price ?? (3 * mismatch) / 20,
    supplemental: system.supplemental_reserve_penalty_price ?? mismatch / 8,
    'regulation up': regulation,
    'regulation down': regulation,
    'flexible ramp up': flexibleRamp,
    'flexible ramp down': flexibleRamp,
  };
}
