import { InputError } from '../../errors.ts';
import type { Reserve } from '../../grid/case.ts';
import { quote, within } from '../messages.ts';
import { fold } from '../names.ts';
import { eachNamed, memberOf, record } from '../records.ts';
import { finite, nonNegative, optional, text } from '../values.ts';
import type { Section } from './context.ts';
import type { Horizon } from './horizon.ts';

export interface Reserves {
  reserves: Reserve[];
  /** Version 0.2 has one unnamed reserve, which every unit holds unless it opts out. */
  openToAll: boolean;
}

function spinning(value: unknown): void {
  if (fold(text(value)) === 'spinning') return;
  throw new InputError(`reserves of type ${quote(text(value))} are not modelled; only "spinning" ones are`);
}

/** A penalty that is absent or negative makes the reserve hard. */
const hardIfNone = (penalty = -1) => (penalty < 0 ? Infinity : penalty);

export function readReserves(section: Section, horizon: Horizon, defaultPenalty: number | undefined): Reserves {
  const amount = horizon.series(nonNegative);
  if (section && memberOf(section, 'Spinning (MW)') !== undefined) {
    const amountMw = within('"Reserves"', () => record({ 'Spinning (MW)': amount })(section))['Spinning (MW)'];
    return {
      reserves: [
        { name: 'r1', kind: 'spinning', amountMw, shortfallPenalty: horizon.constant(hardIfNone(defaultPenalty)) },
      ],
      openToAll: true,
    };
  }
  const readKeys = record({
    Type: optional(spinning),
    'Amount (MW)': amount,
    'Shortfall penalty ($/MW)': horizon.series((value) => hardIfNone(finite(value)), hardIfNone(defaultPenalty)),
  });
  const reserves = eachNamed('reserve', section, (value, name): Reserve => {
    const keys = readKeys(value);
    return {
      name,
      kind: 'spinning',
      amountMw: keys['Amount (MW)'],
      shortfallPenalty: keys['Shortfall penalty ($/MW)'],
    };
  });
  return { reserves, openToAll: false };
}
