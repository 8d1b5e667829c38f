import { Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { LRUCache } from 'lru-cache';
import { InputError } from '../../shared/errors.ts';
import { reportOf } from '../operator/documents.ts';
import { choicesOf } from '../operator/elements.ts';
import type { Service } from '../remote/service.ts';
import { actions, gridOf } from './actions.ts';
import { GridFeed, Kept, recheckPeriod } from './feed.ts';
import { ownPageOnly } from './guard.ts';
import { told } from './messages.ts';
import { liveOf, SHELL, withoutGrid } from './page.ts';

const FORM_BYTES = 16_384;
const MOST_FEEDS = 16;

const HEADERS = {
  'content-security-policy':
    "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'unsafe-inline'; img-src data:; " +
    "form-action 'none'; base-uri 'none'; frame-ancestors 'none'",
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'cache-control': 'no-store',
};

/** The console's routes. `script` is the page's. */
export function consoleApp(service: Service, script: string) {
  const names = new Kept<string[]>();
  const feeds = new LRUCache<string, GridFeed>({ max: MOST_FEEDS, memoMethod: (grid) => new GridFeed(service, grid) });
  return new Hono()
    .use(async ({ header }, next) => {
      for (const [name, value] of Object.entries(HEADERS)) header(name, value);
      await next();
    })
    .use(ownPageOnly, bodyLimit({ maxSize: FORM_BYTES }))
    .get('/', ({ html }) => html(SHELL))
    .get('/page.js', ({ body }) => body(script, 200, { 'content-type': 'text/javascript; charset=utf-8' }))
    .get('/live', async ({ req, json }) => {
      const grids = await names.get([recheckPeriod()], async () => (await service.grids()).map(({ name }) => name));
      const grid = req.query('grid') ?? grids.at(0);
      if (grid === undefined) return json(withoutGrid(grids));
      const view = await feeds.memo(grid).view();
      return json(view ? liveOf(grids, view) : withoutGrid(grids, grid));
    })
    .get('/elements', async ({ req, json }) => json(choicesOf(await service.call('listElements', gridOf(req)))))
    .get('/report', async ({ req, html }) => {
      const run = { runId: req.query('run') ?? '' };
      const { grid, kind } = await service.call('describeRun', run);
      const result = await service.text(kind === 'study' ? 'getResult' : 'getRunPlan', run);
      return html(await reportOf(service, { ...run, grid }, result));
    })
    .post('*', async ({ req }, next) => {
      await next();
      feeds.get(req.query('grid') ?? '')?.noteChange();
    })
    .route('/', actions(service))
    .onError((error, { text }) => text(told(error.message), error instanceof InputError ? 400 : 502));
}
