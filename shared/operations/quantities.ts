import { BUS, INTERFACE } from '../formats/ucjl/network.ts';
import { RESERVE } from '../formats/ucjl/reserves.ts';
import type { Schema } from '../formats/ucjl/schema.ts';
import type { Case, ResourceList, Series } from '../grid/case.ts';
import type { Element } from '../resources/element.ts';
import { RESOURCES } from '../resources/list.ts';
import type { Forecastable } from '../resources/resource.ts';

export type ForecastList = ResourceList | 'buses' | 'reserves' | 'interfaces';

/** A series that a forecast may replace, with its place in a case and in a case file. */
export interface Quantity extends Forecastable {
  list: ForecastList;
  noun: string;
  section: string;
  key: string;
}

const placed = (
  list: ForecastList,
  noun: string,
  { section, keys }: Schema<Element>,
  all: readonly Forecastable[] = [],
) => all.map((one): Quantity => ({ ...one, list, noun, section, key: keys[one.field].name }));

export const QUANTITIES: readonly Quantity[] = [
  ...placed('buses', BUS.noun, BUS, [
    { quantity: 'load', field: 'loadMw', prefixes: ['bus', 'load'], mayBeNegative: true, usual: true },
  ]),
  ...RESOURCES.flatMap(({ list, noun, schema, forecasts }) => (schema ? placed(list, noun, schema, forecasts) : [])),
  ...placed('reserves', RESERVE.noun, RESERVE, [
    { quantity: 'reserve', field: 'amountMw', prefixes: ['reserve'], usual: true },
  ]),
  ...placed('interfaces', INTERFACE.noun, INTERFACE, [
    { quantity: 'interface-lower', field: 'lowerMw', prefixes: ['lower'], mayBeNegative: true, atMost: 'upperMw' },
    { quantity: 'interface-upper', field: 'upperMw', prefixes: ['upper'], mayBeNegative: true },
  ]),
];

/** By the name under which forecasts store it. */
export const QUANTITY: Readonly<Record<string, Quantity>> = Object.fromEntries(
  QUANTITIES.map((one) => [one.quantity, one]),
);

export const FORECAST_LISTS = [...new Set(QUANTITIES.map(({ list }) => list))];

export const quantitiesOf = (list: ForecastList): Quantity[] => QUANTITIES.filter((one) => one.list === list);

export const elementsFor = (grid: Case, { list }: Pick<Quantity, 'list'>): readonly Element[] => grid[list];

export const seriesOf = (element: Element, field: string): Series => Reflect.get(element, field);

/** `grid` with each series that can be forecast taken from elsewhere: `pick` finds that series in another case. */
export function withQuantities(grid: Case, take: (pick: (other: Case) => Series) => Series): Case {
  const taken = (list: ForecastList, index: number) =>
    quantitiesOf(list).map(({ field }) => [field, take((other) => seriesOf(other[list][index], field))]);
  const lists = FORECAST_LISTS.map((list) => [
    list,
    grid[list].map((element, index) => ({ ...element, ...Object.fromEntries(taken(list, index)) })),
  ]);
  return { ...grid, ...Object.fromEntries(lists) };
}
