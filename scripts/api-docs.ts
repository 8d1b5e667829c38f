import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { OpenAPIHono, type RouteConfig } from '@hono/zod-openapi';
import { stringify } from 'yaml';
import * as z from 'zod';
import { refusal } from '../shared/api/answers.ts';
import { POOL_ROUTES } from '../shared/api/pool-routes.ts';
import { type Route, routeKey } from '../shared/api/route.ts';
import { ROUTES } from '../shared/api/routes.ts';

const docPath = (name: string) => fileURLToPath(new URL(`../docs/${name}`, import.meta.url));

const INFO = {
  title: 'tieline',
  version: '1',
  description:
    'Upload a grid, start runs and fetch schedules. Every request is signed with AWS Signature Version 4, for the ' +
    'service `execute-api`. An error is `{"message"}`, and a refused request changes nothing. Times are ISO 8601; a ' +
    'time that is sent needs an offset, and a time that is returned is in UTC.',
  license: { name: 'MIT', identifier: 'MIT' },
};

const REFUSALS = {
  400: 'Bad input, with the message that the command would give.',
  404: 'It names something that does not exist.',
  409: 'It does not fit the present state, or its Idempotency-Key was used for another request.',
};

const IDEMPOTENCY = z.object({
  'Idempotency-Key': z.string().optional().describe('A repeat with the same key has no further effect.'),
});

const asJson = (schema: z.ZodType) => ({ 'application/json': { schema } });

function operationOf(operationId: string, route: Route): RouteConfig {
  const { method, path, summary, description, query, body, answer, refusals = [] } = route;
  const params = z.object(Object.fromEntries([...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => [name, z.string()])));
  const files = (types: Record<string, string>) =>
    Object.fromEntries(Object.entries(types).map(([type, holds]) => [type, { schema: { description: holds } }]));
  const content = answer.schema ? asJson(answer.schema) : { [answer.document ?? '']: { schema: {} } };
  return {
    operationId,
    method: method.toLowerCase() as RouteConfig['method'],
    path,
    summary,
    description,
    request: {
      params,
      query,
      headers: method === 'POST' ? IDEMPOTENCY : undefined,
      body: body && { content: 'json' in body ? asJson(body.json) : files(body.file) },
    },
    responses: {
      [answer.status]: { description: answer.description, content },
      ...(answer.document && { 303: { $ref: '#/components/responses/Large' } }),
      ...Object.fromEntries([400, ...refusals].map((status) => [status, { $ref: `#/components/responses/${status}` }])),
    },
  };
}

function openApi(routes: Record<string, Route>): string {
  const app = new OpenAPIHono();
  const registry = app.openAPIRegistry;
  registry.registerComponent('securitySchemes', 'iam', {
    type: 'apiKey',
    in: 'header',
    name: 'Authorization',
    description: 'AWS Signature Version 4, by an identity that is allowed `execute-api:Invoke`.',
    'x-amazon-apigateway-authtype': 'awsSigv4',
  });
  registry.registerComponent('responses', 'Large', {
    description: 'The document is over 4 MiB. Fetch it, unsigned, from the presigned `Location`.',
  });
  const refused = new Set<number>([400, ...Object.values(routes).flatMap(({ refusals = [] }) => refusals)]);
  for (const [status, description] of Object.entries(REFUSALS).filter(([status]) => refused.has(Number(status)))) {
    const schema = z.toJSONSchema(z.object(refusal.shape), { target: 'openapi-3.0' }) as object;
    registry.registerComponent('responses', status, { description, content: { 'application/json': { schema } } });
  }
  for (const [name, route] of Object.entries(routes)) registry.registerPath(operationOf(name, route));
  const document = app.getOpenAPI31Document({ openapi: '3.1.0', info: INFO, security: [{ iam: [] }] });
  const text = stringify(JSON.parse(JSON.stringify(document)), { lineWidth: 120, version: '1.1', directives: false });
  return `# Made from shared/api by \`npm run docs:api\`.\n${text}`;
}

/** Padded as the formatter would. */
function table(routes: Record<string, Route>): string {
  const rows = Object.values(routes).map((route) => [
    `\`${routeKey(route)}\``,
    `${route.summary}.`,
    Object.keys(route.query?.shape ?? {})
      .map((name) => `\`${name}\``)
      .join(', '),
  ]);
  const headings = ['route', 'does', 'query'];
  const widths = headings.map((_, at) => Math.max(...[headings, ...rows].map((row) => row[at].length)));
  const line = (cells: string[]) => `| ${cells.map((cell, at) => cell.padEnd(widths[at])).join(' | ')} |\n`;
  return [headings, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('');
}

function withTable(page: string, routes: Record<string, Route>): string {
  const tableOfRoutes = /^\| route .*\n(\|.*\n)+/m;
  const text = readFileSync(docPath(page), 'utf8');
  if (!tableOfRoutes.test(text)) throw new Error(`docs/${page} has no table of routes`);
  return text.replace(tableOfRoutes, () => table(routes));
}

/** By path: what each file that describes the routes should hold. */
export function apiDocs(): Map<string, string> {
  return new Map([
    [docPath('openapi.yaml'), openApi({ ...ROUTES, ...POOL_ROUTES })],
    [docPath('api.md'), withTable('api.md', { ...ROUTES, ...POOL_ROUTES })],
  ]);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [path, text] of apiDocs()) writeFileSync(path, text);
}
