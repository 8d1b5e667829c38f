/** Lays the cases of several scenarios end to end as one, and takes them apart again. */

import type { Element } from '../resources/element.ts';
import { RESOURCES } from '../resources/list.ts';
import type { Cut, Resource } from '../resources/resource.ts';
import { productionCost } from '../resources/thermal/earnings.ts';
import type { Case, CostCurve, Series } from './case.ts';
import type { Steps } from './scenarios.ts';
import { expected, horizonOf, partOf, scenarioMessages, stepsOf, warningsIn } from './scenarios.ts';
import { mapSeries } from './series-map.ts';

/** Tells a series from any other list, while the elements of several cases are zipped. */
class Marked {
  constructor(readonly series: Series<unknown>) {}
}

/** Makes one series of each scenario's. */
type Join = (rows: Series<unknown>[]) => Series<unknown>;
type Fields = Record<string, unknown>;

/** By its name: what a series that an element may lack then is. */
const ABSENT: Fields = { tripped: false, cost: 0, limitMw: Infinity, minMw: -Infinity, maxMw: Infinity };

const hasSeries = (value: unknown): boolean =>
  value instanceof Marked || (typeof value === 'object' && value !== null && Object.values(value).some(hasSeries));

const isSame = (a: unknown, b: unknown) =>
  a === b || (typeof a === 'object' && JSON.stringify(a) === JSON.stringify(b));

function zipped(parts: unknown[], key: string, join: Join): unknown {
  const sample = parts.find((part) => part !== undefined);
  if (sample instanceof Marked)
    return join(parts.map((part) => (part instanceof Marked ? part.series : sample.series.map(() => ABSENT[key]))));
  const member = (at: string) =>
    zipped(
      parts.map((part) => (part as Fields | undefined)?.[at]),
      at,
      join,
    );
  const keys = Object.keys(sample as object);
  return Array.isArray(sample) ? keys.map(member) : Object.fromEntries(keys.map((at) => [at, member(at)]));
}

function zippedElement(parts: Fields[], join: Join): Fields {
  const element = { ...parts[0] };
  const byScenario = parts.map((): Fields => ({}));
  for (const key of new Set(parts.flatMap((part) => Object.keys(part)))) {
    const values = parts.map((part) => part[key]);
    if (values.some(hasSeries)) element[key] = zipped(values, key, join);
    else for (const [s, value] of values.entries()) if (!isSame(value, values[0])) byScenario[s][key] = value;
  }
  return { ...element, byScenario };
}

/** Every list of a case whose elements have series. */
export const SERIES_LISTS = [...RESOURCES.map(({ list }) => list), 'buses', 'lines', 'interfaces', 'reserves'] as const;

/** The cases must have the same steps, and the same elements in the same order. */
function zippedCases(cases: readonly Case[], join: Join): Case {
  // Series that were shared stay shared, which keeps a large grid's line limits small.
  const known = new Map<Series<unknown>, { rows: Series<unknown>[]; joined: Series<unknown> }>();
  const joinOnce: Join = (rows) => {
    const last = known.get(rows[0]);
    if (last?.rows.every((row, s) => row === rows[s])) return last.joined;
    const joined = join(rows);
    known.set(rows[0], { rows, joined });
    return joined;
  };
  const marked = cases.map((one) => mapSeries(one, ((series: Series) => new Marked(series)) as unknown as Cut, 0));
  const lists = SERIES_LISTS.map((list) => [
    list,
    marked[0][list].map((_, at) =>
      zippedElement(
        marked.map((one) => one[list][at] as unknown as Fields),
        joinOnce,
      ),
    ),
  ]);
  const joined = (pick: (one: Case) => Series) => joinOnce(cases.map(pick)) as Series;
  const table = (key: keyof NonNullable<Case['outside']>) =>
    cases[0].outside?.[key].map((_, at) => joined(({ outside }) => outside?.[key][at] ?? []));
  return {
    ...cases[0],
    ...Object.fromEntries(lists),
    balancePenalty: joined(({ balancePenalty }) => balancePenalty),
    ...(cases.some(({ costHours }) => costHours) && {
      costHours: joined((one) => one.costHours ?? one.balancePenalty.map(() => one.stepMinutes / 60)),
    }),
    ...(cases[0].outside && { outside: { exportMw: table('exportMw'), overflowMw: table('overflowMw') } }),
  };
}

/** One case of these, which are by scenario. */
export function stacked(cases: readonly Case[], { scenarios, sharedSteps }: Omit<Steps, 'steps'>): Case {
  if (!scenarios) return cases[0];
  return {
    ...zippedCases(cases, (rows) => rows[0].concat(...rows.slice(1))),
    ...stepsOf({ steps: cases[0].steps * cases.length, scenarios, sharedSteps }),
    warnings: scenarioMessages(
      scenarios,
      cases.map(({ warnings }) => warnings),
    ),
  };
}

/** Gives a scenario's part of each series. */
export function cutterOf(count: number, s: number): Cut {
  const known = new Map<Series<unknown>, Series<unknown>>();
  return <T>(series: Series<T>) => {
    const part = known.get(series) ?? partOf(series, count, s);
    known.set(series, part);
    return part as Series<T>;
  };
}

