import { figure } from '../common.ts';
import type { ResourceLists } from '../fields.ts';
import { walk } from '../thermal/attainable.ts';
import type { EnergyLimit } from './limit.ts';
import { periodsOf } from './periods.ts';

const TOLERANCE = 1e-6;

type Grid = Pick<ResourceLists, 'thermal' | 'profiled'> & { stepMinutes: number };

/** By step: the least and the most that one of its units can use, by its own rules. */
function useRanges(
  { thermal, profiled, stepMinutes }: Grid,
  { name, perMwh, perHourOn }: EnergyLimit['units'][number],
) {
  const unit = thermal.find((one) => one.name === name);
  const ends = unit
    ? walk(unit).map(({ standings }) =>
        standings.flatMap(({ on, lowMw, highMw }) => [lowMw, highMw].map((mw) => (on ? perMwh * mw + perHourOn : 0))),
      )
    : profiled
        .filter((one) => one.name === name && !one.virtual)
        .flatMap(({ minMw, maxMw }) => minMw.map((mw, t) => [perMwh * mw, perMwh * maxMw[t]]));
  return ends.map((uses) => [Math.min(...uses), Math.max(...uses)].map((use) => (use * stepMinutes) / 60));
}

/** The first period in which a hard limit cannot hold, where that shows without solving. */
export function limitConflict(grid: Grid, limit: EnergyLimit): string | undefined {
  if (limit.penalty < Infinity) return undefined;
  const ranges = limit.units.map((unit) => useRanges(grid, unit));
  for (const { from, until, least, most } of periodsOf(limit)) {
    const [lowest, highest] = [0, 1].map((end) =>
      ranges.flatMap((own) => own.slice(from, until)).reduce((sum, range) => sum + range[end], 0),
    );
    const shown = (use: number) => figure(use, '').trim();
    const says = (edge: string, limited: number, reach: string) =>
      `Energy limit ${JSON.stringify(limit.name)} asks for ${edge} ${shown(limited)} in steps ${from + 1} to ${until}, and its units ${reach}.`;
    if (highest < least - TOLERANCE) return says('at least', least, `can use at most ${shown(highest)}`);
    if (lowest > most + TOLERANCE) return says('at most', most, `must use at least ${shown(lowest)}`);
  }
  return undefined;
}
