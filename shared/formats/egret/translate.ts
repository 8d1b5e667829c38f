import { InputError } from '../../errors.ts';
import { LIMITS, refuseAbove } from '../limits.ts';
import { Unmodelled, type Warnings, within } from '../messages.ts';
import { members, openRecord, record } from '../records.ts';
import { nearest, unknownName } from '../suggest.ts';
import { stepLength } from '../ucjl/parameters.ts';
import { anything, listOf, name, nonNegative, optional, positive } from '../values.ts';
import { readLoads } from './loads.ts';
import { ModelData } from './model-data.ts';
import { readNetwork } from './network.ts';
import { readReserves, requirementShape } from './reserves.ts';
import { readStorage } from './storage.ts';
import { readGenerators } from './units.ts';

/** Egret's defaults, in $/MWh. */
const MISMATCH_PRICE = 10_000;
const SHORTFALL_PRICE = 1000;
const CONTINGENCY_PRICE = 5000;

const KINDS = ['bus', 'load', 'shunt', 'generator', 'storage', 'branch', 'dc_branch', 'interface', 'contingency'];
const LACKING_KINDS = { fuel_supply: 'Limits on fuel supply', security_constraint: 'Security constraints on outputs' };

const TIME_KEYS = {
  time_keys: optional(listOf(name)),
  time_indices: optional(listOf(name)),
  time_period_length_minutes: optional(stepLength, 60),
};

const systemShape = (data: ModelData) => ({
  ...TIME_KEYS,
  ...requirementShape(data),
  baseMVA: optional(positive, 100),
  load_mismatch_cost: optional(nonNegative, MISMATCH_PRICE),
  reserve_shortfall_cost: optional(nonNegative, SHORTFALL_PRICE),
  contingency_flow_violation_cost: optional(nonNegative, CONTINGENCY_PRICE),
  regulation_penalty_price: optional(nonNegative),
  spinning_reserve_penalty_price: optional(nonNegative),
  non_spinning_reserve_penalty_price: optional(nonNegative),
  // Egret reads these two only when it is told to relax lines in the place of buses.
  transmission_flow_violation_cost: anything,
  interface_flow_violation_cost: anything,
});

/** Translates Egret's `ModelData` to the native format, by the rules of its default unit commitment. */
export function translateEgret(document: unknown, warnings: Warnings): unknown {
  const { elements, system: systemKeys } = record({ elements: members, system: members })(document);
  const data = modelDataOf(elements, systemKeys, warnings);
  const system = within('"system"', () => data.record(systemShape(data))(systemKeys));
  // Each product's default price lies halfway between that of the product above it and the plain reserve's.
  const below = (price: number) => (price + system.reserve_shortfall_cost) / 2;
  const spinning =
    system.spinning_reserve_penalty_price ?? below(system.regulation_penalty_price ?? below(system.load_mismatch_cost));
  const nonSpinning = system.non_spinning_reserve_penalty_price ?? below(spinning);
  const reserves = readReserves(data, system, { reserve: system.reserve_shortfall_cost, spinning, nonSpinning });
  const native = {
    Parameters: {
      'Time horizon (min)': data.steps * data.stepMinutes,
      'Time step (min)': data.stepMinutes,
      'Power balance penalty ($/MW)': system.load_mismatch_cost * data.stepHours,
    },
    ...readLoads(data),
    ...readNetwork(data, system.baseMVA, system.contingency_flow_violation_cost),
    Generators: readGenerators(data, reserves),
    'Storage units': readStorage(data),
    Reserves: reserves.section,
  };
  for (const [kind, feature] of Object.entries(LACKING_KINDS)) {
    data.each(kind, (_, name) => data.unmodelled.add(`${feature} (${kind})`, name));
  }
  for (const kind of data.skippedKinds()) {
    if (nearest(kind, KINDS)) throw new InputError(`"elements": ${unknownName('kind', kind, KINDS)}`);
    warnings.add("Kinds of element that are no part of Egret's commitment were skipped", kind);
  }
  data.unmodelled.refuseAny();
  return native;
}

function modelDataOf(elements: Map<string, unknown>, system: Map<string, unknown>, warnings: Warnings): ModelData {
  const time = within('"system"', () => openRecord(TIME_KEYS)(system));
  const timeKeys = time.time_keys ?? time.time_indices;
  if (timeKeys?.length === 0) throw new InputError('"system": "time_keys" is empty');
  if (!timeKeys) warnings.add('With no "time_keys", this is an optimal power flow: one hour, with every unit on.');
  const data = new ModelData(elements, timeKeys, time.time_period_length_minutes, warnings, new Unmodelled());
  const count = [...elements.values()].reduce<number>((sum, one) => sum + (one instanceof Map ? one.size : 0), 0);
  refuseAbove(LIMITS.steps, data.steps, 'steps');
  refuseAbove(LIMITS.cells, count * data.steps, 'elements times steps');
  return data;
}
