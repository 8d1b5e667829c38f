import type { NativeSection } from '../native-keys.ts';
import { compact } from '../ucjl/schema.ts';
import { finite, limit, name, nonNegative, numberWhere, optional } from '../values.ts';
import type { ModelData } from './model-data.ts';

const DEFAULT_CHARGE = 0.5;

const fraction = numberWhere('a fraction from 0 to 1', (share) => share >= 0 && share <= 1);

export function readStorage(data: ModelData): NativeSection {
  const { stepHours, steps } = data;
  const [rate, ramp] = [optional(nonNegative, 0), optional(limit, Infinity)];
  const readKeys = data.record('storage', {
    bus: name,
    energy_capacity: nonNegative,
    minimum_state_of_charge: optional(fraction, 0),
    initial_state_of_charge: optional(fraction, DEFAULT_CHARGE),
    end_state_of_charge: optional(fraction),
    retention_rate_60min: optional(fraction, 1),
    min_charge_rate: rate,
    max_charge_rate: rate,
    min_discharge_rate: rate,
    max_discharge_rate: rate,
    charge_efficiency: optional(fraction, 1),
    discharge_efficiency: optional(fraction),
    // Egret's documents have the spelling above, and its model reads only this one.
    discharge_efficienty: optional(fraction),
    charge_cost: optional(finite, 0),
    discharge_cost: optional(finite, 0),
    ramp_up_input_60min: ramp,
    ramp_down_input_60min: ramp,
    ramp_up_output_60min: ramp,
    ramp_down_output_60min: ramp,
  });
  const storageKeys = (value: unknown, name: string) => {
    const keys = readKeys(value);
    const inputRampMw = Math.min(keys.ramp_up_input_60min, keys.ramp_down_input_60min) * stepHours;
    const outputRampMw = Math.min(keys.ramp_up_output_60min, keys.ramp_down_output_60min) * stepHours;
    if (
      inputRampMw < keys.max_charge_rate - keys.min_charge_rate ||
      outputRampMw < keys.max_discharge_rate - keys.min_discharge_rate
    ) {
      data.unmodelled.add('Ramp limits of storage', name);
    }
    const dischargeEfficiency = keys.discharge_efficienty ?? keys.discharge_efficiency ?? 1;
    if (keys.discharge_efficienty === undefined && dischargeEfficiency !== 1) {
      data.warnings.add(
        '"discharge_efficiency" is applied here, while Egret itself reads only "discharge_efficienty"',
        name,
      );
    } else if ((keys.discharge_efficiency ?? dischargeEfficiency) !== dischargeEfficiency) {
      data.warnings.add('As in Egret, "discharge_efficiency" gave way to "discharge_efficienty"', name);
    }
    // Nothing leaks in the first step.
    const losses = Array.from({ length: steps }, (_, t) => (t === 0 ? 0 : 1 - keys.retention_rate_60min ** stepHours));
    return {
      Bus: keys.bus,
      'Minimum level (MWh)': keys.minimum_state_of_charge * keys.energy_capacity,
      'Maximum level (MWh)': keys.energy_capacity,
      'Initial level (MWh)': keys.initial_state_of_charge * keys.energy_capacity,
      'Last period minimum level (MWh)':
        (keys.end_state_of_charge ?? keys.initial_state_of_charge) * keys.energy_capacity,
      'Loss factor': compact(losses),
      'Allow simultaneous charging and discharging': false,
      'Minimum charge rate (MW)': keys.min_charge_rate,
      'Maximum charge rate (MW)': keys.max_charge_rate,
      'Charge cost ($/MW)': keys.charge_cost * stepHours,
      'Charge efficiency': keys.charge_efficiency,
      'Minimum discharge rate (MW)': keys.min_discharge_rate,
      'Maximum discharge rate (MW)': keys.max_discharge_rate,
      'Discharge cost ($/MW)': keys.discharge_cost * stepHours,
      'Discharge efficiency': dischargeEfficiency,
    };
  };
  return new Map(data.each('storage', (value, name) => [name, storageKeys(value, name)]));
}
