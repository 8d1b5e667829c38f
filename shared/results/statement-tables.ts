import type { Cell } from '../resources/tables.ts';
import type { Figures, Statement } from '../settlement/statement.ts';
import { csvOf } from './csv.ts';
import { STATEMENT_TABLES } from './table-names.ts';

const COLUMNS: Record<keyof Figures, string> = {
  aloneCost: 'alone_cost',
  alonePenalties: 'alone_penalties',
  cost: 'cost',
  energyPayment: 'energy_payment',
  reservePayment: 'reserve_payment',
  contractPayment: 'contract_payment',
  topUp: 'top_up',
  payment: 'payment',
  netCost: 'net_cost',
  benefit: 'benefit',
};

export const FIGURES_HEADER = Object.values(COLUMNS).join();

/** What is not known is an empty cell. */
export const figureCells = (figures: Partial<Figures>): Cell[] =>
  Object.keys(COLUMNS).map((key) => figures[key as keyof Figures] ?? '');

/** By file name. A table is handed on by itself, so the notes go with it. */
export function statementTables(statements: readonly Statement[]): [string, string][] {
  if (statements.length === 0) return [];
  const totals = statements.map((one) => [one.party, one.rule, ...figureCells(one), one.notes.join(' ')]);
  const units = statements.flatMap(({ party, units }) =>
    units.map(({ name, revenue, cost, loss, starts }) => {
      const reasons = starts.map(({ step, why }) => `Step ${step}: ${why}`).join(' ');
      return [name, party, revenue, cost, loss, starts.length, reasons];
    }),
  );
  return [
    [STATEMENT_TABLES.totals, csvOf(`party,rule,${FIGURES_HEADER},notes`, totals)],
    [STATEMENT_TABLES.payments, csvOf('party,kind,name,neighbour,payment', paymentRows(statements))],
    [STATEMENT_TABLES.units, csvOf('unit,party,revenue,cost,loss,starts,why', units)],
  ];
}

/** The party, what a payment is for, its name, the neighbour, and the amount. */
export const paymentRows = (statements: readonly Statement[]) =>
  statements.flatMap(({ party, ties, reserves, contracts, topUp }): Cell[][] => [
    ...ties.map(({ name, neighbour, payment }) => [party, 'energy', name, neighbour, payment]),
    ...reserves.map(({ name, payment }) => [party, 'reserve', name, '', payment]),
    ...contracts.map(({ name, neighbour, payment }) => [party, 'contract', name, neighbour, payment]),
    [party, 'top-up', '', '', topUp],
  ]);
