import { ports } from '#platform/ports.ts';
import { renewSubscription } from '#platform/subscription.ts';
import { InputError } from '../../shared/errors.ts';
import { readPartyFile } from '../../shared/parties/party-file.ts';
import { readSeams } from '../../shared/parties/seams-book.ts';
import { ownCase, partyIn } from '../../shared/pool/member.ts';
import { RefusalError } from '../catalog/errors.ts';
import type { GridRecord } from '../catalog/grids.ts';
import type { NewReplan, Role } from '../role.ts';
import { ask, PARTY } from './coordinator.ts';
import { userWaitMs } from './patience.ts';
import { FOLLOWER, followRun, stopFollowing } from './runs.ts';

const ASK_AGAIN_MS = 30_000;

export const ROLE: Role = {
  name: 'party',
  async completeUpload(files) {
    return { ...files, seams: { name: "the pool's seams", bytes: Buffer.from((await ask('getSeat')).seams) } };
  },
  async readCase({ case: file, profile, units, seams }) {
    if (!seams) throw new InputError("this grid was not stored as a party's; upload its case again");
    const shared = readSeams(seams);
    return ownCase(await readPartyFile(file, { profile, units }, shared, partyIn(shared, PARTY)));
  },
  startReplan,
  ...FOLLOWER,
};

/** What changed is stored by now, so a coordinator that cannot be reached delays the plan, and loses nothing. */
async function startReplan(record: GridRecord, { runId: key, kind }: NewReplan): Promise<string> {
  await renewSubscription();
  try {
    const { runId, queued } = await ask('askForPlan', { key, timeoutMs: userWaitMs(record) });
    await followRun(record, runId, kind, queued);
    return runId;
  } catch (error) {
    if (!(error instanceof RefusalError)) throw error;
    await askLater(key);
    const message = `no re-plan could be asked for, since ${error.message}; it will be asked for again`;
    await stopFollowing(await followRun(record, key, kind), { status: 'failed', message, unasked: true });
    return key;
  }
}

export function askLater(key: string): Promise<void> {
  return ports.queue.send([{ ask: key }], ASK_AGAIN_MS);
}
