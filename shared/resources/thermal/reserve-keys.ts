import { InputError } from '../../errors.ts';
import {
  type Fields,
  type Key,
  type Reading,
  requireRange,
  series,
  single,
  type Warn,
} from '../../formats/ucjl/schema.ts';
import { flag, nonNegative, optional, type Reader, signedLimit } from '../../formats/values.ts';
import type { ReserveKind } from '../../grid/case.ts';
import { OFFER_KEYS, offerFields, offersOf } from '../offer-keys.ts';
import type { ThermalUnit } from './unit.ts';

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

const regulationKey = (name: string, read: Reader<number>, fallback: number, note: string) =>
  series(name, read, { fallback, note, own: true, rare: true });

/** A thermal unit's keys about reserves. The flags are those of version 0.2. */
export const RESERVE_KEYS = {
  eligible: OFFER_KEYS.eligible,
  nonSpinningMw: single('Non-spinning reserve capacity (MW)', nonNegative, {
    fallback: 0,
    rare: true,
    note: 'The most that it holds while off, over all non-spinning reserves.',
  }),
  reserveCost: OFFER_KEYS.reserveCost,
  reserveLimitMw: OFFER_KEYS.reserveLimitMw,
  regulationMinMw: regulationKey(
    'Regulation minimum (MW)',
    signedLimit,
    -Infinity,
    'While it holds any regulation: on output less down reserve.',
  ),
  regulationMaxMw: regulationKey(
    'Regulation maximum (MW)',
    signedLimit,
    Infinity,
    'Likewise, on output plus spinning reserve.',
  ),
  regulationCost: regulationKey(
    'Regulation cost ($)',
    nonNegative,
    0,
    'Paid in each step in which it holds any regulation.',
  ),
  providesSpinning,
  providesNonSpinning: series('Provides non-spinning reserves?', flag, { fallback: false, unlisted: true }),
  // There is no way to ask for such a reserve that is not refused.
  providesFlexible: series('Provides flexible capacity?', flag, { fallback: false, unlisted: true }),
};

type Given = Fields<typeof RESERVE_KEYS>;
type Held = Pick<ThermalUnit, 'reserves' | 'offers' | 'nonSpinningMw' | 'regulation'>;

export function reservesOf(given: Given, context: Reading, warn: Warn): Held {
  const reserves = eligibility(given, context, warn);
  const regulates = reserves.some((reserve) => context.reserves[reserve].isRegulation);
  return {
    reserves,
    nonSpinningMw: given.nonSpinningMw,
    ...offersOf(given, reserves, context, warn),
    ...regulationOf(given, regulates, warn),
  };
}

function regulationOf(given: Given, regulates: boolean, warn: Warn): Pick<Held, 'regulation'> {
  requireRange(RESERVE_KEYS, given, 'regulationMinMw', 'regulationMaxMw');
  const { regulationMinMw: minMw, regulationMaxMw: maxMw, regulationCost: cost } = given;
  if (![...minMw, ...maxMw].some(Number.isFinite) && !cost.some(Boolean)) return {};
  if (regulates) return { regulation: { minMw, maxMw, cost } };
  warn('A regulation range or cost changes nothing for a unit with no regulation in its "Reserve eligibility"');
  return {};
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

export function reserveFields({ regulation, ...held }: Held): Partial<Given> {
  return {
    ...offerFields(held),
    regulationMinMw: regulation?.minMw,
    regulationMaxMw: regulation?.maxMw,
    regulationCost: regulation?.cost,
  };
}
