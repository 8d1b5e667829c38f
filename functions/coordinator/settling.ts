/** The coordinator's side of settling a plan. It waits for no party: the last claim to come, or the first too late, closes it. */

import { bucket } from '#platform/ports.ts';
import { formatJson } from '../../shared/formats/json-write.ts';
import type { PoolPlan } from '../../shared/pool/conclude.ts';
import { resultIn } from '../../shared/pool/kept.ts';
import { POOL_GRID } from '../../shared/pool/seats.ts';
import { CLAIM_SECONDS } from '../../shared/pool/settling.ts';
import type { Award, Claim } from '../../shared/protocol/settlement.ts';
import { poolBriefOf } from '../../shared/settlement/bookings.ts';
import type { Books } from '../../shared/settlement/books.ts';
import { type Settled, settle } from '../../shared/settlement/settle.ts';
import { ConflictError } from '../catalog/errors.ts';
import { grids } from '../catalog/grids.ts';
import { headings, loadPlan } from '../catalog/plans.ts';
import { getRun, type RunRecord, runObject, runs, workIdOf } from '../catalog/runs.ts';
import { decode, encode } from '../codec.ts';

/** `replaced` is the run whose plan this one's took the place of. */
export interface PlanBooks {
  books: Books;
  replaced?: string;
}

export const storeBooks = (runId: string, stored: PlanBooks): Promise<void> =>
  bucket.put(runObject(runId, 'books'), encode(stored));

export const loadBooks = async (runId: string) => decode(await bucket.get(runObject(runId, 'books'))) as PlanBooks;

/** A plan of a release that did not settle has none. */
const hasBooks = async (runId: string) => (await bucket.size(runObject(runId, 'books'))) !== undefined;

export async function noteDigest(
  runId: string,
  party: string,
  said: { workId: string; digest: string },
): Promise<void> {
  await runs.change(runId, (run) => {
    const isNew =
      run?.status === 'running' && !run.lodged?.some((one) => one.party === party && one.workId === said.workId);
    return isNew && workIdOf(run) === said.workId
      ? { ...run, lodged: [...(run.lodged ?? []), { party, ...said }] }
      : run;
  });
}

/** Undefined while another party's claim is awaited. */
export async function takeClaim(runId: string, party: string, claim: Claim): Promise<Award | undefined> {
  await getRun(runId);
  if (!(await hasBooks(runId))) throw new ConflictError('the run has made no plan to settle');
  const { pool, hourly } = (await loadBooks(runId)).books;
  const names = pool.partition.map(({ name }) => name);
  const present = names.filter((name) => !hourly?.held.includes(name));
  if (!present.includes(party)) throw new ConflictError('the party has no part in that plan');
  const { after: run } = await runs.change(runId, (stored) => {
    if (!stored || stored.settlement || stored.claims?.some((one) => one.party === party)) return stored;
    return { ...stored, claims: [...(stored.claims ?? []), { party, claim }] };
  });
  const isStudy = (await grids.get(POOL_GRID))?.studyHourMs !== undefined;
  const isOverdue = !isStudy && Date.now() - (run?.endedMs ?? Infinity) > 1000 * CLAIM_SECONDS;
  const isDue = run?.settlement || run?.claims?.length === present.length || isOverdue;
  return isDue ? (await close(runId)).awards[names.indexOf(party)] : undefined;
}

/** Whoever repeats this stores the same. The plan before is closed first, since this one goes on from it. */
async function close(runId: string): Promise<Settled> {
  await runs.change(runId, (stored) =>
    !stored || stored.settlement ? stored : { ...stored, settlement: 'closed' as const },
  );
  const run = await getRun(runId);
  if (run.settlement === 'stored') return decode(await bucket.get(runObject(runId, 'settled'))) as Settled;
  const { books, replaced } = await loadBooks(runId);
  const earlier = replaced !== undefined && (await hasBooks(replaced)) ? await close(replaced) : undefined;
  const settled = settle(
    books,
    books.pool.partition.map(({ name }) => lodgedBy(run, name)),
    earlier?.carry,
  );
  const plan = { ...(await loadPlan<PoolPlan>(runId)), Settlement: settled.statement };
  await Promise.all([
    bucket.put(runObject(runId, 'settled'), encode(settled)),
    bucket.put(runObject(runId, 'plan.json'), JSON.stringify(plan), 'application/json'),
    bucket.put(runObject(runId, 'result.json'), formatJson(new Map(resultIn(plan))), 'application/json'),
    headings.change(runId, (heading) => heading && { ...heading, settlement: poolBriefOf(settled.statement) }),
  ]);
  await runs.change(runId, (stored) => stored && { ...stored, settlement: 'stored' as const });
  return settled;
}

const lodgedBy = (run: RunRecord, party: string) => ({
  claim: run.claims?.find((one) => one.party === party)?.claim,
  digest: run.lodged?.find((one) => one.party === party && one.workId === workIdOf(run))?.digest,
});
