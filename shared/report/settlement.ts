/** The parts of a page that show a settlement. */

import { addedIfKnown } from '../settlement/cents.ts';
import type { PoolFigures, Statement, Transfer } from '../settlement/statement.ts';
import { counted, dollars } from './format.ts';
import type { Content } from './page/html.ts';
import { folded, notices, remark, section, type Tile, table } from './page/parts.ts';
import {
  amountOf,
  figureRows,
  notesIn,
  paymentRows,
  penaltyWords,
  SIGNS,
  savingWords,
  statementRows,
  transferWords,
} from './statement-rows.ts';

/** A party's headline. */
export function moneyTiles({ netCost, cost, payment, benefit, aloneCost, alonePenalties }: Statement): Tile[] {
  const paid = `${payment < 0 ? 'pays' : 'is paid'} ${dollars(Math.abs(payment))}`;
  const tone = benefit === null ? 'caution' : benefit < 0 ? 'bad' : 'good';
  return [
    { label: 'Net cost', value: dollars(netCost), detail: `it spends ${dollars(cost)}, and ${paid}` },
    {
      label: 'Benefit',
      value: amountOf(benefit),
      detail: `its cost alone is ${amountOf(aloneCost)}${penaltyWords(alonePenalties)}`,
      tone,
    },
  ];
}

export function savingTile(saving: number | null): Tile {
  const tone = saving === null ? 'caution' : saving < 0 ? 'bad' : 'good';
  return { label: 'Saving', value: amountOf(saving), detail: 'over the parties alone', tone };
}

export const savingOf = (statements: readonly Statement[]): number | null =>
  addedIfKnown(statements.map(({ benefit }) => benefit));

/** Of one party, or of every region of a whole grid. `timeOf` tells a step, counted from 1. */
export function settlementSection(statements: readonly Statement[], timeOf: (step: number) => string): Content {
  const own = (statement: Statement) => [
    table([['', 'Amount'], ...statementRows(statement)]),
    unitsOf(statement, timeOf),
  ];
  return section(
    'Settlement',
    statements.length === 1
      ? own(statements[0])
      : [
          table(
            figureRows(
              'Party',
              statements.map((one) => [one.party, one]),
            ),
          ),
          statements.map((one) => folded(`The statement of ${one.party}`, own(one))),
        ],
    notices('Before anyone pays', notesIn(statements)),
    remark(`The rule is "${statements[0].rule}". ${SIGNS}`),
  );
}

function unitsOf({ units }: Statement, timeOf: (step: number) => string): Content {
  const rows = units
    .filter(({ revenue, cost }) => revenue !== 0 || cost !== 0)
    .sort((a, b) => b.loss - a.loss)
    .map(({ name, starts, revenue, cost, loss }) => [
      name,
      starts.map(({ step, why }) => `${timeOf(step)}: ${why}`).join(' '),
      ...[revenue, cost, loss].map(dollars),
    ]);
  const headings = ['Unit', 'Why it started', 'Revenue', 'Cost', 'Not covered'];
  return rows.length > 0 && folded(`${counted(rows.length, 'unit')}, at the prices`, table([headings, ...rows], 2));
}

/** The coordinator's side. */
export function paymentsSection(pool: PoolFigures & { transfers: Transfer[]; notes: string[] }): Content {
  return section(
    'Who pays whom',
    remark(`${savingWords(pool.saving)} A payment is positive where it is received.`),
    table(paymentRows(pool)),
    notices('Transfers', pool.transfers.map(transferWords)),
    notices('Before anyone pays', pool.notes),
  );
}
