import { orAbsent, reference, requireRange, type Schema, series, single } from '../../formats/ucjl/schema.ts';
import { finite, flag, limit, nonNegative, numberWhere } from '../../formats/values.ts';
import { asHolder, OWN_OFFER_KEYS, offerFields } from '../offer-keys.ts';
import type { StorageUnit } from './unit.ts';

const efficiency = numberWhere('a fraction above 0, up to 1', (share) => share > 0 && share <= 1);
const fraction = numberWhere('a fraction from 0 to 1', (share) => share >= 0 && share <= 1);

const KEYS = {
  bus: reference('Bus', 'buses'),
  minLevelMwh: series('Minimum level (MWh)', nonNegative, { fallback: 0 }),
  maxLevelMwh: series('Maximum level (MWh)', nonNegative),
  lastMinLevelMwh: single('Last period minimum level (MWh)', nonNegative, { fallback: 0, rare: true }),
  lastMaxLevelMwh: single('Last period maximum level (MWh)', limit, { fallback: Infinity }),
  initialLevelMwh: orAbsent(single('Initial level (MWh)', nonNegative), '0; if cyclic, midway between its limits'),
  cyclic: single('Cyclic?', flag, {
    fallback: false,
    own: true,
    rare: true,
    note: 'The level before the first step is free, and equals the last.',
  }),
  lossFactor: series('Loss factor', fraction, { fallback: 0, note: 'The share of the level that a step loses.' }),
  inflowMw: series('Inflow (MW)', nonNegative, {
    fallback: 0,
    own: true,
    rare: true,
    note: 'Adds to the level. Any part of it may be spilled, for free.',
  }),
  allowSimultaneous: series('Allow simultaneous charging and discharging', flag, { fallback: true }),
  minInMw: series('Minimum charge rate (MW)', nonNegative, { fallback: 0, note: 'While it charges.' }),
  maxInMw: series('Maximum charge rate (MW)', nonNegative),
  inCost: series('Charge cost ($/MW)', finite),
  inEfficiency: series('Charge efficiency', efficiency, { fallback: 1 }),
  minOutMw: series('Minimum discharge rate (MW)', nonNegative, { fallback: 0, note: 'While it discharges.' }),
  maxOutMw: series('Maximum discharge rate (MW)', nonNegative),
  outCost: series('Discharge cost ($/MW)', finite),
  outEfficiency: series('Discharge efficiency', efficiency, { fallback: 1 }),
  ...OWN_OFFER_KEYS,
};

export const schema: Schema<StorageUnit, typeof KEYS> = {
  section: 'Storage units',
  noun: 'storage unit',
  keys: KEYS,
  toElement(given, context, warn) {
    const fields = asHolder(given, context, warn);
    requireRange(KEYS, fields, 'minLevelMwh', 'maxLevelMwh');
    requireRange(KEYS, fields, 'minInMw', 'maxInMw');
    requireRange(KEYS, fields, 'minOutMw', 'maxOutMw');
    const { minInMw, maxInMw, inCost, inEfficiency, minOutMw, maxOutMw, outCost, outEfficiency, ...unit } = fields;
    const lowMwh = Math.max(unit.minLevelMwh.at(-1) ?? 0, unit.lastMinLevelMwh);
    const highMwh = Math.min(unit.maxLevelMwh.at(-1) ?? 0, unit.lastMaxLevelMwh);
    // A cycle starts where it ends, so within the limits of the last step.
    const cycleStartMwh = Math.min(Math.max(unit.initialLevelMwh ?? (lowMwh + highMwh) / 2, lowMwh), highMwh);
    return {
      ...unit,
      initialLevelMwh: unit.cyclic ? cycleStartMwh : (unit.initialLevelMwh ?? 0),
      charge: { minMw: minInMw, maxMw: maxInMw, cost: inCost, efficiency: inEfficiency },
      discharge: { minMw: minOutMw, maxMw: maxOutMw, cost: outCost, efficiency: outEfficiency },
    };
  },
  toFields: ({ charge, discharge, ...unit }) => ({
    ...unit,
    ...offerFields(unit),
    minInMw: charge.minMw,
    maxInMw: charge.maxMw,
    inCost: charge.cost,
    inEfficiency: charge.efficiency,
    minOutMw: discharge.minMw,
    maxOutMw: discharge.maxMw,
    outCost: discharge.cost,
    outEfficiency: discharge.efficiency,
  }),
};
