import { byReference } from '../formats/records.ts';
import { compact, type Fields, type Key, type Reading, type Warn } from '../formats/ucjl/schema.ts';
import { finite, limit, listOf, optional, type Reader, referenceTo } from '../formats/values.ts';
import type { Series } from '../grid/series.ts';
import type { Holder, ReserveOffer } from './holder.ts';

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

/** The keys of any holder of reserve. */
export const OFFER_KEYS = {
  eligible,
  reserveCost: byReserve('Reserve cost ($/MW)', finite, 0),
  reserveLimitMw: byReserve('Reserve limit (MW)', limit, Infinity),
};

/** UnitCommitment.jl lets only thermal units hold reserve. */
export const OWN_OFFER_KEYS = { ...OFFER_KEYS, eligible: { ...eligible, own: true as const } };

type Given = Fields<typeof OFFER_KEYS>;

/** Its offers for these reserves, unless all are free and have no limit. */
export function offersOf(
  { reserveCost, reserveLimitMw }: Omit<Given, 'eligible'>,
  reserves: readonly number[],
  { horizon }: Reading,
  warn: Warn,
): Pick<Holder, 'offers'> {
  const offered = [...reserveCost.keys(), ...reserveLimitMw.keys()];
  if (offered.some((reserve) => !reserves.includes(reserve))) {
    warn('A cost or limit changes nothing for a reserve that is not in the "Reserve eligibility"');
  }
  if (!offered.some((reserve) => reserves.includes(reserve))) return {};
  const offers = reserves.map((reserve) => ({
    cost: reserveCost.get(reserve) ?? horizon.constant(0),
    limitMw: reserveLimitMw.get(reserve) ?? horizon.constant(Infinity),
  }));
  return { offers };
}

/** The fields of a profiled unit or a store, with these keys as a `Holder` has them. */
export function asHolder<F extends Given>(fields: F, context: Reading, warn: Warn) {
  const { eligible: given, reserveCost, reserveLimitMw, ...rest } = fields;
  const reserves = [...new Set(given)];
  return { ...rest, ...(reserves.length > 0 && { reserves }), ...offersOf(fields, reserves, context, warn) };
}

export function offerFields({ reserves, offers = [] }: Pick<Holder, 'reserves' | 'offers'>): Partial<Given> {
  const mapOf = (term: keyof ReserveOffer) =>
    new Map(reserves?.flatMap((k, at) => (offers[at] ? [[k, offers[at][term]]] : [])));
  return { eligible: reserves, reserveCost: mapOf('cost'), reserveLimitMw: mapOf('limitMw') };
}
