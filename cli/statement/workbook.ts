import { type Value, workbookOf } from '../../shared/formats/book/xlsx-write.ts';
import { hasOffset } from '../../shared/operations/time.ts';
import { localZone } from '../../shared/report/clock.ts';
import { FIGURE_LABELS, FORMATS, figureValues, wallDate } from '../../shared/report/control-room.ts';
import type { PeriodStatement } from '../../shared/settlement/bookings.ts';
import { poolTotals, totalFigures } from '../../shared/settlement/bookings.ts';
import { clockOf } from '../control-room.ts';
import { writeOutput } from '../files/write.ts';

/** The totals, and a row for each party and hour. The coordinator's stand in for a party that has none of its own. */
export async function writeStatement(
  path: string,
  { parties, coordinator }: PeriodStatement,
  start?: string,
): Promise<void> {
  const given = start === undefined ? undefined : clockOf(start);
  const zone = given && hasOffset(start ?? '') ? given.zone : localZone();
  const timeOf = (from?: string) =>
    from ? wallDate(Date.parse(from), zone) : given && wallDate(given.startMs, given.zone);
  const others = <T>(byParty: Record<string, T>) =>
    Object.entries(byParty).filter(([party]) => !parties.some((one) => one.party === party));
  const totals: Value[][] = [
    ...parties.map(({ party, rows, notes }) => [party, ...figureValues(totalFigures(rows)), notes.join(' ')]),
    ...others(coordinator ? poolTotals(coordinator).parties : {}).map(([party, paid]) => [
      party,
      ...figureValues(paid),
      coordinator?.notes.join(' '),
    ]),
  ];
  const hours: Value[][] = [
    ...parties.flatMap(({ party, rows }) => rows.map((row) => [party, timeOf(row.from), row.id, ...figureValues(row)])),
    ...(coordinator?.rows ?? []).flatMap((row) =>
      others(row.parties).map(([party, paid]) => [party, timeOf(row.from), row.id, ...figureValues(paid)]),
    ),
  ];
  const labels = Object.values(FIGURE_LABELS);
  const tables = [
    { name: 'Statement', format: FORMATS.money, rows: [['Party', ...labels, 'Notes'], ...totals] },
    { name: 'Hours', format: FORMATS.money, rows: [['Party', `From (${zone.name})`, 'Run', ...labels], ...hours] },
  ];
  writeOutput(path, await workbookOf(tables));
}
