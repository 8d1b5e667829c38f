import type { GridStatus, PlanEntry, Run, ServedPlan } from '../../shared/api/answers.ts';
import type { PoolStatus } from '../../shared/api/pool-status.ts';
import type { Trace } from '../../shared/grid/solution.ts';
import { fetchPlan, type ShownOutage } from '../operator/words.ts';
import { Refusal } from '../remote/client.ts';
import type { AnswerTo, Service } from '../remote/service.ts';

const HISTORY_LENGTH = 12;
/** What has no sign of its change, such as a new study, is asked for again after this long. */
const RECHECK_MS = 10_000;
const SETTLING_MS = 1500;

/** All that the page shows of one grid at one time. */
export interface GridView {
  status: GridStatus;
  /** By the service's clock, which is the one that plans go by. */
  nowMs: number;
  plan?: ServedPlan;
  /** Only the grid's own have ids, and can be cleared. */
  outages: ShownOutage[];
  /** False for a party that has not heard which ties are out. */
  knowsTies: boolean;
  runs: Run[];
  plans: PlanEntry[];
  /** The run under way, or else the last. */
  run?: Run;
  convergence: Trace['convergence'];
  /** How far each region's iterations moved it, as far as the console has seen the run. */
  moves: Move[];
  /** Only for a pool's coordinator, or a party that can reach it. */
  pool?: PoolStatus;
}

export interface Move {
  region: string;
  seconds: number;
  changeMw: number;
}

/** Keeps an answer for as long as its key stays the same. A failure is not kept. */
export class Kept<T> {
  private last?: { key: string; value: Promise<T> };

  get(parts: unknown[], fetch: () => Promise<T>): Promise<T> {
    const key = JSON.stringify(parts);
    if (this.last?.key === key) return this.last.value;
    const entry = { key, value: fetch() };
    this.last = entry;
    entry.value.catch(() => {
      if (this.last === entry) this.last = undefined;
    });
    return entry.value;
  }
}

export const recheckPeriod = (): number => Math.floor(Date.now() / RECHECK_MS);

/** Follows one grid with few calls, one at a time, since each takes a Lambda that a run may need. */
export class GridFeed {
  private readonly plan = new Kept<ServedPlan>();
  private readonly outages = new Kept<AnswerTo<'listOutages'>>();
  private readonly runs = new Kept<Run[]>();
  private readonly plans = new Kept<PlanEntry[]>();
  private readonly pool = new Kept<PoolStatus>();
  private seen: { runId?: string; points: Trace['convergence']; moves: Move[] } = { points: [], moves: [] };
  private changes = 0;
  private newest?: PlanEntry;
  private listedMs = 0;

  constructor(
    private readonly service: Service,
    private readonly grid: string,
  ) {}

  /** The page has changed something, which the next view must show even if no run has come of it. */
  noteChange(): void {
    this.changes++;
  }

  /** Undefined if the deployment has no such grid. */
  async view(): Promise<GridView | undefined> {
    const { service, grid } = this;
    const status = await service.call('describeGrid', { grid }).catch((error) => {
      if (!(error instanceof Refusal && error.status === 404)) throw error;
    });
    if (!status) return undefined;
    const { planRunId, runningRunId, offer, staleBecause } = status;
    const state = [planRunId, runningRunId, staleBecause];
    const recheck = [...state, recheckPeriod(), this.changes];
    const { outages: own, tieOutages } = await this.outages.get(recheck, () => service.call('listOutages', { grid }));
    const outages = [...own, ...(tieOutages ?? [])];
    const knowsTies = status.role !== 'party' || tieOutages !== undefined;
    // A pool's plan gains its statement a little after it is made.
    const isSettled = (entry?: PlanEntry) => !status.role || !entry || entry.settlement !== undefined;
    if (!isSettled(this.newest) && Date.now() - this.listedMs > SETTLING_MS) this.listedMs = Date.now();
    const plans = await this.plans.get([planRunId, this.listedMs], () => service.plans(grid, HISTORY_LENGTH));
    this.newest = plans.at(0);
    const plan =
      planRunId === null && offer === null
        ? undefined
        : await this.plan.get([...state, offer, isSettled(this.newest)], () =>
            fetchPlan(service, { grid, provisional: true }),
          );
    const listed = await this.runs.get(recheck, () => service.runs(grid, HISTORY_LENGTH));
    const runId = runningRunId ?? listed.find((run) => run.status === 'running')?.runId;
    const run = runId === undefined ? listed.at(0) : await service.call('describeRun', { runId });
    const runs = listed.map((entry) => (entry.runId === run?.runId ? run : entry));
    // A party's own plan and outages are worth showing without it.
    const hasPool = status.role !== undefined && status.unreachable === undefined;
    const pool = hasPool
      ? await this.pool.get([recheck, run?.seconds], () => service.pool(grid)).catch(() => undefined)
      : undefined;
    if (run) this.sample(run);
    // A finished plan has its run's whole course. Until then, the course is what the console has seen of it.
    const traced = plan && plan.runId === run?.runId && !plan.provisional ? plan.Trace?.convergence : undefined;
    const [convergence, moves] = [traced ?? this.seen.points, this.seen.moves];
    return {
      status,
      nowMs: Date.parse(status.now),
      plan,
      outages,
      knowsTies,
      runs,
      plans,
      run,
      convergence,
      moves,
      pool,
    };
  }

  private sample({ runId, status, seconds, phase, residualMw, cost, lowerBound: bound, regions }: Run): void {
    if (this.seen.runId !== runId) this.seen = { runId, points: [], moves: [] };
    const { points, moves } = this.seen;
    const hasBegun = regions.some(({ iterations }) => iterations > 0);
    if (status !== 'running' || !hasBegun || residualMw === null || seconds <= (points.at(-1)?.seconds ?? 0)) return;
    points.push({ seconds, phase, residualMw, cost, bound });
    for (const { name: region, changeMw } of regions) {
      if (typeof changeMw === 'number') moves.push({ region, seconds, changeMw });
    }
  }
}
