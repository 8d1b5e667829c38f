/** Where a party's API differs from that of a whole grid. */

import type { Replan } from '../../shared/api/answers.ts';
import { PARTY_ROUTES } from '../../shared/api/pool-routes.ts';
import { InputError } from '../../shared/errors.ts';
import { quote } from '../../shared/formats/messages.ts';
import { NameIndex } from '../../shared/formats/names.ts';
import { tiesOf } from '../../shared/grid/public-grid.ts';
import { readSeams } from '../../shared/parties/seams-book.ts';
import { POOL_GRID } from '../../shared/pool/seats.ts';
import { HANDLERS } from '../api/handlers.ts';
import { adding } from '../api/response.ts';
import { router } from '../api/router.ts';
import { ConflictError } from '../catalog/errors.ts';
import { storedFile } from '../catalog/grid-files.ts';
import { getGrid, grids } from '../catalog/grids.ts';
import { getRun, runs } from '../catalog/runs.ts';
import { tryCatchingUp } from './catch-up.ts';
import { ask, PARTY } from './coordinator.ts';
import { hasJustHung, userWaitMs } from './patience.ts';
import { ROLE } from './role.ts';

const caughtUp =
  <Request, Answer>(handler: (request: Request) => Promise<Answer>) =>
  async (request: Request) => {
    const record = await grids.get(POOL_GRID);
    if (!hasJustHung(record)) await tryCatchingUp(userWaitMs(record));
    return handler(request);
  };

/** Tells the caller if the re-plan that it asked for has not begun. */
async function delayOf({ runId, warnings = [] }: Replan & { warnings?: string[] }) {
  const run = await runs.get(runId);
  if (run?.unasked)
    return { delayed: 'unasked' as const, warnings: [...warnings, `This is stored, but ${run.message}.`] };
  if (!run?.queued) return {};
  const waits = 'The re-plan waits its turn, since this party has asked for many in a short time. It starts by itself.';
  return { delayed: 'queued' as const, warnings: [...warnings, waits] };
}

async function tieNames(): Promise<string[]> {
  const seams = await storedFile(await getGrid(POOL_GRID), 'seams');
  return seams ? tiesOf(readSeams(seams).grid).map(({ name }) => name) : [];
}

const postOutage: typeof HANDLERS.postOutage = (request) =>
  HANDLERS.postOutage(request).catch(async (error) => {
    const ties = new NameIndex('tie', error instanceof InputError ? await tieNames() : []);
    const tie = request.body.lines?.find((name) => ties.find(name) !== undefined);
    if (tie === undefined) throw error;
    throw new InputError(`outage: ${quote(tie)} is a tie, whose outage is public; report it to the coordinator`);
  });

export const api = router(ROLE, PARTY_ROUTES, {
  ...HANDLERS,
  describeGrid: adding(caughtUp(HANDLERS.describeGrid), async () => ({
    party: PARTY,
    unreachable: (await getGrid(POOL_GRID)).unreachable?.cause,
  })),
  listElements: adding(HANDLERS.listElements, async () => ({ ties: await tieNames() })),
  listOutages: adding(caughtUp(HANDLERS.listOutages), async () => ({
    tieOutages: (await getGrid(POOL_GRID)).tieOutages,
  })),
  postOutage: adding(postOutage, delayOf),
  patchOutage: adding(HANDLERS.patchOutage, delayOf),
  clearOutage: adding(HANDLERS.clearOutage, delayOf),
  planNow: adding(HANDLERS.planNow, delayOf),
  getPlan: caughtUp(HANDLERS.getPlan),
  getRunPlan: caughtUp(HANDLERS.getRunPlan),
  getReport: caughtUp(HANDLERS.getReport),
  listPlans: caughtUp(HANDLERS.listPlans),
  listRuns: caughtUp(HANDLERS.listRuns),
  describeRun: caughtUp(HANDLERS.describeRun),
  describePool: () => ask('getPoolStatus'),
  cancelRun: caughtUp(async (request) => {
    if ((await getRun(request.path.runId)).status !== 'running') return HANDLERS.cancelRun(request);
    throw new ConflictError("the run is the whole pool's, so only its coordinator can cancel it");
  }),
});
