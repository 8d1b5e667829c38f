import { Bell } from '../../shared/protocol/bell.ts';

/** Rings when a plan is made or turns stale, and when a run fails. */
export const events = new Bell();

export async function raise(): Promise<void> {
  events.ring();
}
