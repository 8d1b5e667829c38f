import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { send, serve } from './stack/http.ts';

/** Stands before a local API, and can be made to fail or to hang. */
export async function frontOf(url) {
  const front = {
    state: 'up',
    hangs: (_request) => front.state === 'hung',
    requests: [],
    ...(await serve(async (request) => {
      front.requests.push(request);
      if (front.state === 'down') throw new Error('down');
      while (front.hangs(request)) await new Promise((resume) => setTimeout(resume, 100));
      return send(Number(new URL(url).port), request);
    })),
  };
  return front;
}

/** Starts `tieline console` in Berlin's time. */
export async function startConsole(folder, endpoint, env = {}) {
  const server = folder.start(`console --endpoint ${endpoint} --port 0`, { TZ: 'Europe/Berlin', ...env });
  const [line] = await once(createInterface(server.stdout), 'line');
  return { url: new URL(/^listening on (http:\/\/127\.0\.0\.1:\d+)$/.exec(line)[1]), stop: () => server.kill() };
}

export const showsIn = (page, id, text) => page.locator(`#${id}`, { hasText: text }).waitFor({ timeout: 60_000 });

/** A page must have no time in UTC, no step's number and no id. */
export const MACHINE_TALK = /\d\dT\d\d:|\bstep \d|[\da-f]{8}-[\da-f]{4}|[\da-f]{32}/;
