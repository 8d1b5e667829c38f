import { series } from '../formats/ucjl/schema.ts';
import { finite, nonNegative } from '../formats/values.ts';

/** What the schemas of the three types of virtual transaction share. Each is with the resource that models it. */
export const VIRTUAL = {
  section: 'Virtual transactions',
  noun: 'virtual transaction',
  typeRequired: true,
  rare: true,
} as const;

export const quantityKey = series('Maximum quantity (MW)', nonNegative);
export const bidKey = (note: string) => series('Bid price ($/MW)', finite, { note });
