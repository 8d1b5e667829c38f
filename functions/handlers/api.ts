import { ROUTES } from '../../shared/api/routes.ts';
import { HANDLERS } from '../api/handlers.ts';
import { router } from '../api/router.ts';

export const handler = router(ROUTES, HANDLERS);
