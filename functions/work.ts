import type { Message } from '../shared/protocol/ports.ts';

/** A message that asks for no work. Its arrival shows how far the queue has been served. */
export interface Probe {
  runId: string;
  probeMs: number;
}

/** In a pool, a party is also told that a run has ended, and reminds itself to ask for a re-plan or to settle. */
export type Work = Message | Probe | { ended: string } | { ask: string } | { settle: number };

/** A party's call to its coordinator. */
export interface Call {
  method: string;
  path: string;
  headers: Record<string, string>;
  body?: string;
  signal: AbortSignal;
}

export interface Reply {
  /** 0 for no answer, with the cause as its text. */
  status: number;
  text: string;
}
