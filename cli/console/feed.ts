import type { GridStatus, PlanEntry, Run, ServedPlan } from '../../shared/api/answers.ts';
import type { Trace } from '../../shared/grid/solution.ts';
import type { Outage } from '../../shared/operations/outage.ts';
import { fetchPlan } from '../operator/words.ts';
import type { Service } from '../remote/service.ts';

const HISTORY_LENGTH = 12;
/** What has no sign of its change, such as a new study, is asked for again after this long. */
const RECHECK_MS = 10_000;

/** All that the page shows of one grid at one time. */
export interface GridView {
  status: GridStatus;
  /** By the service's clock, which is the one that plans go by. */
  nowMs: number;
  plan?: ServedPlan;
  outages: Outage[];
  runs: Run[];
  plans: PlanEntry[];
  /** The run under way, or else the last. */
  run?: Run;
  convergence: Trace['convergence'];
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
  private readonly outages = new Kept<Outage[]>();
  private readonly runs = new Kept<Run[]>();
  private readonly plans = new Kept<PlanEntry[]>();
  private samples: { runId?: string; points: Trace['convergence'] } = { points: [] };

  constructor(
    private readonly service: Service,
    private readonly grid: string,
  ) {}

  async view(): Promise<GridView> {
    const { service, grid } = this;
    const status = await service.call('describeGrid', { grid });
    const { planRunId, runningRunId, offer, staleBecause } = status;
    const state = [planRunId, runningRunId, staleBecause];
    const recheck = [...state, recheckPeriod()];
    const listOutages = async () => (await service.call('listOutages', { grid })).outages;
    const outages = await this.outages.get(recheck, listOutages);
    const plan =
      planRunId === null && offer === null
        ? undefined
        : await this.plan.get([...state, offer], () => fetchPlan(service, { grid, provisional: true }));
    const plans = await this.plans.get([planRunId], () => service.plans(grid, HISTORY_LENGTH));
    const listed = await this.runs.get(recheck, () => service.runs(grid, HISTORY_LENGTH));
    const runId = runningRunId ?? listed.find((run) => run.status === 'running')?.runId;
    const run = runId === undefined ? listed.at(0) : await service.call('describeRun', { runId });
    const runs = listed.map((entry) => (entry.runId === run?.runId ? run : entry));
    const convergence = run ? this.convergenceOf(run, plan) : [];
    return { status, nowMs: Date.parse(status.now), plan, outages, runs, plans, run, convergence };
  }

  /** A finished plan has its run's whole course. Until then, the course is what the console has seen of it. */
  private convergenceOf(run: Run, plan?: ServedPlan): Trace['convergence'] {
    if (plan?.runId === run.runId && !plan.provisional && plan.Trace) return plan.Trace.convergence;
    const { runId, status, seconds, phase, residualMw, cost, lowerBound: bound, regions } = run;
    if (this.samples.runId !== runId) this.samples = { runId, points: [] };
    const { points } = this.samples;
    const hasBegun = regions.some(({ iterations }) => iterations > 0);
    if (status === 'running' && hasBegun && residualMw !== null && seconds > (points.at(-1)?.seconds ?? 0)) {
      points.push({ seconds, phase, residualMw, cost, bound });
    }
    return points;
  }
}
