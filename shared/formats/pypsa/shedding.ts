import { max, min, sum } from 'd3-array';
import type { CostCurve, Series } from '../../grid/case.ts';
import type { Warnings } from '../messages.ts';
import { roundedPenalty, steepestSlope } from '../penalty.ts';

/** What a start and a stop cost, and for how many steps one may keep the unit on. */
interface Commitment {
  startCost: number;
  heldSteps: number;
}

/** The most that a generator's MW costs, in $; and the most that one start commits it to, in $ and in MW for a step. */
export interface Supply {
  price: number;
  committedCost: number;
  committedMw: number;
}

export function supplyOf(curves: Series<CostCurve>, commitment?: Commitment): Supply {
  const { startCost = 0, heldSteps = 0 } = commitment ?? {};
  const most = (figure: (curve: CostCurve) => number) => max(new Set(curves), figure) ?? 0;
  return {
    price: most(steepestSlope),
    committedCost: startCost + heldSteps * most(({ cost }) => Math.abs(cost[0])),
    committedMw: heldSteps * most(({ mw }) => Math.abs(mw[0])),
  };
}

/** A way for power from one bus or snapshot to another: its price in $/MW, and the least share that arrives. */
export interface Passage {
  cost: Series;
  keptShare: number;
}

/** How many times dearer shedding is than any other way. So a start pays where it serves a hundredth of a MW. */
const MARGIN = 100;
/** The most by which congestion in a mesh is taken to raise a price above the dearest unit's. */
const MOST_CONGESTION = 1e4;
/** A MW is taken to pass this many links, and one store. */
const LONGEST_CHAIN = 8;
const LEAST_STORED_SHARE = 1e-4;
/** Above this the solver has too few digits left for ordinary costs. */
const HIGHEST_PENALTY = 1e9;

interface Ways {
  units: Supply[];
  links: Passage[];
  stores: Passage[];
  /** The largest impedance over the smallest, of the branches in loops. */
  impedanceSpread: number;
}

/** PyPSA's balance is hard, so this is a price for shedding, in $/MW, far above that of any way to serve the load. */
export function sheddingPenalty({ units, links, stores, impedanceSpread }: Ways, warnings: Warnings): number {
  const largest = (values: number[], count: number) => values.sort((a, b) => b - a).slice(0, count);
  const tolls = (passages: Passage[]) => passages.map(({ cost }) => max(cost, Math.abs) ?? 0);
  const dearestUnit = max(units, ({ price }) => price) ?? 0;
  const dearest = dearestUnit + sum(largest(tolls(links), LONGEST_CHAIN)) + sum(largest(tolls(stores), 1));
  const linkFactors = largest(
    links.map(({ keptShare }) => 1 / keptShare),
    LONGEST_CHAIN,
  );
  const storedShare = Math.max(min(stores, ({ keptShare }) => keptShare) ?? 1, LEAST_STORED_SHARE);
  const delivered = linkFactors.reduce((price, factor) => price * factor, dearest / storedShare);
  // Where two units are much nearer to each other than to a load, each MW for it shifts many between them.
  const congested = dearest * Math.min(10 * impedanceSpread, MOST_CONGESTION);
  // A unit's minimum output may push out that of another, whose price is below 0.
  const committed = max(units, ({ committedCost, committedMw }) => committedCost + committedMw * dearestUnit) ?? 0;
  const wanted = Math.max(MARGIN * delivered, MARGIN * committed, congested);
  const penalty = roundedPenalty(Math.min(wanted, Math.max(HIGHEST_PENALTY, MARGIN * dearest)));
  if (penalty < wanted / 10) {
    warnings.add(
      `Shedding costs ${penalty} $/MW, and with costs and losses as high as these, that may be cheaper than serving a load.`,
    );
  }
  return penalty;
}
