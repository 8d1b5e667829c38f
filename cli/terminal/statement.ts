import {
  figureRows,
  notesIn,
  paymentRows,
  savingWords,
  statementRows,
  transferWords,
} from '../../shared/report/statement-rows.ts';
import { addedIfKnown } from '../../shared/settlement/cents.ts';
import type { PoolFigures, Statement, Transfer } from '../../shared/settlement/statement.ts';
import { columns } from './print.ts';

const indented = (lines: string[]) => lines.map((line) => `  ${line}`);

export const noteLine = (note: string) => `note: ${note}`;

/** Of one party, or of every region of a whole grid. */
export function statementLines(statements: readonly Statement[]): string[] {
  const saving = savingWords(addedIfKnown(statements.map(({ benefit }) => benefit)));
  const body =
    statements.length === 1
      ? columns(statementRows(statements[0]))
      : [
          ...columns(
            figureRows(
              'Party',
              statements.map((one) => [one.party, one]),
            ),
          ),
          saving,
        ];
  const heading = `Settlement by the rule "${statements[0].rule}", with payments received as positive`;
  return [heading, ...indented(body), ...notesIn(statements).map(noteLine)];
}

export function paymentLines(pool: PoolFigures & { transfers: Transfer[]; notes: string[] }): string[] {
  return [
    'Payments, positive where received',
    ...indented([...columns(paymentRows(pool)), ...pool.transfers.map(transferWords), savingWords(pool.saving)]),
    ...pool.notes.map(noteLine),
  ];
}
