import { InputError } from '../../errors.ts';
import { LIMITS, refuseAbove } from '../limits.ts';
import { Unmodelled, type Warnings, within } from '../messages.ts';
import { members, openRecord, record } from '../records.ts';
import { nearest, unknownName } from '../suggest.ts';
import { stepLength } from '../ucjl/parameters.ts';
import { flag, listOf, name, optional, positive } from '../values.ts';
import { readFuelSupplies } from './fuel-supply.ts';
import { readLoads } from './loads.ts';
import { ModelData } from './model-data.ts';
import { readNetwork } from './network.ts';
import { powerFlowPenalty } from './power-flow.ts';
import { PRICE_KEYS, pricesOf } from './prices.ts';
import { Reserves, requirementShape } from './reserves.ts';
import { readStorage } from './storage.ts';
import { readGenerators } from './units.ts';

const KINDS = [
  'area',
  'zone',
  'bus',
  'load',
  'shunt',
  'generator',
  'storage',
  'branch',
  'dc_branch',
  'interface',
  'contingency',
  'fuel_supply',
];
const LACKING_KINDS = { security_constraint: 'Security constraints on outputs' };

const TIME_KEYS = {
  time_keys: optional(listOf(name)),
  time_indices: optional(listOf(name)),
  time_period_length_minutes: optional(stepLength, 60),
};

const systemShape = (data: ModelData) => ({
  ...TIME_KEYS,
  ...requirementShape(data),
  baseMVA: optional(positive, 100),
  reserve_ramping_constraints: optional(flag, false),
  ...PRICE_KEYS,
});

/** Translates Egret's `ModelData` to the native format, by the rules of its default unit commitment. */
export function translateEgret(document: unknown, warnings: Warnings): unknown {
  const { elements, system: systemKeys } = record({ elements: members, system: members })(document);
  const data = modelDataOf(elements, systemKeys, warnings);
  const system = within('"system"', () => data.record('system', systemShape(data))(systemKeys));
  const prices = pricesOf(system, warnings);
  const reserves = new Reserves(data, system, prices);
  const grid = { ...readLoads(data), ...readNetwork(data, system.baseMVA, prices.contingency) };
  const { generators, firstCurves, burners } = readGenerators(data, reserves);
  const sections = {
    ...grid,
    Generators: generators,
    'Storage units': readStorage(data),
    Reserves: reserves.section,
    'Energy limits': readFuelSupplies(data, burners),
  };
  for (const [kind, feature] of Object.entries(LACKING_KINDS)) {
    data.each(kind, (_, name) => data.unmodelled.add(`${feature} (${kind})`, name));
  }
  for (const kind of data.skippedKinds()) {
    if (nearest(kind, KINDS)) throw new InputError(`"elements": ${unknownName('kind', kind, KINDS)}`);
    warnings.add("Kinds of element that are no part of Egret's commitment were skipped", kind);
  }
  data.unmodelled.refuseAny();
  const mismatch = data.timeKeys ? prices.mismatch : powerFlowPenalty(sections, firstCurves, prices.mismatch, warnings);
  return {
    Parameters: {
      'Time horizon (min)': data.steps * data.stepMinutes,
      'Time step (min)': data.stepMinutes,
      'Power balance penalty ($/MW)': mismatch * data.stepHours,
    },
    ...sections,
  };
}

function modelDataOf(elements: Map<string, unknown>, system: Map<string, unknown>, warnings: Warnings): ModelData {
  const time = within('"system"', () => openRecord(TIME_KEYS)(system));
  const timeKeys = time.time_keys ?? time.time_indices;
  if (timeKeys?.length === 0) throw new InputError('"system": "time_keys" is empty');
  if (time.time_keys && time.time_indices) warnings.add('As in Egret, "time_indices" gave way to "time_keys".');
  const data = new ModelData(elements, timeKeys, time.time_period_length_minutes, warnings, new Unmodelled());
  const count = [...elements.values()].reduce<number>((sum, one) => sum + (one instanceof Map ? one.size : 0), 0);
  refuseAbove(LIMITS.steps, data.steps, 'steps');
  refuseAbove(LIMITS.cells, count * data.steps, 'elements times steps');
  return data;
}
