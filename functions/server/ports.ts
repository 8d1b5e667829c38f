import { join } from 'node:path';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { highsLoader } from '../../shared/model/highs.ts';
import { Bell } from '../../shared/protocol/bell.ts';
import type { Cache, Ports } from '../../shared/protocol/ports.ts';
import { Bucket } from './bucket.ts';
import { host } from './host.ts';
import { WorkQueue } from './work-queue.ts';
import { WorkStore } from './work-store.ts';

const CACHE_ENTRIES = 64;

export const bucket = new Bucket(join(host().folder, 'files'));

/** At a party: the coordinator's clock less this one. */
export const clock = { offsetMs: 0 };

const published = new Bell();
let hasNews = false;

export const ports = {
  store: new WorkStore(join(host().folder, 'work'), ({ shelf }) => {
    hasNews ||= shelf === 'public';
    published.ring();
  }),
  queue: new WorkQueue(),
  cache: new LRUCache<string, NonNullable<unknown>>({ max: CACHE_ENTRIES }) as Cache,
  now: () => Date.now() + clock.offsetMs,
  highs: highsLoader(),
  pause: (ms: number) => sleep(ms),
} satisfies Ports;

export async function untilNews(mostMs: number): Promise<void> {
  await published.until(() => hasNews, mostMs);
  // Lets the answers leave first, and takes in the writes that came meanwhile.
  await nextTurn();
  hasNews = false;
}
