import type { Series } from '../grid/case.ts';
import type { Program, Variable } from '../model/program.ts';
import type { Market } from './resource.ts';

/** The statuses open to an element in one step, as bits. */
export const OFF = 1;
export const ON = 2;
export const FREE = OFF | ON;

export const mean = (values: Series): number => values.reduce((total, value) => total + value, 0) / values.length;

export const snap = (value: number, to: number, tolerance: number): number =>
  Math.abs(value - to) < tolerance ? to : value;

/** A variable's value, without the solver's noise around 0. */
export const amountOf = (program: Program, variable: Variable, values: Float64Array): number =>
  snap(program.value(variable, values), 0, 1e-9);

export const priceAt = ({ prices, pointCount }: Market, bus: number, step: number): number =>
  prices[step * pointCount + bus];

/** A figure for a message. */
export const figure = (value: number, unit: string): string => `${Number(value.toFixed(3))} ${unit}`;

/** For a resource that stands at one bus. */
export const AT_A_BUS = {
  buses: ({ bus }: { bus: number }) => [bus],
  renumbered: <E extends { bus: number }>(element: E, busAt: (bus: number) => number): E => ({
    ...element,
    bus: busAt(element.bus),
  }),
};

/** The same range, closed to 0 in the steps that are out. */
export function idle<T extends { minMw: Series; maxMw: Series }>(range: T, out: Series<boolean>): T {
  const zeroed = (series: Series) => series.map((mw, step) => (out[step] ? 0 : mw));
  return { ...range, minMw: zeroed(range.minMw), maxMw: zeroed(range.maxMw) };
}

export const lowered = (series: Series, limitMw: Series): Series =>
  series.map((mw, step) => Math.min(mw, limitMw[step]));

/** The same range, up to `limitMw`. */
export const capped = <T extends { minMw: Series; maxMw: Series }>(range: T, limitMw: Series): T => ({
  ...range,
  minMw: lowered(range.minMw, limitMw),
  maxMw: lowered(range.maxMw, limitMw),
});

/** The same element, marked as out in these steps too. */
export const trip = <T extends { tripped?: Series<boolean> }>(element: T, out: Series<boolean>): T => ({
  ...element,
  tripped: out.map((isOut, step) => isOut || (element.tripped?.[step] ?? false)),
});

export const scaled = (series: Series, factor: number): Series => series.map((value) => value * factor);
