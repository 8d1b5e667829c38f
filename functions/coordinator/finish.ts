import { bucket, ports } from '#platform/ports.ts';
import { readRecord } from '../../shared/coordinator/outcome.ts';
import { formatJson } from '../../shared/formats/json-write.ts';
import { hardReserves } from '../../shared/grid/reserves.ts';
import { formatTime } from '../../shared/operations/time.ts';
import { conclude, type PoolPlan } from '../../shared/pool/conclude.ts';
import type { Handover } from '../../shared/pool/convene.ts';
import { keptResult, resultIn } from '../../shared/pool/kept.ts';
import { workIdFor } from '../../shared/pool/seats.ts';
import { noScheduleError } from '../../shared/protocol/agreed.ts';
import { grids } from '../catalog/grids.ts';
import { headings, loadPlan } from '../catalog/plans.ts';
import { type RunRecord, runObject, runs, workIdOf } from '../catalog/runs.ts';
import { decode, encode } from '../codec.ts';
import { endRun, resultOf } from '../runs/lifecycle.ts';
import { claimPlan } from '../runs/publish.ts';
import { isSettlingRequested, requestSettling } from '../runs/settle-request.ts';
import type { Step } from '../runs/step.ts';
import { planToBeat } from './keeping.ts';
import { loadPoolInput, type PoolInput, store } from './pool.ts';
import { COORDINATOR } from './role.ts';
import { loadBooks, storeBooks } from './settling.ts';
import { refusalsOf } from './versions.ts';

type EngineRecord = Awaited<ReturnType<typeof readRecord>>;

/**
 * Makes the decided schedule the pool's plan. That is one write to the coordinator's catalog, and each party takes up
 * its part only once it has read that write, so the plan holds for all of them or for none.
 */
export async function finish({ runId, workId }: Step): Promise<Step> {
  const run = await runs.get(runId);
  if (run?.status !== 'running') return { runId, next: 'end' };
  if (workIdOf(run) !== workId) return { runId, next: 'prepare' };
  const record = await readRecord(workId, { store });
  const keeps = run.keeps ?? (await unbeatenPlan(run, record));
  if (keeps === undefined && !record.decision.agreement) return withoutAgreement(run, record);

  const input = await loadPoolInput(run);
  const { plan, handover, books } = await (keeps === undefined
    ? conclude(input, store, Date.now())
    : keep(run, input, record, keeps));
  const { from, until, held, Summary } = plan;
  const made = formatTime(Date.now());
  const lost = await claimPlan(run, Summary.status, async ({ planRunId: replaced }) => {
    await Promise.all([
      bucket.put(runObject(runId, 'result.json'), formatJson(new Map(resultIn(plan))), 'application/json'),
      bucket.put(runObject(runId, 'plan.json'), JSON.stringify({ made, ...plan }), 'application/json'),
      bucket.put(runObject(runId, 'handover'), encode(handover)),
      storeBooks(runId, { books, replaced }),
    ]);
    // Only a party knows whether it sheds load, and it raises that event in its own account.
    const figures = { cost: Summary.cost, gap: Summary.gap, shedMwh: 0, changes: null };
    await headings.put(runId, { runId, made, from, until, basis: input.basis, held, ...figures });
  });
  const silent = record.decision.silent.map((party) => record.terms.seams.parties[party]);
  await endRun(
    COORDINATOR,
    runId,
    lost ? { status: lost } : { ...resultOf(Summary), held, silent, progress: await COORDINATOR.progressOf(run) },
  );
  return { runId, next: 'end' };
}

/** The run of the pool's plan, if that solved the same problem at no more than this run's cost. */
async function unbeatenPlan(run: RunRecord, { decision, best }: EngineRecord): Promise<string | undefined> {
  const planRunId = await planToBeat(workIdOf(run));
  if (planRunId === undefined || (await grids.get(run.grid))?.planRunId !== planRunId) return undefined;
  const costToBeat = (await headings.get(planRunId))?.cost ?? Infinity;
  return decision.agreement && best && best.cost < costToBeat + 0.01 ? undefined : planRunId;
}

async function keep(
  { runId }: RunRecord,
  { invitation, draft }: PoolInput,
  { decision, terms }: EngineRecord,
  keeps: string,
): ReturnType<typeof conclude> {
  await runs.change(runId, (stored) => stored && { ...stored, keeps });
  const [earlier, handover] = await Promise.all([loadPlan<PoolPlan>(keeps), bucket.get(runObject(keeps, 'handover'))]);
  const ending = { stoppedBy: decision.stoppedBy, seconds: (Date.now() - terms.startedAtMs) / 1000 };
  return {
    plan: { ...keptResult(earlier, invitation, ending), runId, held: invitation.held, ...draft },
    handover: decode(handover) as Handover,
    books: (await loadBooks(keeps)).books,
  };
}

/** Starts over around the parties that did not take part, or else with the pooled reserves soft; or gives up. */
async function withoutAgreement(run: RunRecord, { decision, terms }: EngineRecord): Promise<Step> {
  const { runId, held = [] } = run;
  const { parties } = terms.seams;
  const absent = [...decision.silent, ...decision.infeasible].map((party) => parties[party]);
  const nowHeld = [...new Set([...held, ...absent])];
  const holdsMore = nowHeld.length > held.length && nowHeld.length < parties.length;
  const softens = absent.length === 0 && !run.softened && hardReserves(terms.seams).length > 0;
  const progress = await COORDINATOR.progressOf(run);
  if (decision.stoppedBy === 'interrupt' || !(holdsMore || softens)) {
    const cause =
      nowHeld.length === parties.length ? 'No party took part.' : noScheduleError(decision, parties).message;
    const message = [cause, ...(await refusalsOf(nowHeld))].join(' ');
    await endRun(COORDINATOR, runId, { status: 'failed', message, held: nowHeld, progress });
    return { runId, next: 'end' };
  }
  await COORDINATOR.stopRegions(run);
  const softened = Number(run.softened ?? 0) + Number(softens);
  const next = {
    held: nowHeld,
    softened,
    workId: workIdFor(runId, nowHeld.length + softened),
    inputKey: undefined,
    unchanged: undefined,
  };
  await runs.change(runId, (stored) => stored && { ...stored, ...next });
  if (await isSettlingRequested(workIdOf(run), ports.store)) await requestSettling(next.workId, ports.store);
  return { runId, next: 'prepare' };
}
