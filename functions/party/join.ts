import { ports } from '#platform/ports.ts';
import { logger } from '#platform/telemetry.ts';
import { InputError, NoScheduleError } from '../../shared/errors.ts';
import { basisOf } from '../../shared/operations/staleness.ts';
import { type Invitation, termsOf } from '../../shared/pool/invitation.ts';
import { draftMembership } from '../../shared/pool/member.ts';
import { POOL_GRID, runIdOf } from '../../shared/pool/seats.ts';
import { digestFor } from '../../shared/pool/settling.ts';
import { blankPublication } from '../../shared/protocol/readiness.ts';
import { RunStore } from '../../shared/protocol/run-store.ts';
import { enrol } from '../../shared/region/iterate.ts';
import { ConflictError, NotFoundError, RefusalError } from '../catalog/errors.ts';
import { loadCaseFiles } from '../catalog/grid-files.ts';
import { type GridRecord, grids } from '../catalog/grids.ts';
import { type RunRecord, runs } from '../catalog/runs.ts';
import { knowledgeOf } from '../runs/draft.ts';
import { factsOf } from '../runs/freshness.ts';
import { storeInput } from '../runs/input.ts';
import { catchUp } from './catch-up.ts';
import { ask, PARTY, poolStore } from './coordinator.ts';
import { loadPartyInput } from './input.ts';
import { followRun, stopFollowing } from './runs.ts';

/** This party's index in an attempt that it has joined, or undefined. A wake-up's own word for it is not trusted. */
export async function regionIn(workId: string): Promise<number | undefined> {
  const cacheKey = `${workId}/region`;
  const known = ports.cache.get(cacheKey) as number | undefined;
  if (known !== undefined || (await runs.get(runIdOf(workId)))?.enrolledIn !== workId) return known;
  const { seams } = await new RunStore(workId, { store: await poolStore(), cache: ports.cache }, 'private').terms();
  ports.cache.set(cacheKey, seams.parties.indexOf(PARTY));
  return seams.parties.indexOf(PARTY);
}

/** Drafts this party's part of an attempt that is open, and sends its first message. A repeat completes what was left undone. */
export async function join(workId: string): Promise<void> {
  const runId = runIdOf(workId);
  const found = await Promise.all([ask('getPoolRun', { runId }), ask('getInvitation', { runId })]).catch((error) => {
    if (!(error instanceof NotFoundError || error instanceof ConflictError)) throw error;
  });
  if (!found) return;
  const [{ status, kind }, invitation] = found;
  if (status !== 'running' || invitation.workId !== workId || invitation.held.includes(PARTY)) return;
  // The plan that this run starts from may be one whose end this party missed.
  await catchUp();
  const record = await grids.get(POOL_GRID);
  const run = record && (await followRun(record, runId, kind));
  if (!record || run?.status !== 'running') return decline(invitation);
  try {
    const drafted = run.workId === workId ? run : await draft(record, invitation);
    if (drafted?.workId !== workId) return;
    const { membership } = await loadPartyInput(drafted);
    const { member, party, warm, unchangedSince } = membership;
    await ask('lodgeDigest', { runId, json: { workId, digest: digestFor(membership) } });
    if (unchangedSince !== undefined) await sayUnchanged(invitation, unchangedSince);
    const store = await poolStore();
    // Marked between the two, so that its own first message finds it enrolled, and a lost one is revived as any other.
    await enrol(workId, member.party, party, { store, queue: { send: async () => {} } }, warm);
    await runs.change(runId, (stored) => (stored?.workId === workId ? { ...stored, enrolledIn: workId } : stored));
    await ports.queue.send([{ runId: workId, region: member.party, sequence: 1 }]);
    logger.info('joined', { runId });
  } catch (error) {
    if (!(error instanceof InputError || error instanceof NoScheduleError)) throw error;
    await decline(invitation);
    await stopFollowing(run, {
      status: error instanceof NoScheduleError ? error.status : 'failed',
      message: error.message,
    });
  }
}

/** Of two copies of a wake-up, one's draft is kept, and both go on with that one. A later attempt replaces an earlier. */
async function draft(record: GridRecord, invitation: Invitation): Promise<RunRecord | undefined> {
  const { runId, workId } = invitation;
  const [{ case: file, profile, units }, knowledge] = await Promise.all([loadCaseFiles(record), knowledgeOf(record)]);
  const membership = await draftMembership(invitation, PARTY, { file, extras: { profile, units } }, knowledge);
  const inputKey = await storeInput(runId, { membership, basis: basisOf(factsOf(record)) });
  const attempt = (id: string) => Number(id.split('_')[1] ?? 0);
  const { after } = await runs.change(runId, (stored) =>
    !stored || (stored.workId !== undefined && attempt(stored.workId) >= attempt(workId))
      ? stored
      : { ...stored, workId, inputKey },
  );
  return after;
}

/** The run goes on without this if it is refused. */
async function sayUnchanged({ runId, workId }: Invitation, planRunId: string): Promise<void> {
  await ask('sayUnchanged', { runId, json: { workId, planRunId } }).catch((error) => {
    if (!(error instanceof RefusalError)) throw error;
  });
}

/** Says at once that the pool must go on without this party, and not why. */
async function decline(invitation: Invitation): Promise<void> {
  const names = termsOf(invitation).seams.partition.map(({ name }) => name);
  if (!names.includes(PARTY)) return;
  const publication = { ...blankPublication(names.length), sequence: 1, parked: true, infeasible: true };
  const run = new RunStore(invitation.workId, { store: await poolStore() }, 'private');
  await run.put(['publication', names.indexOf(PARTY)], 1, publication);
  logger.info('declined', { runId: invitation.runId });
}
