/** Every function of one party of a pool. */
import * as z from 'zod';
import { PARTY_ROUTES } from '../../shared/api/pool-routes.ts';
import { InputError } from '../../shared/errors.ts';
import { quote } from '../../shared/formats/messages.ts';
import { NameIndex } from '../../shared/formats/names.ts';
import { readSeams, tiesOf } from '../../shared/parties/seams-file.ts';
import { POOL_GRID } from '../../shared/pool/seats.ts';
import { iterate as iterateOnce } from '../../shared/region/iterate.ts';
import { HANDLERS } from '../api/handlers.ts';
import { router } from '../api/router.ts';
import { ports } from '../aws/ports.ts';
import { ConflictError, RefusalError } from '../catalog/errors.ts';
import { loadCaseFiles } from '../catalog/grid-files.ts';
import { getGrid, grids } from '../catalog/grids.ts';
import { getRun } from '../catalog/runs.ts';
import { tryCatchingUp } from '../party/catch-up.ts';
import { ask, poolStore } from '../party/coordinator.ts';
import { join, regionIn } from '../party/join.ts';
import { askLater, ROLE } from '../party/role.ts';
import { followRun } from '../party/runs.ts';
import { renewSubscription } from '../party/subscription.ts';
import { takeRole } from '../role.ts';
import { announceIfStale } from '../runs/freshness.ts';
import { queueHandler, recordIteration } from '../runs/queue-handler.ts';

takeRole(ROLE);

const caughtUp =
  <Request, Answer>(handler: (request: Request) => Promise<Answer>) =>
  async (request: Request) => {
    await tryCatchingUp();
    return handler(request);
  };

export const api = router(PARTY_ROUTES, {
  ...HANDLERS,
  describeGrid: caughtUp(HANDLERS.describeGrid),
  getPlan: caughtUp(HANDLERS.getPlan),
  listPlans: caughtUp(HANDLERS.listPlans),
  listRuns: caughtUp(HANDLERS.listRuns),
  describeRun: caughtUp(HANDLERS.describeRun),
  describePool: () => ask('getPoolStatus'),
  cancelRun: caughtUp(async (request) => {
    if ((await getRun(request.path.runId)).status !== 'running') return HANDLERS.cancelRun(request);
    throw new ConflictError("the run is the whole pool's, so only its coordinator can cancel it");
  }),
  postOutage: (request) =>
    HANDLERS.postOutage(request).catch(async (error) => {
      const tie = error instanceof InputError ? await tieAmong(request.path.grid, request.body.lines ?? []) : undefined;
      if (tie === undefined) throw error;
      throw new InputError(`outage: ${quote(tie)} is a tie, whose outage is public; report it to the coordinator`);
    }),
});

async function tieAmong(grid: string, lines: readonly string[]): Promise<string | undefined> {
  const { seams } = await loadCaseFiles(await getGrid(grid));
  const ties = NameIndex.of('tie', seams ? tiesOf(readSeams(seams).grid) : []);
  return lines.find((name) => ties.find(name) !== undefined);
}

const id = z.string().regex(/^[\w-]{1,64}$/);

/** The first two may come from the coordinator's account. */
const message = z.union([
  z.object({ runId: id, sequence: z.int().positive() }),
  z.object({ ended: id }),
  z.object({ ask: id }),
]);

/** One iteration of this party, or what must come before the first or after the last. */
export const iterate = queueHandler(async (received) => {
  const given = message.parse(received);
  if ('ended' in given) return tryCatchingUp();
  if ('ask' in given) return askAgain(given.ask);
  const region = await regionIn(given.runId);
  if (region === undefined) return join(given.runId);
  const link = { ...given, region };
  recordIteration(link, await iterateOnce(link, { ...ports, store: await poolStore() }));
});

/** Goes on asking until the coordinator answers, unless a later run has made that needless. */
async function askAgain(key: string): Promise<void> {
  const record = await grids.get(POOL_GRID);
  if (record?.replan?.runId !== key) return;
  try {
    await followRun(record, (await ask('askForPlan', { key })).runId, (await getRun(key)).kind);
  } catch (error) {
    if (!(error instanceof RefusalError)) throw error;
    await askLater(key);
  }
}

/** The coordinator opens the hourly run. This sees that the party hears of it, and that no plan grows old unnoticed. */
export async function tick(): Promise<void> {
  const subscribed = await renewSubscription();
  await tryCatchingUp();
  await announceIfStale(await grids.get(POOL_GRID));
  if (!subscribed) throw new Error('This party cannot subscribe to its topic; does the coordinator still list it?');
}
