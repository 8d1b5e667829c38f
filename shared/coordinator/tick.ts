import { needsCapacity } from '../admm/constraints.ts';
import { seamNetworks } from '../admm/seam-network.ts';
import { TUNING } from '../admm/tuning.ts';
import { sum, sumOf } from '../admm/vectors.ts';
import { scenarioCount } from '../grid/scenarios.ts';
import type { StopCause } from '../grid/solution.ts';
import type { Epoch } from '../protocol/epoch.ts';
import { TerminalLayout } from '../protocol/layout.ts';
import type { Publication, Report } from '../protocol/publication.ts';
import { contributionIn } from '../protocol/readiness.ts';
import type { ScreeningReport } from '../protocol/screening.ts';
import type { System, Terms } from '../protocol/terms.ts';
import { gapOf } from '../results/gap.ts';
import { ConstraintBuilder } from './constraint-builder.ts';
import { bestCost, type CoordinatorStore, type Ledger } from './ledger.ts';
import { searchGapOf } from './search-gap.ts';
import { type Event, nextStage, shownPhase } from './stage.ts';

/** By region: where it last stood, and the screening report on whose terminals that is given. */
export interface Readings {
  reports: Report[];
  screenings: ScreeningReport[];
}

const NO_EPOCH: Epoch = {
  id: 0,
  constraints: [],
  shapes: [],
  blocks: [],
  seeds: [],
  neighbours: [],
  screeningIds: [],
  resetSteps: [],
  prices: new Float64Array(),
  restart: false,
};

/** One look at a run. The stages change `ledger`; the monitor then stores it. */
export class Tick {
  readonly regions: number[];
  epoch = NO_EPOCH;
  /** Known from the first epoch on. */
  size: System['size'] = { hasManyRegions: false, suitsTrials: false };

  constructor(
    readonly run: CoordinatorStore,
    readonly terms: Terms,
    readonly ledger: Ledger,
    readonly board: Publication[],
    readonly nowMs: number,
  ) {
    this.regions = board.map((_, region) => region);
  }

  /** The share of the time allowed that is gone. */
  get timeUsed(): number {
    const { fromMs, untilMs } = this.ledger.budget;
    return (this.nowMs - fromMs) / (untilMs - fromMs);
  }

  /** A re-plan is wanted at once, so its first pass is rough. Further ones follow if the proven gap calls for them. */
  get hasty(): boolean {
    return this.terms.warm && this.ledger.pass.number === 0;
  }

  get gap(): number {
    return gapOf(bestCost(this.ledger), this.ledger.lowerBound) ?? Infinity;
  }

  get searchGap(): number {
    return searchGapOf(this.terms.settings, this.terms.warm || this.hasTooManyPrices);
  }

  /** As on the largest grids. They will stay rough however long pricing goes on. */
  get hasTooManyPrices(): boolean {
    return (
      this.size.hasManyRegions &&
      this.epoch.prices.filter((price) => price !== 0).length >
        TUNING.mostTestedPrices * scenarioCount(this.terms.seams)
    );
  }

  /** The regions' solves so far. */
  get solves(): number {
    return sum(this.board.map(({ iterations }) => iterations));
  }

  /** Numbered by the clock, so that a monitor that died halfway through writing cannot have used the same number. */
  nextId(last: number): number {
    return Math.max(last + 1, Math.ceil(this.nowMs - this.terms.startedAtMs));
  }

  /** It is parked, and no message is on its way to it. */
  isIdle(region: number): boolean {
    const { parked, sequence } = this.board[region];
    return parked && (this.ledger.owed[region]?.sequence ?? 0) <= sequence;
  }

  /** It iterates at a fraction of the mean pace. */
  lags(region: number): boolean {
    return 2 * this.board[region].iterations * this.board.length < this.solves;
  }

  hasAnswered(region: number): boolean {
    return this.board[region].screeningId >= this.ledger.orders.screeningId;
  }

