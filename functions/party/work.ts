/** What a party does on a message, and by the clock. */
import * as z from 'zod';
import { iterateOn } from '#platform/line.ts';
import { renewSubscription } from '#platform/subscription.ts';
import { POOL_GRID } from '../../shared/pool/seats.ts';
import { RefusalError } from '../catalog/errors.ts';
import { grids } from '../catalog/grids.ts';
import { runs } from '../catalog/runs.ts';
import { announceIfStale } from '../runs/freshness.ts';
import { tryCatchingUp } from './catch-up.ts';
import { ask, poolStore } from './coordinator.ts';
import { join, regionIn } from './join.ts';
import { askLater } from './role.ts';
import { followRun } from './runs.ts';
import { settleOldest, settleSoon } from './settling.ts';

const id = z.string().regex(/^[\w-]{1,64}$/);

/** The first two may come from the coordinator's account. */
const message = z.union([
  z.object({ runId: id, sequence: z.int().positive() }),
  z.object({ ended: id }),
  z.object({ ask: id }),
  z.object({ settle: z.int().nonnegative() }),
]);

/** One iteration of this party, or what must come before the first or after the last. */
export async function perform(received: unknown): Promise<void> {
  const given = message.parse(received);
  if ('ended' in given) return tryCatchingUp();
  if ('settle' in given) return settleOldest(given.settle);
  if ('ask' in given) return askAgain(given.ask);
  const region = await regionIn(given.runId);
  if (region === undefined) return join(given.runId);
  await iterateOn(await poolStore(), { ...given, region });
}

/** Goes on asking until the coordinator answers, unless a later run has made that needless. */
async function askAgain(key: string): Promise<void> {
  const record = await grids.get(POOL_GRID);
  if (record?.replan?.runId !== key) return;
  try {
    const { runId, queued } = await ask('askForPlan', { key });
    await followRun(record, runId, (await runs.get(key))?.kind ?? 'requested', queued);
  } catch (error) {
    if (!(error instanceof RefusalError)) throw error;
    await askLater(key);
  }
}

/** The coordinator opens the hourly run. This sees that the party hears of it, and that no plan grows old unnoticed. */
export async function tick(): Promise<void> {
  const subscribed = await renewSubscription();
  await tryCatchingUp();
  const record = await grids.get(POOL_GRID);
  // The message that would have settled it may have been lost.
  if (record?.unsettled?.length) await settleSoon();
  await announceIfStale(record);
  if (!subscribed) throw new Error('This party cannot subscribe to its topic; does the coordinator still list it?');
}
