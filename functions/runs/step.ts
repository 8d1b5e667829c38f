/** All that passes between the states of a run's execution: its ids, and which step is to follow. */
export interface Step {
  runId: string;
  /** The name of the run's current attempt in the engine. */
  workId?: string;
  /** Present for a re-plan: the cost of its last provisional plan, and when the next may follow. */
  offer?: { cost?: number; notBeforeMs?: number };
  next?: 'prepare' | 'monitor' | 'offer' | 'finish' | 'end';
}
