/** Every function of a pool's coordinator. */
import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import { PROTOCOL_HEADER } from '../../shared/protocol/version.ts';
import { JSON_TYPE } from '../api/response.ts';
import { behindGateway } from '../aws/gateway.ts';
import { queueHandler } from '../aws/queue-handler.ts';
import { api as routes } from '../coordinator/api.ts';
import { iterateStandIn } from '../coordinator/monitor.ts';
import { COORDINATOR } from '../coordinator/role.ts';
import { refusalOfVersion } from '../coordinator/versions.ts';
import { abandonRun, type FailedStep } from '../runs/abandon.ts';
import { startHourlyRuns, type Tick } from '../runs/hourly.ts';

export { finish } from '../coordinator/finish.ts';
export { monitor } from '../coordinator/monitor.ts';
export { prepare } from '../coordinator/prepare.ts';

export const abandon = (step: FailedStep) => abandonRun(COORDINATOR, step);
export const tick = (event: Tick) => startHourlyRuns(COORDINATOR, event);
export const iterate = queueHandler(iterateStandIn);

const routed = behindGateway(routes);

export async function api(event: APIGatewayProxyEventV2) {
  const refusal = await refusalOfVersion(event.routeKey, event.pathParameters?.party, event.headers[PROTOCOL_HEADER]);
  if (!refusal) return routed(event);
  const { status: statusCode, message } = refusal;
  return { statusCode, headers: { 'content-type': JSON_TYPE }, body: JSON.stringify({ message }) };
}
