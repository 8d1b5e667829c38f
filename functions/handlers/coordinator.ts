/** Every function of a pool's coordinator. */

import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import type { z } from 'zod';
import { COORDINATOR_ROUTES } from '../../shared/api/pool-routes.ts';
import type { planOptions } from '../../shared/api/requests.ts';
import { monitor as tickOnce } from '../../shared/coordinator/monitor.ts';
import { InputError } from '../../shared/errors.ts';
import { POOL_GRID } from '../../shared/pool/seats.ts';
import type { Ports } from '../../shared/protocol/ports.ts';
import { RunStore } from '../../shared/protocol/run-store.ts';
import { iterateAndWrite } from '../../shared/region/iterate.ts';
import { HANDLERS } from '../api/handlers.ts';
import { adding } from '../api/response.ts';
import { router } from '../api/router.ts';
import { ports } from '../aws/ports.ts';
import { getGrid } from '../catalog/grids.ts';
import { planToBeat } from '../coordinator/keeping.ts';
import { offendersIn, store } from '../coordinator/pool.ts';
import { COORDINATOR } from '../coordinator/role.ts';
import * as seats from '../coordinator/seat-api.ts';
import { poolStatus } from '../coordinator/status.ts';
import { tieOutagesInSeams } from '../coordinator/tie-outages.ts';
import { refusalOfVersion } from '../coordinator/versions.ts';
import { wakeUps } from '../coordinator/wake-ups.ts';
import { abandonRun, type FailedStep } from '../runs/abandon.ts';
import { startHourlyRuns, type Tick } from '../runs/hourly.ts';
import { queueHandler, recordIteration } from '../runs/queue-handler.ts';
import type { Step } from '../runs/step.ts';
import { watch } from '../runs/watch.ts';

export { finish } from '../coordinator/finish.ts';
export { prepare } from '../coordinator/prepare.ts';

export const abandon = (step: FailedStep) => abandonRun(COORDINATOR, step);
export const tick = (event: Tick) => startHourlyRuns(COORDINATOR, event);

function forPool<Request extends { body: z.output<typeof planOptions> }>(request: Request): Request {
  if (request.body.regions) throw new InputError('options: a pool takes no "regions": its parties are its regions');
  if (request.body.mode === 'central') throw new InputError('options: nobody in a pool could solve it centrally');
  return request;
}

const routed = router(COORDINATOR, COORDINATOR_ROUTES, {
  ...HANDLERS,
  ...seats,
  putOptions: (request) => HANDLERS.putOptions(forPool(request)),
  patchOptions: (request) => HANDLERS.patchOptions(forPool(request)),
  listOutages: adding(HANDLERS.listOutages, async () => ({
    tieOutages: await tieOutagesInSeams(await getGrid(POOL_GRID)),
  })),
  describePool: async ({ path }) => poolStatus(await getGrid(path.grid)),
});

export const api = async (event: APIGatewayProxyEventV2) => (await refusalOfVersion(event)) ?? routed(event);

/** One iteration of an absent party's stand-in. */
export const iterate = queueHandler(async (work) => {
  if ('sequence' in work) recordIteration(work, await iterateAndWrite(work, { ...ports, store }));
});

export async function monitor(step: Step): Promise<Step> {
  const { runId, workId = runId, held = [] } = step;
  const { seams } = await new RunStore(workId, { store, cache: ports.cache }, 'monitor').terms();
  const own = { store, queue: wakeUps(seams.parties, held), absent: () => offendersIn(workId) };
  // A tick that met a bad item may have failed for want of it. The next goes on without that party.
  const tick = (watched: Ports) =>
    tickOnce(workId, { ...watched, ...own }).catch((error) => {
      if (offendersIn(workId).length === 0) throw error;
      return tickOnce(workId, { ...watched, ...own });
    });
  // Nobody in a pool can round a schedule off alone, as the holder of a whole case can.
  return watch(step, tick, async () => (await planToBeat(workId)) !== undefined);
}
