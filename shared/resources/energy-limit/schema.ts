import { InputError } from '../../errors.ts';
import { byReference, memberOf } from '../../formats/records.ts';
import { penalty } from '../../formats/ucjl/penalty-key.ts';
import { type Key, maybe, type Reading, requireRange, type Schema, series, single } from '../../formats/ucjl/schema.ts';
import { finite, nonNegative, optional, positive, signedLimit } from '../../formats/values.ts';
import type { EnergyLimit } from './limit.ts';

const SECTION = 'Energy limits';

/** By a unit's name as the case spells it. */
const weights = (name: string, note: string): Key<Map<string, number>> => ({
  name,
  note,
  otherwise: '`{}`',
  reader({ names: { units } }) {
    const read = optional(byReference(units, finite), new Map<number, number>());
    return (value) => new Map([...read(value)].map(([unit, weight]) => [units.names[unit], weight]));
  },
  write: (given) => (given.size > 0 || name === 'Units' ? given : undefined),
});

const KEYS = {
  perMwh: weights('Units', "Maps a thermal or profiled unit's name to what it uses for each MWh."),
  perHourOn: weights('While on', "Maps a thermal unit's name to what it uses for each hour on."),
  minimum: series('Minimum', signedLimit, { fallback: -Infinity, note: 'In each period.' }),
  maximum: series('Maximum', signedLimit, {
    fallback: Infinity,
    note: "Of a list, the mean over a period's steps holds.",
  }),
  periodHours: maybe('Period (h)', positive, {
    otherwise: 'the horizon',
    note: 'A last, partial one has its limits pro rata.',
  }),
  elapsedHours: single('Period elapsed (h)', nonNegative, {
    fallback: 0,
    rare: true,
    note: 'The part of the first period that lies before the first step.',
  }),
  used: single('Used so far', finite, { fallback: 0, rare: true, note: 'In that part.' }),
  penalty: single('Penalty ($)', penalty, {
    fallback: Infinity,
    otherwise: 'hard',
    note: 'For each unit of the sum that is missed.',
  }),
};

function wholeSteps({ name }: { name: string }, hours: number, { horizon }: Reading): number {
  if (Number.isInteger(horizon.stepsIn(hours))) return horizon.stepsIn(hours);
  throw new InputError(`"${name}": ${hours} h is not a whole number of ${horizon.stepMinutes}-minute steps`);
}

export const schema: Schema<EnergyLimit, typeof KEYS> = {
  section: SECTION,
  noun: 'energy limit',
  own: true,
  rare: true,
  keys: KEYS,
  toElement(fields, context, warn) {
    const { perMwh, perHourOn, periodHours, elapsedHours, ...rest } = fields;
    requireRange(KEYS, fields, 'minimum', 'maximum');
    if (rest.minimum.includes(Infinity) || rest.maximum.includes(-Infinity))
      throw new InputError('no use can meet a limit of 1e15 or more on the wrong side');
    if (![...rest.minimum, ...rest.maximum].some(Number.isFinite))
      warn('Energy limits with neither a "Minimum" nor a "Maximum" change nothing');
    const units = [...new Set([...perMwh.keys(), ...perHourOn.keys()])].map((name) => {
      const { bus, isThermal } = context.units[context.names.units.indexOf(name)];
      if (perHourOn.get(name) && !isThermal)
        throw new InputError(
          `"${KEYS.perHourOn.name}": ${JSON.stringify(name)} is a profiled unit, which has no status`,
        );
      return { name, bus, perMwh: perMwh.get(name) ?? 0, perHourOn: perHourOn.get(name) ?? 0 };
    });
    if (units.length === 0) throw new InputError(`"${KEYS.perMwh.name}" names no unit`);
    const periodSteps =
      periodHours === undefined ? context.horizon.steps : wholeSteps(KEYS.periodHours, periodHours, context);
    const elapsedSteps = wholeSteps(KEYS.elapsedHours, elapsedHours, context);
    if (elapsedSteps >= periodSteps) throw new InputError(`"${KEYS.elapsedHours.name}" must be less than the period`);
    return { ...rest, units, periodSteps, elapsedSteps };
  },
  toFields: ({ units, periodSteps, elapsedSteps, ...limit }, { stepMinutes }) => ({
    ...limit,
    perMwh: new Map(units.map(({ name, perMwh }) => [name, perMwh])),
    perHourOn: new Map(units.flatMap(({ name, perHourOn }) => (perHourOn === 0 ? [] : [[name, perHourOn]]))),
    periodHours: (periodSteps * stepMinutes) / 60,
    elapsedHours: (elapsedSteps * stepMinutes) / 60,
  }),
};

export const DAILY_ENERGY_KEY = 'Maximum daily energy (MWh)';

type Section = ReadonlyMap<string, unknown>;

/** The section, with a limit for each thermal unit that has UnitCommitment.jl's key. The unit's own reader refuses a bad value. */
export function withDailyLimits(limits: Section, generators: Section): Section {
  const all = new Map(limits);
  for (const [name, keys] of generators) {
    const mwh = memberOf(keys, DAILY_ENERGY_KEY);
    if (typeof mwh !== 'number' || signedLimit(mwh) === Infinity) continue;
    const own = `${name}, daily energy`;
    if (all.has(own))
      throw new InputError(`"${SECTION}": ${JSON.stringify(own)} is the name that "${DAILY_ENERGY_KEY}" gives`);
    all.set(own, { Units: new Map([[name, 1]]), Maximum: mwh, 'Period (h)': 24 });
  }
  return all;
}
