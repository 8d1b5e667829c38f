import { createHash } from 'node:crypto';

/** The one grid of a coordinator's or a party's API. */
export const POOL_GRID = 'pool';

/** What stands for a party in keys, paths and the names of roles, where its own name may not be safe. */
export function seatOf(party: string): string {
  if (/^[A-Za-z\d][\w-]{0,31}$/.test(party)) return party;
  return `_${createHash('sha256').update(party).digest('hex').slice(0, 16)}`;
}

/** The name of a party's role and of its topic, in the coordinator's account. A party derives it, and so needs no ARN. */
export const seatResourceName = (poolName: string, party: string): string => `tieline-${poolName}-${seatOf(party)}`;

/** A run starts over under a new name in the engine when a party is absent. */
export const workIdFor = (runId: string, attempt: number): string => (attempt === 0 ? runId : `${runId}_${attempt}`);

export const runIdOf = (workId: string): string => workId.split('_')[0];
