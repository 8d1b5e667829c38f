/** What the coordinator has to tell each party waits here, until that party's next call fetches it. */
import { Bell } from '../../shared/protocol/bell.ts';
import type { Work } from '../work.ts';

/** A party that has been away asks how things stand, and needs none of the older ones. */
const MOST_WAITING = 8;

const waiting = new Map<string, Work[]>();
const bell = new Bell();

export async function wake(party: string, message: Work): Promise<void> {
  waiting.set(party, [...(waiting.get(party) ?? []), message].slice(-MOST_WAITING));
  bell.ring();
}

/** Waits so long for the first. One that is lost on its way is sent again by the monitor. */
export async function wakeUpsOf(party: string, mostMs: number): Promise<Work[]> {
  await bell.until(() => waiting.has(party), mostMs);
  const messages = waiting.get(party) ?? [];
  waiting.delete(party);
  return messages;
}
