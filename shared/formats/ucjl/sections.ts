import type { Case } from '../../grid/case.ts';
import type { Element } from '../../resources/element.ts';
import { elementsOf, RESOURCES } from '../../resources/list.ts';
import { BUS, CONTINGENCY, INTERFACE, LINE, linesWithCurves } from './network.ts';
import { RESERVE } from './reserves.ts';
import type { Schema } from './schema.ts';

interface Listed {
  schema: Schema<Element>;
  /** The elements of a case that are written by it. */
  elementsIn(grid: Case): readonly Element[];
}

const LISTED: Listed[] = [
  { schema: BUS, elementsIn: ({ buses }) => buses },
  ...RESOURCES.flatMap(({ schema, list }) =>
    schema
      ? [{ schema, elementsIn: (grid: Case) => elementsOf(grid, { list }).filter(({ virtual }) => !virtual) }]
      : [],
  ),
  { schema: LINE, elementsIn: linesWithCurves },
  { schema: CONTINGENCY, elementsIn: ({ contingencies }) => contingencies },
  { schema: INTERFACE, elementsIn: ({ interfaces }) => interfaces },
  { schema: RESERVE, elementsIn: ({ reserves }) => reserves },
  ...RESOURCES.flatMap(({ virtualSchema, list }) =>
    virtualSchema
      ? [{ schema: virtualSchema, elementsIn: (grid: Case) => elementsOf(grid, { list }).filter((one) => one.virtual) }]
      : [],
  ),
];

/** Every section that maps names to elements, in a written file's order, with the types of element that it holds. */
export const SECTIONS: ReadonlyMap<string, Listed[]> = new Map(
  LISTED.map(({ schema: { section } }) => [section, LISTED.filter(({ schema }) => schema.section === section)]),
);
