/**
 * The engine minimizes a plain sum over steps. So it is given each scenario's costs and penalties times that one's
 * probability, which makes the sum the expected cost. Its prices are weighted likewise.
 */

import { mapResources } from '../resources/list.ts';
import type { Case, Interface, Line } from './case.ts';
import type { Steps } from './scenarios.ts';
import { expected, horizonOf, probabilityAt } from './scenarios.ts';
import type { Seams } from './seams.ts';
import type { Series } from './series.ts';
import { scenarioCases, stacked } from './stack.ts';

const byProbability = (all: Steps) => {
  const known = new Map<Series, Series>();
  return (series: Series): Series => {
    const weighted = known.get(series) ?? weightedRow(all, series);
    known.set(series, weighted);
    return weighted;
  };
};

export const weightedRow = (all: Steps, row: Series): number[] => row.map((value, t) => value * probabilityAt(all, t));

/** The engine's prices as those of a MW in each scenario. A step that they share has one price. */
export function truePrices(all: Steps, row: ArrayLike<number>): number[] {
  const steps = horizonOf(all);
  return Array.from(row, (price, t) =>
    t % steps < (all.sharedSteps ?? 0)
      ? (all.scenarios ?? [0]).reduce<number>((sum, _, s) => sum + row[s * steps + (t % steps)], 0)
      : price / probabilityAt(all, t),
  );
}

/** For prices that are listed with their steps, and only ever start a later run. */
export const weightedRows = <Row extends { step: number; price: number }>(all: Steps, rows: readonly Row[]): Row[] =>
  rows.map((row) => ({ ...row, price: row.price * probabilityAt(all, row.step) }));
export const trueRows = <Row extends { step: number; price: number }>(all: Steps, rows: readonly Row[]): Row[] =>
  rows.map((row) => ({ ...row, price: row.price / probabilityAt(all, row.step) }));

function weightedPenalties<Limits extends Interface>(
  grid: Steps & Pick<Case, 'balancePenalty' | 'reserves'> & { interfaces: Limits[] },
  lines: readonly Line[],
) {
  const weigh = byProbability(grid);
  const limited = <T extends Line | Interface>(one: T): T => ({ ...one, overflowPenalty: weigh(one.overflowPenalty) });
  return {
    balancePenalty: weigh(grid.balancePenalty),
    lines: lines.map(limited),
    interfaces: grid.interfaces.map(limited),
    reserves: grid.reserves.map((one) => ({ ...one, shortfallPenalty: weigh(one.shortfallPenalty) })),
  };
}

export function weightedSeams(seams: Seams): Seams {
  if (!seams.scenarios) return seams;
  const { lines: ties, ...penalties } = weightedPenalties(seams, seams.ties);
  return { ...seams, ...penalties, ties };
}

/** A unit starts and stops once for all scenarios, so the first bears those costs whole, and the others none. */
export function weightedCase(grid: Case): Case {
  const { scenarios } = grid;
  if (!scenarios) return grid;
  const cases = scenarioCases(grid);
  const switching = (g: number, s: number) =>
    s === 0
      ? {
          shutdownCost: expected(
            grid,
            cases.map(({ thermal }) => thermal[g].shutdownCost),
          )[0],
        }
      : { shutdownCost: 0, startups: [{ delaySteps: 1, cost: 0 }] };
  const weighted = cases.map((one, s) => {
    const lists = mapResources(one, (resource, element) => resource.weighted(element, scenarios[s].probability));
    return { ...one, ...lists, thermal: lists.thermal.map((unit, g) => ({ ...unit, ...switching(g, s) })) };
  });
  return { ...stacked(weighted, grid), ...weightedPenalties(grid, grid.lines) };
}
