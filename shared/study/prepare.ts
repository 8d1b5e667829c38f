import type { WarmPrices } from '../coordinator/ledger.ts';
import { openRun } from '../coordinator/open.ts';
import type { Case } from '../grid/case.ts';
import type { Party, Seams } from '../grid/seams.ts';
import type { RowPrices, WatchedLine } from '../grid/solution.ts';
import { rejectInfeasible } from '../model/diagnosis.ts';
import type { Limits, Ports } from '../protocol/ports.ts';
import { enrol } from '../region/iterate.ts';
import { splitSchedule } from './merge.ts';
import { asSolved, type Problem, STUDY_SPLIT } from './problem.ts';
import { splitCase } from './split.ts';
import { spreadSchedule } from './spread.ts';

/** Splits the case, opens a run on its seams, and enrols each region with its own part alone. */
export async function prepare(runId: string, problem: Problem, ports: Ports, limits: Limits): Promise<void> {
  const spread = asSolved(problem);
  const { grid, partition } = spread;
  const { settings, warmStart, withoutSearches } = problem;
  rejectInfeasible(grid);
  const { seams, parties } = splitCase(grid, partition, STUDY_SPLIT);
  const schedules = warmStart && splitSchedule(grid, partition, spreadSchedule(spread, warmStart.schedule));
  const reservedMs = Math.min(finishingMs(grid), 750 * settings.timeLimitSeconds);
  const warm = warmStart && coordinatorPrices(seams, warmStart.rowPrices);
  await openRun(
    runId,
    { seams, settings, warm, reservedMs, oneRound: problem.refinable, withoutSearches },
    ports,
    limits,
  );
  await Promise.all(
    parties.map((party, region) => {
      const own = schedules && {
        schedule: schedules[region],
        lines: visibleTo(party, seams, warmStart.rowPrices.lines),
      };
      return enrol(runId, region, party, ports, own);
    }),
  );
}

/** An estimate of what a last tick, the check and the result take, which on a large grid or a long horizon is seconds. */
function finishingMs({ buses, lines, thermal, contingencies, steps }: Case): number {
  const stepMs = 0.12 + 1.6e-3 * (buses.length + lines.length) + 0.006 * thermal.length;
  return stepMs * steps + 4e-5 * lines.length * contingencies.length;
}

/** What is public of an earlier run's prices, on these seams. */
export function coordinatorPrices({ reserves, ties }: Seams, prices: RowPrices): WarmPrices {
  const indexOf = new Map(ties.map(({ name }, tie) => [name, tie]));
  return {
    energy: prices.energy,
    reserves: reserves.map(({ name }) => prices.reserves.find((reserve) => reserve.name === name)?.price ?? []),
    ties: prices.lines.flatMap(({ step, price, ...names }) => {
      const [line, lost] = [indexOf.get(names.line), names.lost === undefined ? -1 : indexOf.get(names.lost)];
      return line === undefined || lost === undefined ? [] : [{ line, lost, step, price: -price }];
    }),
  };
}

function visibleTo({ grid }: Party, { ties }: Seams, watched: readonly WatchedLine[]): WatchedLine[] {
  const names = new Set([...grid.lines, ...ties].map(({ name }) => name));
  return watched.filter(({ line, lost }) => names.has(line) && names.has(lost ?? line));
}
