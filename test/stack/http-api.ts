import { isUtf8 } from 'node:buffer';
import { randomUUID } from 'node:crypto';
import type { Gateway } from './gateway.ts';
import { type HttpRequest, type HttpResponse, jsonResponse } from './http.ts';
import { type LambdaFunction, PAYLOAD_LIMIT_BYTES, Throttled } from './lambda.ts';
import { REGION, type Template } from './template.ts';

interface Route {
  routeKey: string;
  pattern: RegExp;
  target: LambdaFunction;
}

/** The template's HTTP API. A call is held to its role if its key was issued here, and is otherwise the operator's own. */
export class HttpApi {
  /** A test's chance to change a request on its way. */
  meddle = (request: HttpRequest): HttpRequest => request;
  private readonly routes: Route[];
  private readonly stageArn: string;

  constructor(
    template: Template,
    functionAt: (arn: string) => LambdaFunction,
    private readonly gateway: Gateway,
  ) {
    const [{ id: apiId }] = template.ofType('AWS::ApiGatewayV2::Api');
    const [{ properties: stage }] = template.ofType('AWS::ApiGatewayV2::Stage');
    this.stageArn = `arn:aws:execute-api:${REGION}:${template.account}:${apiId}/${stage.StageName}`;
    const integrations = template.ofType('AWS::ApiGatewayV2::Integration');
    const permissions = template.ofType('AWS::Lambda::Permission').map(({ properties }) => properties);
    this.routes = template.ofType('AWS::ApiGatewayV2::Route').map(({ properties: { RouteKey, Target } }) => {
      const integration = integrations.find(({ id }) => Target === `integrations/${id}`)?.properties;
      const permitted = permissions.some(
        ({ FunctionName, Principal }) =>
          FunctionName === integration?.IntegrationUri && Principal === 'apigateway.amazonaws.com',
      );
      if (!permitted || integration.PayloadFormatVersion !== '2.0') throw new Error(`${RouteKey} reaches no function`);
      const pattern = new RegExp(`^${RouteKey.replace(/\{(\w+)\}/g, '(?<$1>[^/]+)')}$`);
      return { routeKey: RouteKey, pattern, target: functionAt(integration.IntegrationUri) };
    });
  }

  async answer(sent: HttpRequest): Promise<HttpResponse> {
    const request = this.meddle(sent);
    const [rawPath, ...query] = request.path.split('?');
    const line = `${request.method} ${rawPath}`;
    const route = this.routes.find(({ pattern }) => pattern.test(line));
    if (!route) return jsonResponse(404, { message: 'Not Found' });
    const caller = this.gateway.callerOf(request);
    const attempt = { action: 'execute-api:Invoke', resource: `${this.stageArn}/${request.method}${rawPath}` };
    if (caller && !this.gateway.allows(caller, attempt)) return jsonResponse(403, { message: 'Forbidden' });
    const pathParameters = decoded(route.pattern.exec(line)?.groups ?? {});
    if (!pathParameters) return jsonResponse(400, { message: 'Bad Request' });

    const isBase64Encoded = !(/json|^text\//.test(request.headers['content-type'] ?? '') && isUtf8(request.body));
    const event = {
      version: '2.0',
      routeKey: route.routeKey,
      rawPath,
      rawQueryString: query.join('?'),
      headers: request.headers,
      pathParameters,
      requestContext: { requestId: randomUUID(), http: { method: request.method, path: rawPath } },
      body: request.body.length === 0 ? undefined : request.body.toString(isBase64Encoded ? 'base64' : 'utf8'),
      isBase64Encoded,
    };
    if (Buffer.byteLength(JSON.stringify(event)) > PAYLOAD_LIMIT_BYTES) {
      return jsonResponse(413, { message: 'Request Entity Too Large: use POST /grids/{grid}/uploads' });
    }
    return route.target.invoke(event).then(
      ({ statusCode, headers, body = '', isBase64Encoded }) => ({
        status: statusCode,
        headers,
        body: Buffer.from(body, isBase64Encoded ? 'base64' : 'utf8'),
      }),
      (error) =>
        error instanceof Throttled
          ? jsonResponse(503, { message: 'Service Unavailable' })
          : jsonResponse(500, { message: 'Internal Server Error' }),
    );
  }
}

function decoded(parameters: Record<string, string>): Record<string, string> | undefined {
  try {
    return Object.fromEntries(Object.entries(parameters).map(([name, value]) => [name, decodeURIComponent(value)]));
  } catch {
    return undefined;
  }
}
