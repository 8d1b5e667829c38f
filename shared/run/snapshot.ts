import type { Coupling, Entry } from '../admm/coupling.ts';
import { clearingPrices } from '../admm/prices.ts';
import { rowsTerm, scaledNormMw, sumOf } from '../admm/rows.ts';
import { loadingsOf, overloadedLines } from '../admm/screening.ts';
import { stanceUnder } from './readiness.ts';
import type { Report } from './records.ts';
import type { Watch } from './watch.ts';

/** While relaxing, a line row with no price and this share of its range to spare is dropped. */
const IDLE_SLACK = 0.05;

/** A price is climbing if it rises by this in an epoch. */
const CLIMB_FACTOR = 1.25;

/** What the monitor makes of one reading of the published values. */
export interface Snapshot {
  reports: Report[];
  /** The rows for the next plan: those still needed, and those just found overloaded. */
  entries: Entry[];
  /** The primal residual and the change of the paper's two tests, the first with lines that had no row. */
  residualMw: number;
  changeMw: number;
  /** The regions' costs, with what the rows still lack at its price. */
  costEstimate: number;
  /** By step: the highest price, of either sign, that any region last used. */
  levels: number[];
  /** A few MW that no unit in reach can give do not show in the residual, only in a price that keeps climbing. */
  climbing: boolean;
}

/** Also records the bound, once every region has given its term. */
export async function takeSnapshot(watch: Watch, coupling: Coupling): Promise<Snapshot> {
  const { plan, board, ledger } = watch;
  const { rows } = plan;
  const { steps } = coupling.overview;
  const reports = await watch.reports();
  if (plan.proof && reports.every(({ bound }) => bound?.epoch === plan.epoch)) {
    watch.recordBound(reports.reduce((sum, { bound }) => sum + (bound?.term ?? 0), rowsTerm(rows, plan.proof.prices)));
  }
  const stances = board.map((publication, r) => stanceUnder(plan, r, publication));
  const prices = clearingPrices(rows, plan.blocks, sumOf(stances.map((stance) => stance.interceptMw)), plan.prices);
  const totalMw = sumOf(stances.map((stance) => stance.contributionMw));
  const slackMw = rows.map(
    ({ lowerMw, upperMw, marginMw }, i) => Math.min(totalMw[i] - lowerMw, upperMw - totalMw[i]) - marginMw,
  );
  // A row with a price should sit at its limit, unless that price is all that it can bid.
  const missMw = (i: number) => {
    if (prices[i] === 0) return Math.min(slackMw[i], 0);
    return Math.abs(prices[i]) >= rows[i].priceCap ? Math.max(slackMw[i], 0) : slackMw[i];
  };

  const isIdle = ({ subject, price }: Entry, i: number) =>
    subject.kind === 'line' &&
    price === 0 &&
    plan.prices[i] === 0 &&
    slackMw[i] > IDLE_SLACK * (rows[i].upperMw - rows[i].lowerMw);
  const kept = watch.entries(prices).filter((entry, i) => ledger.control.phase !== 'relax' || !isIdle(entry, i));
  const pointMw = reports.map((report) => report.pointMw);
  const loadings = plan.wired ? [] : loadingsOf(coupling, pointMw);
  const added = overloadedLines(loadings, kept, 0);
  const addedMw = added.map(({ subject, step }) =>
    subject.kind === 'line' ? loadings[step].excessMw[subject.line] : 0,
  );
  const levels = priceLevels(reports, steps);
  const owed = rowsTerm(rows, prices) - prices.reduce((sum, price, i) => sum + price * totalMw[i], 0);
  return {
    reports,
    entries: [...kept, ...added],
    residualMw: Math.hypot(scaledNormMw(rows, steps, missMw), (3 * Math.hypot(...addedMw)) / Math.sqrt(steps)),
    changeMw: Math.hypot(...watch.active.map((r) => board[r].changeMw)),
    costEstimate: reports.reduce((sum, { cost }) => sum + cost, owed),
    levels,
    climbing: levels.some((level, t) => level > CLIMB_FACTOR * Math.max(ledger.levels[t] ?? 0, watch.terms.priceScale)),
  };
}

function priceLevels(reports: readonly Report[], steps: number): number[] {
  const levels = new Array<number>(steps).fill(0);
  for (const { prices } of reports) {
    const count = prices.length / steps;
    for (let t = 0; t < steps; t++) {
      for (let j = 0; j < count; j++) levels[t] = Math.max(levels[t], Math.abs(prices[t * count + j]));
    }
  }
  return levels;
}
