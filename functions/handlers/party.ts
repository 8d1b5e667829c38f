/** Every function of one party of a pool. */
import { behindGateway } from '../aws/gateway.ts';
import { queueHandler } from '../aws/queue-handler.ts';
import { api as routes } from '../party/api.ts';
import { perform } from '../party/work.ts';

export { tick } from '../party/work.ts';

export const api = behindGateway(routes);
export const iterate = queueHandler(perform);
