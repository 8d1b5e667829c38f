import type { PoolStatus } from '../../shared/api/pool-status.ts';
import { coordinatorStore } from '../../shared/coordinator/ledger.ts';
import { regionsByBus, tiesOf } from '../../shared/grid/public-grid.ts';
import type { PoolPlan } from '../../shared/pool/conclude.ts';
import { termsOf } from '../../shared/pool/invitation.ts';
import { POOL_GRID } from '../../shared/pool/seats.ts';
import { gapOf } from '../../shared/results/gap.ts';
import { perMwh } from '../../shared/results/sections.ts';
import { runAnswer, unlessOverdue } from '../api/runs.ts';
import { type GridRecord, grids } from '../catalog/grids.ts';
import { loadPlan } from '../catalog/plans.ts';
import { getRun, type RunRecord, runs, workIdOf } from '../catalog/runs.ts';
import { loadPoolInput, loadSeams, store } from './pool.ts';
import { COORDINATOR } from './role.ts';

/** A run, and whether it became the pool's plan. */
export async function runWithFate(runId: string): Promise<{ run: RunRecord; adopted: boolean }> {
  // Read first: a run that is the plan has by then recorded which schedule it keeps.
  const planRunId = (await grids.get(POOL_GRID))?.planRunId;
  const run = await unlessOverdue(COORDINATOR, await getRun(runId));
  return { run, adopted: run.result !== undefined || planRunId === run.runId };
}

/** A run as the parties may see it: with its gap, and without its cost. */
export async function publicRun(run: RunRecord): Promise<NonNullable<PoolStatus['run']>> {
  const answer = await runAnswer(COORDINATOR, run);
  const { runId, kind, status, stoppedBy, queued, message, phase, residualMw, seconds } = answer;
  const { regions, cost, lowerBound, gap } = answer;
  const counts = regions.map(({ name, iterations }) => ({ name, iterations }));
  return {
    runId,
    kind,
    status,
    stoppedBy,
    queued,
    message,
    phase,
    residualMw,
    seconds,
    regions: counts,
    gap: gap ?? gapOf(cost, lowerBound),
  };
}

export async function poolStatus(record: GridRecord): Promise<PoolStatus> {
  const latest = record.replan && (await runs.get(record.replan.runId));
  const [{ partition }, run = null, plan, opened] = await Promise.all([
    loadSeams(record),
    latest && publicRun(latest),
    record.planRunId === undefined ? null : publicPlan(await getRun(record.planRunId)),
    latest?.status === 'running' ? openedIn(latest) : ([] as string[]),
  ]);
  const parties = partition.map(({ name }) => {
    const iterations = run?.regions.find((region) => region.name === name)?.iterations ?? 0;
    if (latest?.held?.includes(name) || latest?.silent?.includes(name))
      return { name, presence: 'absent' as const, iterations: 0 };
    if (iterations > 0 || opened.includes(name)) return { name, presence: 'present' as const, iterations };
    return { name, presence: latest?.status === 'running' ? ('awaited' as const) : ('unknown' as const), iterations };
  });
  return { parties, run, plan };
}

async function openedIn(run: RunRecord): Promise<string[]> {
  const items = coordinatorStore(workIdOf(run), { store });
  const parties = (await items.find([['terms']]))[0]?.seams.parties ?? [];
  const board = await items.each('publication', [...parties.keys()]);
  return parties.filter((_, party) => board[party]?.opened);
}

async function publicPlan(run: RunRecord): Promise<PoolStatus['plan']> {
  const [plan, { invitation }] = await Promise.all([
    loadPlan<PoolPlan & { made: string }>(run.runId),
    loadPoolInput(run),
  ]);
  const { runId, made, from, until, stepMinutes, times, held, Summary } = plan;
  const { grid, partition } = termsOf(invitation).seams;
  const partyOf = regionsByBus(partition);
  const end = (bus: number) => ({ party: partition[partyOf[bus]].name, bus: grid.buses[bus].name });
  const ties = tiesOf(grid).map((tie) => ({
    name: tie.name,
    source: end(tie.from),
    target: end(tie.to),
    flowMw: plan['Tie flow (MW)'][tie.name],
    limitMw: ('maxMw' in tie ? tie.maxMw : tie.normalLimitMw).map((mw) => (Number.isFinite(mw) ? mw : null)),
  }));
  const prices = Object.entries(plan['Boundary price ($/MW)']).flatMap(([party, buses]) =>
    Object.entries(buses).map(([bus, perMw]) => ({
      party,
      bus,
      perMwh: perMw.map((price, step) => perMwh(price, step, grid)),
    })),
  );
  const { status, gap, priceQuality } = Summary;
  return { runId, status, made, from, until, stepMinutes, times, gap, held, ties, priceQuality, prices };
}
