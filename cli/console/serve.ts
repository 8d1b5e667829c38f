import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { createAdaptorServer } from '@hono/node-server';
import { InputError } from '../../shared/errors.ts';
import type { EndpointFlags } from '../flags.ts';
import { connect } from '../remote/connect.ts';
import type { Patience } from '../remote/exchange.ts';
import { Service } from '../remote/service.ts';
import { note, say, warningLine } from '../terminal/print.ts';
import { consoleApp } from './app.ts';

/** The build puts it beside the bundle. */
const SCRIPT = new URL('./console-page.js', import.meta.url);
const LOOPBACK = '127.0.0.1';

/**
 * The page asks again by itself, and says meanwhile that it is not live. A report of an outage must get through. AWS's
 * gateway answers within 30 seconds, so a call that has waited longer is lost.
 */
const PATIENCE: Patience = { throttledMs: 120_000, failingMs: 2_000, unknownMs: 1_000, answerMs: 31_000 };

export async function run(flags: EndpointFlags & { port: number }): Promise<void> {
  const service = new Service(await connect(flags, PATIENCE));
  // A profile that needs an MFA code asks for it now, while the user is still at the terminal.
  await service.call('listGrids', {}, { query: { limit: 1 } }).catch((error) => note(warningLine(error.message)));

  const { fetch } = consoleApp(service, readFileSync(SCRIPT, 'utf8'));
  const server = createAdaptorServer({ fetch, overrideGlobalObjects: false });
  await once(server.listen(flags.port, LOOPBACK), 'listening').catch((error) => {
    const reason = error.code === 'EADDRINUSE' ? 'is in use' : `cannot be used (${error.code})`;
    throw new InputError(`--port: ${flags.port} ${reason}; choose another, or 0 for a free one`, { cause: error });
  });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit());
  say(`listening on http://${LOOPBACK}:${(server.address() as AddressInfo).port}`);
}
