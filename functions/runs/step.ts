/** All that passes between the states of a run's execution: its ids, and which step is to follow. */
export interface Step {
  runId: string;
  /** The name of the run's current attempt in the engine. */
  workId?: string;
  /** Present for a re-plan: the cost of its last provisional plan, and when the next may follow. */
  offer?: { cost?: number; notBeforeMs?: number };
  /** In a pool: the parties that have a stand-in, and how long a queued run waits before it asks again. */
  held?: number[];
  waitSeconds?: number;
  next?: 'wait' | 'prepare' | 'monitor' | 'offer' | 'finish' | 'end';
}
