/** Writes the workbooks of `--xlsx`. */
import { workbookOf } from '../shared/formats/book/xlsx-write.ts';
import type { Case } from '../shared/grid/case.ts';
import type { Solution } from '../shared/grid/solution.ts';
import { clockTime, hasOffset, parseTime } from '../shared/operations/time.ts';
import { localZone, zoneOf } from '../shared/report/clock.ts';
import { controlRoomTables, type SheetClock } from '../shared/report/control-room.ts';
import type { Occasion } from '../shared/report/occasion.ts';
import { writeOutput } from './files/write.ts';

/** The clock that `--start` is written in. Without an offset, it is taken as it reads. */
export function clockOf(start: string): SheetClock {
  if (hasOffset(start)) return { startMs: parseTime(start, '--start'), zone: zoneOf(start) };
  return { startMs: Date.parse(`${clockTime(start, '--start')}Z`), zone: { name: 'as given', offsetMs: () => 0 } };
}

/** `plan` is what a plan knows of itself. Its time is told by this machine's clock, unless `start` is given. */
export async function writeControlRoom(
  path: string,
  grid: Case,
  solution: Solution,
  start: string | undefined,
  plan: Occasion,
): Promise<void> {
  const planned = plan.start === undefined ? undefined : { startMs: Date.parse(plan.start), zone: localZone() };
  const clock = start === undefined ? planned : clockOf(start);
  writeOutput(path, await workbookOf(controlRoomTables(grid, solution, clock, plan.cautions)));
}
