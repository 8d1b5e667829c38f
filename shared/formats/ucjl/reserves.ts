import { InputError } from '../../errors.ts';
import type { Reserve, ReserveKind } from '../../grid/case.ts';
import { KIND_NAMES, RESERVE_KINDS } from '../../grid/reserve-kinds.ts';
import { parentsOf } from '../../grid/reserves.ts';
import { Cell } from '../cell.ts';
import { quote, within } from '../messages.ts';
import { fold } from '../names.ts';
import { memberOf, record } from '../records.ts';
import { flag, listOf, nonNegative, optional, referenceTo, text } from '../values.ts';
import type { Horizon } from './horizon.ts';
import { penalty, penaltyKey } from './penalty-key.ts';
import { type Key, maybe, type Reading, type Schema, series, single } from './schema.ts';

const letters = (word: string) => fold(word).replace(/[\s_-]/g, '');

function readKind(value: unknown): ReserveKind {
  const kind = KIND_NAMES.find((known) => letters(known) === letters(text(value)));
  if (kind) return kind;
  throw new InputError(
    `reserves of type ${quote(text(value))} are not modelled; only "spinning", "non-spinning" and "down" ones are`,
  );
}

const parents: Key<number[]> = {
  name: 'Parent',
  otherwise: 'none',
  note: 'What is held also counts toward this reserve, and so on up. A list\\* names several, and a MW counts once toward each.',
  reader({ names }) {
    const read = referenceTo(names.reserves);
    return optional(
      (value) => (Array.isArray(value) || value instanceof Cell ? [...new Set(listOf(read)(value))] : [read(value)]),
      [],
    );
  },
  write(given, { reserves }) {
    const names = given.map((reserve) => reserves[reserve].name);
    return names.length > 1 ? names : names[0];
  },
};

const ownFlag = (name: string, note: string) => single(name, flag, { fallback: false, own: true, rare: true, note });

const KEYS = {
  kind: single<ReserveKind>('Type', readKind, { fallback: 'spinning', note: 'Or `non-spinning`, or `down`\\*.' }),
  amountMw: series('Amount (MW)', nonNegative),
  shortfallPenalty: {
    ...penaltyKey('Shortfall penalty ($/MW)', Infinity),
    otherwise: 'hard',
    reader: ({ horizon, shortfallPenalty }: Reading) => horizon.series(penalty, shortfallPenalty),
  },
  parents,
  durationMinutes: maybe('Duration (min)', nonNegative, {
    own: true,
    otherwise: '60',
    note: 'A store must be able to deliver what it holds for so long.',
  }),
  responseMinutes: maybe('Response time (min)', nonNegative, {
    own: true,
    note: 'A thermal unit holds no more than it ramps in so long, with all its reserves that are as quick.',
  }),
  rampFactor: maybe('Ramp factor', nonNegative, {
    own: true,
    otherwise: '1',
    note: "The MW of a thermal unit's ramp and start-up limits that a MW held takes.",
  }),
  isRegulation: ownFlag(
    'Regulation?',
    'A thermal unit that holds any keeps to its regulation range, and pays that cost.',
  ),
  coversUnitLoss: ownFlag('Covers unit loss?', "What all other holders hold is at least each thermal unit's output."),
};

export const RESERVE: Schema<Reserve, typeof KEYS> = {
  section: 'Reserves',
  noun: 'reserve',
  keys: KEYS,
  toElement({ parents: [parent, ...otherParents], isRegulation, coversUnitLoss, ...fields }, _, warn) {
    const { shift } = RESERVE_KINDS[fields.kind];
    if (coversUnitLoss && shift < 0)
      throw new InputError(`"${KEYS.coversUnitLoss.name}": a down reserve cannot make up for a unit`);
    if (isRegulation && shift === 0)
      throw new InputError(`"${KEYS.isRegulation.name}": a unit that is off cannot regulate`);
    if (shift === 0 && (fields.responseMinutes ?? fields.rampFactor) !== undefined)
      warn('A response time or a ramp factor changes nothing for a non-spinning reserve');
    const given = {
      ...fields,
      parent,
      otherParents: otherParents.length > 0 && otherParents,
      isRegulation,
      coversUnitLoss,
    };
    return Object.fromEntries(
      Object.entries(given).filter(([, value]) => value !== undefined && value !== false),
    ) as Omit<Reserve, 'name'>;
  },
  toFields: (reserve) => ({ ...reserve, parents: parentsOf(reserve) }),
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
    const path = new Set([first]);
    const stack = [first];
    for (let at = stack.at(-1); at !== undefined; at = stack.at(-1)) {
      const above = parentsOf(reserves[at]).find((parent) => !rooted.has(parent));
      if (above === undefined) {
        rooted.add(at);
        path.delete(at);
        stack.pop();
      } else if (path.has(above)) {
        const through = stack.slice(stack.indexOf(above) + 1, 8).map((reserve) => quote(reserves[reserve].name));
        const way = through.length > 0 ? `, through ${through.join(', ')}` : '';
        throw new InputError(`reserve ${quote(reserves[above].name)}: "Parent": it is its own ancestor${way}`);
      } else {
        path.add(above);
        stack.push(above);
      }
    }
  }
}
