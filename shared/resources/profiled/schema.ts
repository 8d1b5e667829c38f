import { reference, requireRange, type Schema, series } from '../../formats/ucjl/schema.ts';
import { finite } from '../../formats/values.ts';
import { asHolder, OWN_OFFER_KEYS, offerFields } from '../offer-keys.ts';
import { quantityKey, VIRTUAL } from '../virtual.ts';
import type { ProfiledUnit } from './unit.ts';

const KEYS = {
  bus: reference('Bus', 'buses'),
  minMw: series('Minimum power (MW)', finite, { fallback: 0 }),
  maxMw: series('Maximum power (MW)', finite),
  cost: series('Cost ($/MW)', finite),
  ...OWN_OFFER_KEYS,
};

export const schema: Schema<ProfiledUnit, typeof KEYS> = {
  section: 'Generators',
  type: 'Profiled',
  noun: 'unit',
  keys: KEYS,
  toElement(fields, context, warn) {
    requireRange(KEYS, fields, 'minMw', 'maxMw');
    return asHolder(fields, context, warn);
  },
  toFields: (unit) => ({ ...unit, ...offerFields(unit) }),
};

const INC_KEYS = {
  bus: KEYS.bus,
  cost: series('Offer price ($/MW)', finite, { note: 'It is solved and reported as a profiled unit.' }),
  maxMw: quantityKey,
};

export const virtualSchema: Schema<ProfiledUnit, typeof INC_KEYS> = {
  ...VIRTUAL,
  type: 'INC',
  keys: INC_KEYS,
  toElement: (fields, { horizon }) => ({ ...fields, minMw: horizon.constant(0), virtual: true }),
  toFields: (unit) => unit,
};
