import { InputError } from '../../shared/errors.ts';
import { formatJson } from '../../shared/formats/json-write.ts';
import { quote } from '../../shared/formats/messages.ts';
import { unknownName } from '../../shared/formats/suggest.ts';
import { clockTime, formatTime } from '../../shared/operations/time.ts';
import { figureRows, notesIn } from '../../shared/report/statement-rows.ts';
import { csvOf } from '../../shared/results/csv.ts';
import { FIGURES_HEADER, figureCells } from '../../shared/results/statement-tables.ts';
import {
  type PeriodStatement,
  periodStatement,
  poolTotals,
  spanOf,
  totalFigures,
} from '../../shared/settlement/bookings.ts';
import { isFolder } from '../files/folder.ts';
import { checkOutputs, writeOutput } from '../files/write.ts';
import type { EndpointFlags } from '../flags.ts';
import { timeFlag } from '../operator/time-flag.ts';
import { filesIn, readDeployment, readFolder } from '../statement/sources.ts';
import { columns, note, say, warningLine } from '../terminal/print.ts';
import { noteLine, paymentLines } from '../terminal/statement.ts';

interface Flags extends EndpointFlags {
  from?: string;
  until?: string;
  party?: string;
  csv?: string;
  report?: string;
  xlsx?: string;
  start?: string;
  json?: boolean;
}

export async function run(source: string, flags: Flags): Promise<void> {
  const [fromMs, untilMs] = (['from', 'until'] as const).map((key) => {
    const time = timeFlag(`--${key}`, flags[key]);
    return time === undefined ? undefined : Date.parse(time);
  });
  if ((fromMs ?? -Infinity) >= (untilMs ?? Infinity)) throw new InputError('--until must be later than --from');
  if (flags.start !== undefined) clockTime(flags.start, '--start');
  const isLocal = isFolder(source) && !(flags.endpoint && filesIn(source).length === 0);
  if (!isLocal && !flags.endpoint)
    throw new InputError(`${source}: there is no such folder; for a deployed pool, add --endpoint`);
  checkOutputs({ '--csv': flags.csv, '--report': flags.report, '--xlsx': flags.xlsx }, isLocal ? filesIn(source) : []);
  const found = await (isLocal ? readFolder(source) : readDeployment(source, flags, fromMs));
  note(...found.warnings.map(warningLine));
  const statement = onlyOf(periodStatement(found, { fromMs, untilMs, nowMs: found.nowMs }), flags.party);
  const holders = [...statement.parties, ...(statement.coordinator ? [statement.coordinator] : [])];
  if (holders.every(({ rows }) => rows.length === 0)) {
    const reasons = new Set(holders.flatMap(({ notes }) => notes));
    throw new InputError([`${source}: nothing is settled in that period.`, ...reasons].join(' '));
  }

  if (flags.json) process.stdout.write(formatJson(totalsOf(statement)));
  else say(...linesOf(statement));
  if (flags.csv !== undefined) writeOutput(flags.csv, tableOf(statement));
  if (flags.xlsx !== undefined)
    await (await import('../statement/workbook.ts')).writeStatement(flags.xlsx, statement, flags.start);
  if (flags.report !== undefined)
    writeOutput(flags.report, (await import('../../shared/report/period.ts')).renderPeriod(statement));
}

function onlyOf(statement: PeriodStatement, party: string | undefined): PeriodStatement {
  if (party === undefined) return statement;
  const names = statement.parties.map((one) => one.party);
  if (names.includes(party)) return { parties: statement.parties.filter((one) => one.party === party) };
  const cause =
    names.length > 0 ? unknownName('party', party, names) : `there is no statement of ${quote(party)}'s own here`;
  throw new InputError(`--party: ${cause}`);
}

function totalsOf(statement: PeriodStatement) {
  const span = spanOf(statement);
  return {
    from: span && formatTime(span.fromMs),
    until: span && formatTime(span.untilMs),
    parties: Object.fromEntries(
      statement.parties.map(({ party, rows, notes }) => [party, { ...totalFigures(rows), notes }]),
    ),
    pool: statement.coordinator && poolTotals(statement.coordinator),
  };
}

function linesOf(statement: PeriodStatement): string[] {
  const { from, until, parties, pool } = totalsOf(statement);
  return [
    from ? `Statement from ${from} until ${until}` : 'Statement of every result',
    ...(statement.parties.length > 0 ? columns(figureRows('Party', Object.entries(parties))) : []),
    ...notesIn(statement.parties).map(noteLine),
    ...(pool ? paymentLines(pool) : []),
  ];
}

/** A row for each party and hour. The coordinator's stand in for a party that has none of its own. */
function tableOf({ parties, coordinator }: PeriodStatement): string {
  const own = parties.flatMap(({ party, rows }) =>
    rows.map((row) => [party, row.from ?? '', row.id, ...figureCells(row), '']),
  );
  const told = (coordinator?.rows ?? []).flatMap(({ from = '', id, saving, parties: payments }) =>
    Object.entries(payments)
      .filter(([party]) => !parties.some((one) => one.party === party))
      .map(([party, paid]) => [party, from, id, ...figureCells(paid), saving ?? '']),
  );
  return csvOf(`party,hour,run,${FIGURES_HEADER},pool_saving`, [...own, ...told]);
}
