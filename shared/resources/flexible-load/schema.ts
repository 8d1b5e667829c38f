import { reference, type Schema, series } from '../../formats/ucjl/schema.ts';
import { finite, nonNegative } from '../../formats/values.ts';
import { bidKey, quantityKey, VIRTUAL } from '../virtual.ts';
import type { FlexibleLoad } from './load.ts';

const KEYS = {
  bus: reference('Bus', 'buses'),
  demandMw: series('Demand (MW)', nonNegative, { note: 'Any part of it may be served.' }),
  revenue: series('Revenue ($/MW)', finite),
};

export const schema: Schema<FlexibleLoad, typeof KEYS> = {
  section: 'Price-sensitive loads',
  noun: 'price-sensitive load',
  keys: KEYS,
  toElement: (fields) => fields,
  toFields: (load) => load,
};

const DEC_KEYS = {
  bus: KEYS.bus,
  revenue: bidKey('It is solved and reported as a price-sensitive load.'),
  demandMw: quantityKey,
};

export const virtualSchema: Schema<FlexibleLoad, typeof DEC_KEYS> = {
  ...VIRTUAL,
  type: 'DEC',
  keys: DEC_KEYS,
  toElement: (fields) => ({ ...fields, virtual: true }),
  toFields: (load) => load,
};
