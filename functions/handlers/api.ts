import { ROUTES } from '../../shared/api/routes.ts';
import { HANDLERS } from '../api/handlers.ts';
import { router } from '../api/router.ts';
import { behindGateway } from '../aws/gateway.ts';
import { WHOLE_GRID } from '../whole-grid.ts';

export const handler = behindGateway(router(WHOLE_GRID, ROUTES, HANDLERS));