const asIn = <E extends object>({ byScenario, ...element }: E & Pick<Element, 'byScenario'>, s: number) =>
  ({ ...element, ...byScenario?.[s] }) as E;

/** An element of a resource as it is in one scenario. */
export const elementIn = (resource: Resource, element: Element, cut: Cut, s: number): Element =>
  resource.window(asIn(element, s), cut, 0);

/** One scenario as an ordinary case. A case that has none is its own. */
export function scenarioCase(grid: Case, s: number): Case {
  const { scenarios, sharedSteps, outside, ...rest } = grid;
  if (!scenarios) return grid;
  const cut = cutterOf(scenarios.length, s);
  const lists = SERIES_LISTS.map((list) => [list, grid[list].map((element) => asIn(element, s))]);
  return {
    ...mapSeries({ ...rest, ...Object.fromEntries(lists) }, cut, 0),
    steps: horizonOf(grid),
    warnings: warningsIn(scenarios, grid.warnings, s),
    ...(outside && { outside: { exportMw: outside.exportMw.map(cut), overflowMw: outside.overflowMw.map(cut) } }),
  };
}

export const scenarioCases = (grid: Case): Case[] => grid.scenarios?.map((_, s) => scenarioCase(grid, s)) ?? [grid];

/** For a change that looks across steps. */
export const inEachScenario = (grid: Case, change: (one: Case, s: number) => Case): Case =>
  stacked(scenarioCases(grid).map(change), grid);

/** The case in each of these scenarios, or in none. Its mean stands in for one that it lacks. */
export function casesOn(grid: Case, { scenarios }: Pick<Steps, 'scenarios'>): Case[] {
  const own = scenarios?.map(({ name }) => grid.scenarios?.findIndex((one) => one.name === name) ?? -1) ?? [-1];
  const mean = own.includes(-1) ? meanCase(grid) : grid;
  return own.map((s) => (s < 0 ? mean : scenarioCase(grid, s)));
}

/** The mean forecast: every figure is the mean of the scenarios', by weight. */
export function meanCase(grid: Case): Case {
  const { scenarios } = grid;
  if (!scenarios) return grid;
  const zip = zippedCases(scenarioCases(grid), (rows) =>
    rows[0].map((_, t) =>
      meanOf(
        grid,
        rows.map((row) => row[t]),
      ),
    ),
  );
  const withMeans = ({ byScenario = [], ...element }: Element & Fields) => {
    for (const key of new Set(byScenario.flatMap((own) => Object.keys(own))))
      element[key] = meanOf(
        grid,
        byScenario.map((own) => Reflect.get(own, key) ?? element[key]),
      );
    return element;
  };
  const lists = SERIES_LISTS.map((list) => [list, (zip[list] as unknown as (Element & Fields)[]).map(withMeans)]);
  return { ...zip, ...Object.fromEntries(lists) };
}

/** The case with its first steps shared. Where the scenarios differ in those, they all get the mean. */
export function withSharedSteps(grid: Case, sharedSteps: number): Case {
  if (!grid.scenarios) return grid;
  const steps = horizonOf(grid);
  const share = ((series: Series<unknown>) =>
    series.map((value, t) =>
      t % steps < sharedSteps
        ? meanOf(
            grid,
            series.filter((_, other) => other % steps === t % steps),
          )
        : value,
    )) as Cut;
  return { ...(firstDoubt(grid, sharedSteps) ? mapSeries(grid, share, 0) : grid), sharedSteps };
}

/** The name of an element that is not the same in every scenario in so many first steps, if there is one. */
export function firstDoubt(grid: Case, firstSteps: number): string | undefined {
  const steps = horizonOf(grid);
  const mark = ((series: Series<unknown>) =>
    series.some((value, t) => t % steps < firstSteps && !isSame(value, series[t % steps]))
      ? new Marked(series)
      : undefined) as unknown as Cut;
  const marked = mapSeries(grid, mark, 0);
  const element = SERIES_LISTS.flatMap((list): readonly Element[] => marked[list]).find(hasSeries);
  return element?.name ?? (hasSeries(marked.balancePenalty) ? 'Power balance penalty ($/MW)' : undefined);
}

/** Of numbers or of cost curves. Anything else is the first scenario's. */
function meanOf(all: Steps, values: unknown[]): unknown {
  const [first] = values;
  if (typeof first === 'number') return expected(all, values as number[])[0];
  if (typeof first !== 'object' || !first || !('mw' in first) || values.every((value) => isSame(value, first)))
    return first;
  const curves = values as CostCurve[];
  // The curves are read at the same shares of their ranges, so the mean is convex too.
  const spanOf = ({ mw }: CostCurve) => mw[mw.length - 1] - mw[0];
  const shares = curves.flatMap((curve) =>
    curve.mw.map((mw) => Number(((mw - curve.mw[0]) / spanOf(curve) || 0).toFixed(9))),
  );
  const points = [...new Set(shares)]
    .sort((a, b) => a - b)
    .map((share) => curves.map((curve) => curve.mw[0] + share * spanOf(curve)));
  return {
    mw: points.map((mw) => expected(all, mw)[0]),
    cost: points.map(
      (mw) =>
        expected(
          all,
          curves.map((curve, s) => productionCost(curve, mw[s])),
        )[0],
    ),
  };
}
