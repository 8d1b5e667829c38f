/** A statement as rows of text, the same in the terminal, the report and the console. */
import { quote } from '../formats/messages.ts';
import {
  type Figures,
  PAYMENT_PARTS,
  type PoolFigures,
  type Statement,
  type Transfer,
} from '../settlement/statement.ts';
import { dollars } from './format.ts';

export const amountOf = (value: number | null): string => (value === null ? 'not known' : dollars(value));

/** A benefit below zero is said to be a loss. */
export function benefitWords({ benefit, alonePenalties }: Pick<Statement, 'benefit' | 'alonePenalties'>): string {
  if (benefit === null) return 'its benefit is not known';
  return `${dollars(Math.abs(benefit))} ${benefit < 0 ? 'worse' : 'better'} off than alone${penaltyWords(alonePenalties)}`;
}

/** Load that it would have shed is worth having, but is no money saved. */
export const penaltyWords = (alonePenalties: number | null): string =>
  alonePenalties ? `, where it would bear ${dollars(alonePenalties)} in penalties` : '';

const PARTS = { energyPayment: 'Energy', reservePayment: 'Reserve', contractPayment: 'Contracts', topUp: 'Top-up' };

export const SIGNS =
  'A payment is positive where it is received. The net cost is the cost in the pool, less the payments.';

/** One party's, from its cost alone down to its benefit, with each payment on a row of its own. */
export function statementRows(statement: Statement): string[][] {
  const { aloneCost, alonePenalties, cost, sharedCost, ties, reserves, contracts, topUp, netCost, benefit } = statement;
  return [
    ['Cost alone', amountOf(aloneCost)],
    ...(alonePenalties ? [['  of which penalties, which are no money spent', dollars(alonePenalties)]] : []),
    ['Cost in the pool', dollars(cost)],
    ...(sharedCost ? [['  of which for ties and pooled shortfalls', dollars(sharedCost)]] : []),
    ...ties.map(({ name, neighbour, payment }) => [`Energy over ${name}, with ${neighbour}`, dollars(payment)]),
    ...reserves.map(({ name, payment }) => [`Reserve ${name}`, dollars(payment)]),
    ...contracts.map(({ name, neighbour, payment }) => [`Contract ${name}, with ${neighbour}`, dollars(payment)]),
    ['Top-up', dollars(topUp)],
    ['Net cost', dollars(netCost)],
    ['Benefit', amountOf(benefit)],
  ];
}

/** With its headings: a row for each of these, under `label`. Columns that are 0 throughout are left out. */
export function figureRows(label: string, rows: readonly (readonly [string, Figures])[]): string[][] {
  const columns = Object.entries({
    aloneCost: 'Cost alone',
    alonePenalties: 'Its penalties',
    cost: 'Cost in the pool',
    ...PARTS,
    netCost: 'Net cost',
    benefit: 'Benefit',
  }) as [keyof Figures, string][];
  const isOptional = (key: string) => ['alonePenalties', 'reservePayment', 'contractPayment'].includes(key);
  const shown = columns.filter(([key]) => !isOptional(key) || rows.some(([, figures]) => figures[key]));
  return [
    [label, ...shown.map(([, heading]) => heading)],
    ...rows.map(([name, figures]) => [name, ...shown.map(([key]) => amountOf(figures[key]))]),
  ];
}

/** The coordinator's, with its headings. */
export const paymentRows = ({ parties }: PoolFigures): string[][] => [
  ['Party', ...Object.values(PARTS), 'In all'],
  ...Object.entries(parties).map(([party, own]) => [
    party,
    ...[...PAYMENT_PARTS, 'payment' as const].map((key) => dollars(own[key])),
  ]),
];

export const transferWords = ({ from, to, amount }: Transfer): string =>
  `${quote(from)} pays ${quote(to)} ${dollars(amount)}.`;

export function savingWords(saving: number | null): string {
  if (saving === null) return "The pool's saving is not known.";
  return `The pool costs ${dollars(Math.abs(saving))} ${saving < 0 ? 'more' : 'less'} than its parties alone.`;
}

/** What holds for all is said once, and the rest under its party's name. */
export function notesIn(statements: readonly Pick<Statement, 'party' | 'notes'>[]): string[] {
  const isCommon = (note: string) => statements.every(({ notes }) => notes.includes(note));
  return [
    ...new Set(
      statements.flatMap(({ party, notes }) => notes.map((note) => (isCommon(note) ? note : `${party}: ${note}`))),
    ),
  ];
}
