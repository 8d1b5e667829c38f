import { type Horizon, initialStatus } from '../../formats/ucjl/horizon.ts';
import {
  compact,
  type Fields,
  type Key,
  maybe,
  orAbsent,
  passedOver,
  type Reading,
  reference,
  type Schema,
  series,
  single,
  type Warn,
} from '../../formats/ucjl/schema.ts';
import { finite, flag, limit, listOf, nonNegative, notModelled, optional } from '../../formats/values.ts';
import type { Series } from '../../grid/case.ts';
import { DAILY_ENERGY_KEY } from '../energy-limit/schema.ts';
import { curvesOf, type Point, startupsOf } from './costs.ts';
import { costPoints, HEAT_RATE_KEYS } from './heat-rate.ts';
import { RESERVE_KEYS, reserveFields, reservesOf } from './reserve-keys.ts';
import type { CostCurve, ThermalUnit } from './unit.ts';

const pointsKey = (name: string, note: string): Key<Point[]> => ({
  name,
  note,
  reader: ({ horizon }) =>
    listOf((value) => (Array.isArray(value) ? horizon.series(finite)(value) : finite(value)), 'point'),
  write: (points) => points.map((point) => (typeof point === 'number' ? point : compact(point))),
});

const fixedStatus: Key<Series<boolean | null>> = {
  ...series('Commitment status', optional(flag, null), {
    fallback: null,
    note: '`true`, `false`, or `null` for free.',
  }),
  write: (statuses) => (statuses.some((status) => status !== null) ? statuses : undefined),
};

const mwLimit = (name: string, note: string) => single(name, limit, { fallback: Infinity, note });

const KEYS = {
  bus: reference('Bus', 'buses'),
  curveMw: pointsKey('Production cost curve (MW)', 'Points from the minimum output to the maximum, each (t).'),
  curveCost: orAbsent(
    pointsKey('Production cost curve ($)', 'The cost at each point, each (t).'),
    'from the heat rate',
  ),
  ...HEAT_RATE_KEYS,
  startupCosts: single('Startup costs ($)', listOf(finite), { fallback: [0], note: 'One for each delay.' }),
  delaysHours: single('Startup delays (h)', listOf(nonNegative), {
    fallback: [1],
    note: 'A start pays for the longest that its time off has reached.',
  }),
  shutdownCost: single('Shutdown cost ($)', finite, { fallback: 0, rare: true, note: 'An outage does not pay it.' }),
  minUpHours: single('Minimum uptime (h)', nonNegative, { fallback: 1 }),
  minDownHours: single('Minimum downtime (h)', nonNegative, { fallback: 1 }),
  rampUpMw: mwLimit('Ramp up limit (MW)', 'On output plus spinning reserve.'),
  rampDownMw: mwLimit('Ramp down limit (MW)', 'On output less down reserve.'),
  startupLimitMw: mwLimit('Startup limit (MW)', 'On output plus spinning reserve, in the step that it starts.'),
  keepsStartupLimit: single('Strict startup limit?', flag, {
    fallback: false,
    own: true,
    rare: true,
    note: 'A limit below the minimum is not raised to it, and bars a start.',
  }),
  shutdownLimitMw: mwLimit('Shutdown limit (MW)', 'On output, in the step before it stops.'),
  initialHours: single('Initial status (h)', initialStatus, { note: 'Positive for on, and negative for off.' }),
  initialMw: single('Initial power (MW)', finite),
  anyInitialMw: single('Any initial power?', flag, {
    fallback: false,
    own: true,
    rare: true,
    note: 'If it begins on, no ramp or shutdown limit binds the first step.',
  }),
  mustRun: series('Must run?', flag, { fallback: false }),
  fixedStatus,
  ...RESERVE_KEYS,
  dailyEnergy: maybe(DAILY_ENERGY_KEY, limit, { note: 'Read as an energy limit named `NAME, daily energy`.' }),
  dailyStarts: passedOver('Maximum daily starts', notModelled('daily start limits')),
};

type Given = Fields<typeof KEYS>;

export const schema: Schema<ThermalUnit, typeof KEYS> = {
  section: 'Generators',
  type: 'Thermal',
  noun: 'unit',
  keys: KEYS,
  toElement,
  toFields(unit, grid) {
    const hours = (steps: number) => (steps * grid.stepMinutes) / 60;
    return {
      ...unit,
      curveMw: curvePoints(unit.curve, 'mw'),
      curveCost: curvePoints(unit.curve, 'cost'),
      startupCosts: unit.startups.map(({ cost }) => cost),
      delaysHours: unit.startups.map(({ delaySteps }) => hours(delaySteps)),
      keepsStartupLimit: unit.curve.some(({ mw }) => mw[0] > unit.startupLimitMw),
      minUpHours: hours(unit.minUpSteps),
      minDownHours: hours(unit.minDownSteps),
      initialHours: hours(unit.initialSteps),
      ...reserveFields(unit),
    };
  },
};

function toElement(given: Given, context: Reading, warn: Warn): Omit<ThermalUnit, 'name'> {
  const { horizon } = context;
  return {
    bus: given.bus,
    curve: curvesOf(given.curveMw, costPoints(given, horizon), horizon, warn),
    startups: startupsOf(given.delaysHours, given.startupCosts, horizon, warn),
    shutdownCost: given.shutdownCost,
    minUpSteps: minimumSteps(given.minUpHours, horizon, warn),
    minDownSteps: minimumSteps(given.minDownHours, horizon, warn),
    rampUpMw: given.rampUpMw,
    rampDownMw: given.rampDownMw,
    startupLimitMw: startupLimit(given, warn),
    shutdownLimitMw: given.shutdownLimitMw,
    ...initialState(given, horizon, warn),
    mustRun: given.mustRun,
    fixedStatus: given.fixedStatus,
    ...reservesOf(given, context, warn),
  };
}

function minimumSteps(hours: number, horizon: Horizon, warn: Warn): number {
  const steps = Math.max(1, horizon.stepsIn(hours));
  if (!Number.isInteger(steps)) warn('Minimum times were rounded up to whole steps');
  return Math.ceil(steps);
}

function startupLimit({ curveMw, startupLimitMw, keepsStartupLimit }: Given, warn: Warn): number {
  if (keepsStartupLimit) return startupLimitMw;
  const minimumMw = Math.max(...[curveMw[0]].flat());
  if (startupLimitMw < minimumMw) warn('Start-up limits below the minimum output were raised to it');
  return Math.max(startupLimitMw, minimumMw);
}

function initialState({ initialHours: hours, initialMw: mw, anyInitialMw }: Given, horizon: Horizon, warn: Warn) {
  const steps = horizon.stepsIn(Math.abs(hours));
  if (!Number.isInteger(steps)) warn('Initial statuses were rounded down to whole steps, and to at least one');
  if (hours < 0 && mw !== 0) warn('Units that are initially off had their initial power set to 0');
  return {
    initialSteps: Math.sign(hours) * Math.max(1, Math.floor(steps)),
    initialMw: hours > 0 ? mw : 0,
    ...(hours > 0 && anyInitialMw && { anyInitialMw }),
  };
}

/** Every step needs the same number of points, so a shorter curve repeats its last. */
export function curvePoints(curves: Series<CostCurve>, axis: keyof CostCurve): Series[] {
  const length = Math.max(...curves.map((curve) => curve.mw.length));
  return Array.from({ length }, (_, point) => curves.map((curve) => curve[axis][point] ?? curve[axis].at(-1)));
}
