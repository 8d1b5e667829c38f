/** Where a coordinator's API differs from that of a whole grid. */
import type { z } from 'zod';
import { COORDINATOR_ROUTES } from '../../shared/api/pool-routes.ts';
import type { planOptions } from '../../shared/api/requests.ts';
import { InputError } from '../../shared/errors.ts';
import { POOL_GRID } from '../../shared/pool/seats.ts';
import { HANDLERS } from '../api/handlers.ts';
import { adding } from '../api/response.ts';
import { router } from '../api/router.ts';
import { getGrid } from '../catalog/grids.ts';
import { COORDINATOR } from './role.ts';
import * as seats from './seat-api.ts';
import { poolStatus } from './status.ts';
import { tieOutagesInSeams } from './tie-outages.ts';

function forPool<Request extends { body: z.output<typeof planOptions> }>(request: Request): Request {
  if (request.body.regions) throw new InputError('options: a pool takes no "regions": its parties are its regions');
  if (request.body.mode === 'central') throw new InputError('options: nobody in a pool could solve it centrally');
  return request;
}

export const api = router(COORDINATOR, COORDINATOR_ROUTES, {
  ...HANDLERS,
  ...seats,
  putOptions: (request) => HANDLERS.putOptions(forPool(request)),
  patchOptions: (request) => HANDLERS.patchOptions(forPool(request)),
  listOutages: adding(HANDLERS.listOutages, async () => ({
    tieOutages: await tieOutagesInSeams(await getGrid(POOL_GRID)),
  })),
  describePool: async ({ path }) => poolStatus(await getGrid(path.grid)),
});
