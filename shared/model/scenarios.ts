/** A region's case and tables, one scenario at a time, for whatever looks across steps. */

import type { Steps } from '../grid/scenarios.ts';
import { horizonOf, scenarioCount } from '../grid/scenarios.ts';
import { cutterOf, elementIn } from '../grid/stack.ts';
import type { Dispatch } from '../resources/dispatch.ts';
import { mapResources } from '../resources/list.ts';
import type { Cut } from '../resources/resource.ts';
import { SCHEDULE_TABLES } from '../resources/schedule-tables.ts';
import type { RegionCase } from './region.ts';

const regions = new WeakMap<RegionCase, RegionCase[]>();
/** The bound and the shadow prices make a new region for each iteration, in which most elements are the same. */
const elements = new WeakMap<object, unknown[]>();

/** Each scenario as a region that has none. */
export function scenariosIn(region: RegionCase): RegionCase[] {
  const { scenarios, sharedSteps, bottlenecks, ...common } = region;
  if (!scenarios) return [region];
  const known = regions.get(region);
  if (known) return known;
  const cuts = scenarios.map((_, s) => cutterOf(scenarios.length, s));
  const partsOf = <E extends object>(element: E, partIn: (cut: Cut, s: number) => E): E[] => {
    const parts = elements.get(element) ?? cuts.map(partIn);
    elements.set(element, parts);
    return parts as E[];
  };
  const all = cuts.map((cut, s) => ({
    ...common,
    ...mapResources(
      region,
      (resource, element) => partsOf(element, (...one) => elementIn(resource, element, ...one))[s],
    ),
    steps: horizonOf(region),
    balancePenalty: cut(region.balancePenalty),
    buses: region.buses.map((bus) => partsOf(bus, (own) => ({ ...bus, loadMw: own(bus.loadMw) }))[s]),
    covers: region.covers.map((one) => ({
      ...one,
      amountMw: cut(one.amountMw),
      shortfallPenalty: cut(one.shortfallPenalty),
    })),
    bottlenecks: bottlenecks?.map((one) => ({
      ...one,
      outletMw: cut(one.outletMw),
      overflowPenalty: cut(one.overflowPenalty),
    })),
  }));
  regions.set(region, all);
  return all;
}

type Rows = Float64Array | Uint8Array;
const blank = <T extends Rows>(like: T, length: number) =>
  (like instanceof Uint8Array ? new Uint8Array(length) : new Float64Array(length)) as T;

/** One scenario's part of a vector that goes step by step. */
export const stepsIn = (all: Steps, vector: Float64Array, s: number): Float64Array =>
  vector.subarray((s * vector.length) / scenarioCount(all), ((s + 1) * vector.length) / scenarioCount(all));

/** One scenario's part of a table that goes element by element, with `width` entries for each step. */
export function rowsIn<T extends Rows>(all: Steps, table: T, s: number, width = 1): T {
  const [count, length] = [scenarioCount(all), width * horizonOf(all)];
  if (count === 1) return table;
  const part = blank(table, table.length / count);
  for (let at = 0; at < part.length; at += length)
    for (let i = 0, from = at * count + s * length; i < length; i++) part[at + i] = table[from + i];
  return part;
}

/** The reverse, from each scenario's part. */
export function joinedRows<T extends Rows>(all: Steps, parts: readonly T[], length = horizonOf(all)): T {
  if (parts.length === 1) return parts[0];
  const table = blank(parts[0], parts[0].length * parts.length);
  parts.forEach((part, s) => {
    for (let at = 0; at < part.length; at += length)
      for (let i = 0, to = at * parts.length + s * length; i < length; i++) table[to + i] = part[at + i];
  });
  return table;
}

/** Vectors that go step by step, end to end. */
export const joinedSteps = (all: Steps, parts: readonly Float64Array[]): Float64Array =>
  joinedRows(all, parts, parts[0].length);

const TABLES = [
  'status',
  'reserveMw',
  ...SCHEDULE_TABLES.flatMap(({ field }) => (field === 'on' ? [] : [field])),
] as const;

/** Its `cost` is still that of all scenarios. */
export function dispatchIn(all: Steps, dispatch: Dispatch, s: number): Dispatch {
  if (!all.scenarios) return dispatch;
  const tables = TABLES.map((field) => [field, rowsIn(all, dispatch[field], s)]);
  return { ...dispatch, ...Object.fromEntries(tables), pointMw: stepsIn(all, dispatch.pointMw, s) };
}

/** Its `cost` is left as the first one's. */
export function joinedDispatch(all: Steps, parts: readonly Dispatch[]): Dispatch {
  if (!all.scenarios) return parts[0];
  const tables = TABLES.map((field) => [
    field,
    joinedRows(
      all,
      parts.map((part) => part[field]),
    ),
  ]);
  return {
    ...parts[0],
    ...Object.fromEntries(tables),
    pointMw: joinedSteps(
      all,
      parts.map(({ pointMw }) => pointMw),
    ),
  };
}
