import { setTimeout as sleep } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { highsLoader } from '../../shared/model/highs.ts';
import type { Cache, Ports } from '../../shared/protocol/ports.ts';
import { Bucket } from './bucket.ts';
import { environment } from './environment.ts';
import { WorkQueue } from './work-queue.ts';
import { WorkStore } from './work-store.ts';

function containerCache(entries: number): Cache {
  if (entries === 0) return { get: () => undefined, set: () => {} };
  return new LRUCache<string, NonNullable<unknown>>({ max: entries });
}

export const bucket = new Bucket(environment('BUCKET'));

/** The engine's ports in a Lambda container. The function's role decides which of them it can really use. */
export const ports = {
  store: new WorkStore(environment('WORK_TABLE'), bucket),
  queue: new WorkQueue(environment('QUEUE_URL')),
  cache: containerCache(Number(environment('CACHE_ENTRIES'))),
  now: () => Date.now(),
  highs: highsLoader(),
  pause: (ms: number) => sleep(ms),
} satisfies Ports;

/** Waits before the monitor looks again. Nothing here tells it sooner that there is news. */
export const untilNews = (mostMs: number): Promise<void> => sleep(mostMs);
