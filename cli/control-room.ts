/** Writes the workbooks of `--xlsx`. */

import { workbookOf } from '../shared/formats/book/xlsx-write.ts';
import type { Case } from '../shared/grid/case.ts';
import type { Solution } from '../shared/grid/solution.ts';
import { hasOffset, instantOf } from '../shared/operations/time.ts';
import { localZone, zoneOf } from '../shared/report/clock.ts';
import { controlRoomTables, type SheetClock } from '../shared/report/control-room.ts';
import type { Occasion } from '../shared/report/occasion.ts';
import { writeOutput } from './files/write.ts';

/** The clock that `--start` is written in. Without an offset, it is taken as it reads. */
export function clockOf(start: string): SheetClock {
  const startMs = instantOf(start, '--start');
  return { startMs, zone: hasOffset(start) ? zoneOf(start) : { name: 'as given', offsetMs: () => 0 } };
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
