import type { HttpBindings } from '@hono/node-server';
import type { MiddlewareHandler } from 'hono';

const OWN_NAMES = ['127.0.0.1', 'localhost'];

/**
 * The console acts with the user's credentials, so only its own page may use it. `Host` stops a site that points its
 * own name at this machine, and `Origin` and `Sec-Fetch-Site` stop one that calls the console by its real address.
 */
export const ownPageOnly: MiddlewareHandler<{ Bindings: HttpBindings }> = async ({ req, env, text }, next) => {
  const host = req.header('host')?.toLowerCase();
  const ownHosts = OWN_NAMES.map((name) => new URL(`http://${name}:${env.incoming.socket.localPort}`).host);
  if (host === undefined || !ownHosts.includes(host)) return text('The console answers only at its own address.', 403);

  const origin = req.header('origin');
  const reads = req.method === 'GET' || req.method === 'HEAD';
  // A link to the console is harmless: the site that holds it can neither read nor frame the page.
  const followsLink = reads && req.path === '/' && req.header('sec-fetch-dest') === 'document';
  const fromOtherSite = /^(cross|same)-site$/.test(req.header('sec-fetch-site') ?? '') && !followsLink;
  const isOwn = origin === undefined ? reads : origin === `http://${host}`;
  if (fromOtherSite || !isOwn) return text('Only the page of the console may use it.', 403);
  return next();
};
