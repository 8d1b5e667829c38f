import type { Case } from '../../grid/case.ts';
import type { Solution } from '../../grid/solution.ts';
import { parseTime } from '../../operations/time.ts';
import { checkSchedule } from '../../verify/check.ts';
import { Clock, zoneOf } from '../clock.ts';
import type { Occasion } from '../occasion.ts';
import { type LineCourse, linePeaks } from './line-peaks.ts';

/** What every section of the report draws from. */
export interface Subject extends Solution {
  grid: Case;
  /** The checker's own findings: the report takes no total on trust. */
  verdict: ReturnType<typeof checkSchedule>;
  regionNames: string[];
  /** By bus. */
  regionOf: number[];
  stepHours: number;
  clock: Clock;
  /** The most loaded first. */
  lines: LineCourse[];
  cautions: readonly string[];
}

export function subjectOf(grid: Case, solution: Solution, { start, zone, cautions = [] }: Occasion): Subject {
  const verdict = checkSchedule(grid, solution.schedule);
  const stepHours = grid.stepMinutes / 60;
  const hours = grid.steps * stepHours;
  const clock =
    start === undefined ? new Clock(hours) : new Clock(hours, parseTime(start, 'start'), zone ?? zoneOf(start));
  const lines = linePeaks(grid, verdict);
  return { ...solution, ...regionsOf(grid, solution), grid, verdict, stepHours, clock, lines, cautions };
}

export function regionsOf(grid: Case, { summary, trace }: Solution): Pick<Subject, 'regionNames' | 'regionOf'> {
  const byName = new Map(trace?.regionBuses.flatMap((buses, region) => buses.map((bus) => [bus, region] as const)));
  const regionOf = grid.buses.map((bus) => byName.get(bus.name) ?? -1);
  if (summary.party === undefined && regionOf.every((region) => region in summary.regions)) {
    return { regionNames: summary.regions.map((region) => region.name), regionOf };
  }
  return { regionNames: ['whole grid'], regionOf: regionOf.map(() => 0) };
}
