import { InputError } from '../../errors.ts';
import type { ThermalUnit } from '../../grid/case.ts';
import { NameIndex } from '../names.ts';
import { type RecordOf, record } from '../records.ts';
import {
  anything,
  finite,
  flag,
  limit,
  listOf,
  nonNegative,
  notModelled,
  numberWhere,
  optional,
  referenceTo,
} from '../values.ts';
import type { Context } from './context.ts';
import { curvesOf, startupsOf } from './costs.ts';
import type { Horizon } from './horizon.ts';
import type { Reserves } from './reserves.ts';

export const initialStatus = numberWhere('the hours on (positive) or off (negative)', (hours) => Math.abs(hours) > 0);

const pointReader = (horizon: Horizon) => (value: unknown) =>
  Array.isArray(value) ? horizon.series(finite)(value) : finite(value);

const steadyFlag = (horizon: Horizon) => (value: unknown) => {
  const flags = horizon.series(flag)(value);
  if (flags.includes(!flags[0])) throw new InputError('eligibility that changes by step is not modelled');
  return flags[0];
};

const shapeOf = ({ horizon, bus }: Context, { reserves }: Reserves) => ({
  Type: anything,
  Bus: bus,
  'Production cost curve (MW)': listOf(pointReader(horizon), 'point'),
  'Production cost curve ($)': listOf(pointReader(horizon), 'point'),
  'Startup costs ($)': optional(listOf(finite), [0]),
  'Startup delays (h)': optional(listOf(nonNegative), [1]),
  'Minimum uptime (h)': optional(nonNegative, 1),
  'Minimum downtime (h)': optional(nonNegative, 1),
  'Ramp up limit (MW)': optional(limit, Infinity),
  'Ramp down limit (MW)': optional(limit, Infinity),
  'Startup limit (MW)': optional(limit, Infinity),
  'Shutdown limit (MW)': optional(limit, Infinity),
  'Initial status (h)': initialStatus,
  'Initial power (MW)': finite,
  'Must run?': horizon.series(flag, false),
  'Commitment status': horizon.series(optional(flag, null), null),
  'Reserve eligibility': optional(listOf(referenceTo(NameIndex.of('reserve', reserves)))),
  'Provides spinning reserves?': optional(steadyFlag(horizon)),
  // Version 0.2 has these flags, but no way to ask for such a reserve that is not refused.
  'Provides non-spinning reserves?': horizon.series(flag, false),
  'Provides flexible capacity?': horizon.series(flag, false),
  'Maximum daily energy (MWh)': notModelled('daily energy limits'),
  'Maximum daily starts': notModelled('daily start limits'),
});

type Keys = RecordOf<ReturnType<typeof shapeOf>>;
type Warn = (message: string) => void;

export function thermalReader(context: Context, reserves: Reserves): (value: unknown, name: string) => ThermalUnit {
  const { horizon, warnings } = context;
  const readKeys = record(shapeOf(context, reserves));
  return (value, name) => {
    const keys = readKeys(value);
    const warn = (message: string) => warnings.add(message, name);
    return {
      name,
      bus: keys.Bus,
      curve: curvesOf(keys['Production cost curve (MW)'], keys['Production cost curve ($)'], horizon, warn),
      startups: startupsOf(keys['Startup delays (h)'], keys['Startup costs ($)'], horizon, warn),
      minUpSteps: minimumSteps(keys['Minimum uptime (h)'], horizon, warn),
      minDownSteps: minimumSteps(keys['Minimum downtime (h)'], horizon, warn),
      rampUpMw: keys['Ramp up limit (MW)'],
      rampDownMw: keys['Ramp down limit (MW)'],
      startupLimitMw: startupLimit(keys, warn),
      shutdownLimitMw: keys['Shutdown limit (MW)'],
      ...initialState(keys, horizon, warn),
      mustRun: keys['Must run?'],
      fixedStatus: keys['Commitment status'],
      reserves: eligibility(keys, reserves, warn),
    };
  };
}

function minimumSteps(hours: number, horizon: Horizon, warn: Warn): number {
  const steps = Math.max(1, horizon.stepsIn(hours));
  if (!Number.isInteger(steps)) warn('Minimum times were rounded up to whole steps');
  return Math.ceil(steps);
}

function startupLimit(keys: Keys, warn: Warn): number {
  const minimumMw = Math.max(...[keys['Production cost curve (MW)'][0]].flat());
  if (keys['Startup limit (MW)'] < minimumMw) warn('Start-up limits below the minimum output were raised to it');
  return Math.max(keys['Startup limit (MW)'], minimumMw);
}

function initialState(keys: Keys, horizon: Horizon, warn: Warn) {
  const { 'Initial status (h)': hours, 'Initial power (MW)': mw } = keys;
  const steps = horizon.stepsIn(Math.abs(hours));
  if (!Number.isInteger(steps)) warn('Initial statuses were rounded down to whole steps, and to at least one');
  if (hours < 0 && mw !== 0) warn('Units that are initially off had their initial power set to 0');
  return { initialSteps: Math.sign(hours) * Math.max(1, Math.floor(steps)), initialMw: hours > 0 ? mw : 0 };
}

function eligibility(keys: Keys, { reserves, openToAll }: Reserves, warn: Warn): number[] {
  const provides = keys['Provides spinning reserves?'];
  const held = [...new Set(keys['Reserve eligibility'] ?? (openToAll && provides !== false ? [0] : []))];
  if (reserves.length > 0 && provides !== undefined && provides !== held.length > 0) {
    warn('"Provides spinning reserves?" gave way to "Reserve eligibility", which is empty unless given');
  }
  return held;
}