  /** By constraint: the sum of the regions' latest contributions. */
  totalMw(): Float64Array {
    return sumOf(this.board.map((publication, r) => contributionIn(this.epoch, r, publication).mw));
  }

  /** By step: the running units' capacity, less what the balance and the reserves need. */
  roomMw(totalMw = this.totalMw()): Float64Array {
    const { seams } = this.terms;
    const roomMw = sumOf([new Float64Array(seams.steps), ...this.board.flatMap(({ spareMw }) => spareMw ?? [])]);
    this.epoch.constraints.forEach(({ subject, step, lowerMw }, i) => {
      if (needsCapacity(seams, subject)) roomMw[step] += totalMw[i] - lowerMw;
    });
    return roomMw;
  }

  system(): Promise<System> {
    return this.run.cached('system');
  }

  builder(): Promise<ConstraintBuilder> {
    return this.run.derived('constraint builder', async () => {
      const [system, layout] = [await this.system(), new TerminalLayout(this.terms)];
      const networks = await this.run.derived('seam networks', () => seamNetworks(this.terms, system, layout));
      return new ConstraintBuilder(this.terms, system, layout, networks);
    });
  }

  /** An earlier tick, with another cache, may have read further than the board. A region drops the screening reports before that. */
  reports(): Promise<Report[]> {
    const { readScreenings } = this.ledger;
    return Promise.all(
      this.board.map(({ reportId }, r) =>
        this.run.cached('report', r, ({ id, screeningId }) => id >= reportId && screeningId >= readScreenings[r]),
      ),
    );
  }

  /** Undefined if a region is between writing its screening report and its report, in which case the next tick will do. */
  async readings(): Promise<Readings | undefined> {
    const reports = await this.reports();
    const screenings = await Promise.all(
      reports.map(({ screeningId }, r) => this.run.cached('screening', r, ({ id }) => id >= screeningId)),
    );
    const fits = ({ screeningId, terminalMw, pullMw }: Report, r: number) =>
      screenings[r].id === screeningId &&
      screenings[r].weights.every(
        ({ length }, t) => length === terminalMw[t].length ** 2 && length === pullMw[t].length ** 2,
      );
    if (reports.every(fits)) return { reports, screenings };
    for (const r of this.regions.filter((region) => !fits(reports[region], region)))
      await this.run.cached('report', r, () => false);
    return undefined;
  }

  /** The only way in which the stage changes. */
  advance(event: Event): void {
    this.ledger.stage = nextStage(this.ledger.stage, event);
    this.ledger.orders.stage = this.ledger.stage.name;
  }

  stop(stoppedBy: StopCause, faults: { silent?: number[]; infeasible?: number[] } = {}): void {
    this.advance({ kind: 'stopped', ending: { stoppedBy, silent: [], infeasible: [], ...faults } });
    this.ledger.orders.stopped = true;
    // The course of the run ends on its cost and its bound.
    this.recordResidual(this.ledger.orders.residualMw);
  }

  /** Ends a run that was not cut off. One that was hurried, and has no proof, was still stopped by the clock or the user. */
  conclude(targetGap: number): void {
    const { hurried, orders } = this.ledger;
    const proven = this.gap <= Math.max(targetGap, 1e-7);
    this.stop(proven && !orders.interrupted ? 'gap' : hurried ? this.cutOffBy : 'no-gain');
  }

  get cutOffBy(): StopCause {
    return this.ledger.orders.interrupted ? 'interrupt' : 'time';
  }

  recordBound(bound: number): void {
    if (Number.isFinite(bound)) this.ledger.lowerBound = Math.max(this.ledger.lowerBound ?? -Infinity, bound);
  }

  recordResidual(residualMw: number): void {
    const { stage, orders, convergence, lowerBound } = this.ledger;
    orders.residualMw = residualMw;
    const seconds = (this.nowMs - this.terms.startedAtMs) / 1000;
    convergence.push({ seconds, phase: shownPhase(stage), residualMw, cost: bestCost(this.ledger), bound: lowerBound });
  }
}
