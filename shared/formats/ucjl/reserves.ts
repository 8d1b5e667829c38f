import { InputError } from '../../errors.ts';
import type { Reserve, ReserveKind } from '../../grid/case.ts';
import { quote, within } from '../messages.ts';
import { fold } from '../names.ts';
import { memberOf, record } from '../records.ts';
import { nonNegative, text } from '../values.ts';
import type { Horizon } from './horizon.ts';
import { penalty, penaltyKey } from './penalty-key.ts';
import { orAbsent, type Reading, reference, type Schema, series, single } from './schema.ts';

const KINDS = ['spinning', 'non-spinning', 'down'] as const;
const letters = (word: string) => fold(word).replace(/[\s_-]/g, '');

function readKind(value: unknown): ReserveKind {
  const kind = KINDS.find((known) => letters(known) === letters(text(value)));
  if (kind) return kind;
  throw new InputError(
    `reserves of type ${quote(text(value))} are not modelled; only "spinning", "non-spinning" and "down" ones are`,
  );
}

const KEYS = {
  kind: single<ReserveKind>('Type', readKind, { fallback: 'spinning', note: 'Or `non-spinning`, or `down`\\*.' }),
  amountMw: series('Amount (MW)', nonNegative),
  shortfallPenalty: {
    ...penaltyKey('Shortfall penalty ($/MW)', Infinity),
    otherwise: 'hard',
    reader: ({ horizon, shortfallPenalty }: Reading) => horizon.series(penalty, shortfallPenalty),
  },
  parent: orAbsent(
    reference('Parent', 'reserves', { note: 'What is held also counts toward this reserve, and so on up.' }),
    'none',
  ),
};

export const RESERVE: Schema<Reserve, typeof KEYS> = {
  section: 'Reserves',
  noun: 'reserve',
  keys: KEYS,
  toElement: ({ parent, ...fields }) => (parent === undefined ? fields : { ...fields, parent }),
  toFields: (reserve) => reserve,
};

const UNNAMED = 'Spinning (MW)';

/** Version 0.2's one reserve as a section of today. Undefined for any other section. */
export function fromUnnamedReserve(section: ReadonlyMap<string, unknown>, horizon: Horizon) {
  if (memberOf(section, UNNAMED) === undefined) return undefined;
  const amountMw = within('"Reserves"', () => record({ [UNNAMED]: horizon.series(nonNegative) })(section))[UNNAMED];
  return new Map([['r1', { [KEYS.amountMw.name]: amountMw }]]);
}

export function refuseParentCycles(reserves: readonly Reserve[]): void {
  const rooted = new Set<number>();
  for (const first of reserves.keys()) {
    const path = new Set<number>();
    for (let at: number | undefined = first; at !== undefined && !rooted.has(at); at = reserves[at].parent) {
      if (path.has(at)) {
        const through = [...path].slice([...path].indexOf(at) + 1, 8).map((reserve) => quote(reserves[reserve].name));
        const way = through.length > 0 ? `, through ${through.join(', ')}` : '';
        throw new InputError(`reserve ${quote(reserves[at].name)}: "Parent": it is its own ancestor${way}`);
      }
      path.add(at);
    }
    for (const reserve of path) rooted.add(reserve);
  }
}
