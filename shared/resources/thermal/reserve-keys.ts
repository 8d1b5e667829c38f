import { InputError } from '../../errors.ts';
import { byReference } from '../../formats/records.ts';
import { compact, type Fields, type Key, type Reading, series, single, type Warn } from '../../formats/ucjl/schema.ts';
import { finite, flag, limit, listOf, nonNegative, optional, type Reader, referenceTo } from '../../formats/values.ts';
import type { ReserveKind, Series } from '../../grid/case.ts';
import type { ReserveOffer, ThermalUnit } from './unit.ts';

const eligible: Key<readonly number[] | undefined> = {
  name: 'Reserve eligibility',
  otherwise: '`[]`',
  note: 'The names of the reserves that it may hold.',
  reader: ({ names }) => optional(listOf(referenceTo(names.reserves))),
  write: (reserves, grid) => reserves?.map((reserve) => grid.reserves[reserve].name),
};

/** Maps a reserve's name to a value. A reserve that is left out has `fallback`. */
const byReserve = (name: string, read: Reader<number>, fallback: number): Key<Map<number, Series>> => ({
  name,
  own: true,
  fallback,
  note: "Maps a reserve's name to a value (t).",
  reader: ({ names, horizon }) => optional(byReference(names.reserves, horizon.series(read, fallback)), new Map()),
  write(values, grid) {
    const given = [...values].filter(([, own]) => own.some((value) => value !== fallback));
    return given.length > 0 ? new Map(given.map(([at, own]) => [grid.reserves[at].name, compact(own)])) : undefined;
  },
});

const providesSpinning: Key<boolean | undefined> = {
  name: 'Provides spinning reserves?',
  unlisted: true,
  reader: ({ horizon }) =>
    optional((value) => {
      const flags = horizon.series(flag)(value);
      if (flags.includes(!flags[0])) throw new InputError('eligibility that changes by step is not modelled');
      return flags[0];
    }),
  write: () => undefined,
};

/** A thermal unit's keys about reserves. The flags are those of version 0.2. */
export const RESERVE_KEYS = {
  eligible,
  nonSpinningMw: single('Non-spinning reserve capacity (MW)', nonNegative, {
    fallback: 0,
    rare: true,
    note: 'The most that it holds while off, over all non-spinning reserves.',
  }),
  reserveCost: byReserve('Reserve cost ($/MW)', finite, 0),
  reserveLimitMw: byReserve('Reserve limit (MW)', limit, Infinity),
  providesSpinning,
  providesNonSpinning: series('Provides non-spinning reserves?', flag, { fallback: false, unlisted: true }),
  // There is no way to ask for such a reserve that is not refused.
  providesFlexible: series('Provides flexible capacity?', flag, { fallback: false, unlisted: true }),
};

type Given = Fields<typeof RESERVE_KEYS>;
type Held = Pick<ThermalUnit, 'reserves' | 'offers' | 'nonSpinningMw'>;

export function reservesOf(given: Given, context: Reading, warn: Warn): Held {
  const { reserveCost, reserveLimitMw, nonSpinningMw } = given;
  const reserves = eligibility(given, context, warn);
  const offered = [...reserveCost.keys(), ...reserveLimitMw.keys()];
  if (offered.some((reserve) => !reserves.includes(reserve))) {
    warn('A cost or limit changes nothing for a reserve that is not in the "Reserve eligibility"');
  }
  if (!offered.some((reserve) => reserves.includes(reserve))) return { reserves, nonSpinningMw };
  const offers = reserves.map((reserve) => ({
    cost: reserveCost.get(reserve) ?? context.horizon.constant(0),
    limitMw: reserveLimitMw.get(reserve) ?? context.horizon.constant(Infinity),
  }));
  return { reserves, nonSpinningMw, offers };
}

function eligibility(given: Given, { reserves, reserveOpenToAll }: Reading, warn: Warn): number[] {
  const held = [...new Set(given.eligible ?? (reserveOpenToAll && given.providesSpinning !== false ? [0] : []))];
  const flags: [ReserveKind, boolean | undefined][] = [
    ['spinning', given.providesSpinning],
    ['non-spinning', given.providesNonSpinning.includes(true) || undefined],
  ];
  for (const [kind, provides] of flags) {
    if (provides === undefined || !reserves.some((reserve) => reserve.kind === kind)) continue;
    if (provides === held.some((reserve) => reserves[reserve].kind === kind)) continue;
    warn(`"Provides ${kind} reserves?" gave way to "Reserve eligibility", which is empty unless given`);
  }
  return held;
}

export function reserveFields({ reserves, offers = [] }: Held): Partial<Given> {
  const mapOf = (term: keyof ReserveOffer) => new Map(offers.map((offer, at) => [reserves[at], offer[term]]));
  return { eligible: reserves, reserveCost: mapOf('cost'), reserveLimitMw: mapOf('limitMw') };
}
