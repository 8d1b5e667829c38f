import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import type { Hono } from 'hono';
import { handle, type LambdaEvent } from 'hono/aws-lambda';
import { logger } from './telemetry.ts';

/** The Lambda handler of an HTTP API. */
export function behindGateway(app: Hono) {
  const serve = handle(app, { isContentTypeBinary: () => true });
  return async (event: APIGatewayProxyEventV2) => {
    const { routeKey, pathParameters = {}, requestContext } = event;
    const [method, template] = routeKey.split(' ');
    // The gateway has already decoded the path, so a name with `?` or `%` is safe only in its parameters.
    const rawPath = template.replace(/\{(\w+)\}/g, (_, name) => encodeURIComponent(pathParameters[name] ?? ''));
    const body = method === 'GET' ? undefined : event.body;
    const response = await serve({ ...event, rawPath, body } as unknown as LambdaEvent);
    const { requestId } = requestContext;
    logger.info('answered', { requestId, route: routeKey, ...pathParameters, status: response.statusCode });
    return response;
  };
}
