import type { Outcome as RunOutcome } from '../coordinator/outcome.ts';
import { boundaryEntries, sourceFlowsMw, tiesOf } from '../grid/public-grid.ts';
import { expected, horizonOf, partOf } from '../grid/scenarios.ts';
import type { Table } from '../grid/schedule.ts';
import type { Progress, Settings } from '../grid/solution.ts';
import { paperWarnings } from '../results/paper.ts';
import { decisionWarnings } from './decision-warnings.ts';
import type { Outcome, OutcomeTables } from './outcome-file.ts';
import type { SeamsFile } from './seams-file.ts';

const sixDecimals = (row: readonly number[]) => row.map((value) => Math.round(value * 1e6) / 1e6);

/** The engine's outcome, by the names of the seams. `progress` is the run's last. */
export function outcomeOf(
  seams: SeamsFile,
  run: { runId: string; settings: Settings; progress: Progress },
  found: RunOutcome,
): Outcome {
  const { grid, partition, outages } = seams;
  const { status, stoppedBy, cost, lowerBound, gap, agreement, paper } = found;
  const carriedMw = sourceFlowsMw(grid, found.tieFlowMw);
  const entryOf = boundaryEntries(seams).entryOfBus;
  /** `part` gives what is to be shown of a row that has the scenarios end to end. */
  const tablesOf = (part: (row: number[]) => number[]): OutcomeTables => {
    const named = (elements: readonly { name: string }[], table: Table) =>
      Object.fromEntries(elements.map(({ name }, index) => [name, sixDecimals(part(table[index]))]));
    // The engine has no price for a bus at which only a DC tie starts.
    const pricesOf = (party: number) => {
      const buses = partition[party].buses.filter((bus) => bus in entryOf);
      return named(
        buses.map((bus) => grid.buses[bus]),
        buses.map((bus) => found.boundaryPrices[entryOf[bus]]),
      );
    };
    return {
      'Tie flow (MW)': named(tiesOf(grid), carriedMw),
      ...(grid.losses.length > 0 && { 'Tie loss (MW)': named(grid.losses, carriedMw.slice(-grid.losses.length)) }),
      'Boundary price ($/MW)': Object.fromEntries(partition.map(({ name }, party) => [name, pricesOf(party)])),
      'Reserve price ($/MW)': named(grid.reserves, found.reservePrices),
    };
  };
  const { scenarios } = grid;
  const own = scenarios?.map(({ name }, s) => [name, tablesOf((row) => partOf(row, scenarios.length, s))]);
  return {
    Summary: {
      formatVersion: 1,
      runId: run.runId,
      status,
      stoppedBy,
      cost,
      lowerBound,
      gap,
      priceQuality: agreement.priceQuality,
      ...(paper && { paper }),
      seconds: run.progress.seconds,
      regions: run.progress.regions.map(({ name, iterations }) => ({ name, iterations })),
      warnings: [
        ...grid.warnings,
        ...paperWarnings({ settings: run.settings, paper }, partition.length),
        ...decisionWarnings(seams, found, agreement),
      ],
      settings: run.settings,
      outages,
      ...(scenarios && { scenarios: [...scenarios] }),
      steps: horizonOf(grid),
      stepMinutes: grid.stepMinutes,
    },
    ...tablesOf((row) => expected(grid, row)),
    ...(own && { Scenarios: Object.fromEntries(own) }),
  };
}
