import { setTimeout as sleep } from 'node:timers/promises';

const BASE_MS = 20;
const CAP_MS = 500;

/**
 * Calls `attempt` until it says that it is done, pausing at random for longer and longer. This is for what the SDK
 * does not retry because the call itself succeeded: the rest of a partly served batch, or a write that lost a race.
 */
export async function untilDone(what: string, attempts: number, attempt: () => Promise<boolean>): Promise<void> {
  for (let tried = 0; tried < attempts; tried++) {
    if (tried > 0) await sleep(Math.random() * Math.min(CAP_MS, BASE_MS * 2 ** tried));
    if (await attempt()) return;
  }
  throw new Error(`Could not ${what} in ${attempts} attempts`);
}

export function batches<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, i) => items.slice(i * size, (i + 1) * size));
}
