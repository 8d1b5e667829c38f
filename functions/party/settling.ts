/** A party's side of settling its plans. It follows the plan, in the function behind the queue, and holds up no run. */

import { bucket, ports } from '#platform/ports.ts';
import { solveAlone } from '#platform/solver.ts';
import { planChanges } from '../../shared/operations/changes.ts';
import { withStatement } from '../../shared/parties/party-output.ts';
import type { Membership } from '../../shared/pool/member.ts';
import { POOL_GRID } from '../../shared/pool/seats.ts';
import { accountFor, courseOf, planAlone } from '../../shared/pool/settling.ts';
import type { OwnSettlement } from '../../shared/pool/study.ts';
import type { Account } from '../../shared/settlement/account.ts';
import type { AloneRun } from '../../shared/settlement/alone.ts';
import type { AloneCourse } from '../../shared/settlement/statement.ts';
import { RefusalError, UnreachableError } from '../catalog/errors.ts';
import { grids } from '../catalog/grids.ts';
import { headingFor, headings, loadPlan } from '../catalog/plans.ts';
import { getRun, type RunRecord, runObject, runs } from '../catalog/runs.ts';
import { decode, encode } from '../codec.ts';
import { storeInput } from '../runs/input.ts';
import { loadSolved } from '../runs/solved.ts';
import { ask } from './coordinator.ts';
import { loadPartyInput } from './input.ts';

const LONGEST_PAUSE_MS = 60_000;

/** Asks this party's own queue for `settleOldest`. `tries` have found the coordinator still waiting. */
export const settleSoon = (tries = 0): Promise<void> =>
  ports.queue.send([{ settle: tries }], tries === 0 ? 0 : Math.min(250 * 2 ** tries, LONGEST_PAUSE_MS));

/** Plans are settled in order, since each run alone goes on from the last. */
export async function settleOldest(tries: number): Promise<void> {
  const [runId] = (await grids.get(POOL_GRID))?.unsettled ?? [];
  if (runId === undefined) return;
  if (!(await settlePlan(await getRun(runId)))) return settleSoon(tries + 1);
  const { before, after } = await grids.change(POOL_GRID, (record) =>
    record?.unsettled?.includes(runId)
      ? { ...record, unsettled: record.unsettled.filter((id) => id !== runId), aloneRunId: runId }
      : record,
  );
  if (after !== before && after?.unsettled?.length) await settleSoon();
}

/** False if it must be tried again. A plan that the coordinator does not know stays without a statement. */
async function settlePlan(run: RunRecord): Promise<boolean> {
  const { runId } = run;
  const [{ membership }, part] = await Promise.all([loadPartyInput(run), loadSolved(run)]);
  const account = accountFor(membership, part);
  const { alone, course } = await aloneOf(run, membership, account);
  const answer = await ask('claimSaving', { runId, json: account.claim(alone) }).catch((error) => {
    if (!(error instanceof RefusalError)) throw error;
    return error instanceof UnreachableError ? { award: undefined } : undefined;
  });
  if (!answer?.award) return !answer;

  const Settlement = account.statement(alone, answer.award, membership.salt);
  const [stored, result] = await Promise.all([loadPlan(runId), bucket.get(runObject(runId, 'result.json'))]);
  const settled = { ...stored, Settlement, Alone: course };
  const last = stored.changes && (await loadPlan(stored.changes.sinceRunId));
  const plan = last?.Settlement ? { ...settled, changes: planChanges(settled, last) } : settled;
  const { text } = withStatement({ ...part, text: Buffer.from(result).toString() }, Settlement, course);
  await Promise.all([
    bucket.put(runObject(runId, 'settled'), encode({ alone, award: answer.award } satisfies OwnSettlement)),
    bucket.put(runObject(runId, 'plan.json'), JSON.stringify(plan), 'application/json'),
    bucket.put(runObject(runId, 'result.json'), text, 'application/json'),
  ]);
  await headings.change(runId, (heading) => heading && headingFor(plan, heading.made, heading.basis));
  return true;
}

interface Alone {
  alone: AloneRun;
  course?: AloneCourse;
}

const storedAlone = async (run?: RunRecord) =>
  run?.aloneKey === undefined ? undefined : (decode(await bucket.get(run.aloneKey)) as Alone);

/** Of two copies of a message, one's run is kept, and both claim by that. */
async function aloneOf(run: RunRecord, membership: Membership, account: Account): Promise<Alone> {
  const known = await storedAlone(run);
  if (known) return known;
  const lastId = (await grids.get(POOL_GRID))?.aloneRunId;
  const last = lastId === undefined ? undefined : await storedAlone(await runs.get(lastId));
  const alone = await planAlone(membership, account, last?.course, solveAlone);
  const aloneKey = await storeInput(run.runId, { alone, course: courseOf(membership, alone) } satisfies Alone);
  await runs.change(run.runId, (stored) => (!stored || stored.aloneKey ? stored : { ...stored, aloneKey }));
  return aloneOf(await getRun(run.runId), membership, account);
}
