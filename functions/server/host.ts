/**
 * A pool's functions also run in one process on a server of its own. The command's bundle takes `#platform/` from this
 * folder, where each file stands in for its namesake in `aws/`. The process says here what they are to use.
 */
import type { Batch } from '../../shared/protocol/batch.ts';
import type { Queue, Reader } from '../../shared/protocol/ports.ts';
import type { Solve } from '../../shared/settlement/alone.ts';
import type { Call, Reply } from '../work.ts';

/** Iterates on another thread, so that a long solve is not taken for absence. It goes on from a message until the region parks. */
interface Solver extends Queue {
  serve(run: {
    runId: string;
    store: Reader;
    clockOffsetMs: number;
    write(batch: Batch): Promise<boolean>;
    onError(error: Error): void;
  }): void;
  release(): void;
}

export interface Host {
  /** All that outlasts the process. */
  folder: string;
  /** Every party at the coordinator, and a party's own name at that party. */
  names: string[];
  silentAfterMs: number;
  /** Where the operator's API listens, once it does. */
  apiUrl?: string;
  /** Told of what no caller can be told of. */
  onFault(what: string, error: unknown): void;
  /** Only at a party. */
  party?: {
    send(call: Call): Promise<Reply>;
    solve: Solve;
    solver: Solver;
    /** Gets the bytes of each of the protocol's calls, before it is sent. */
    onSend?(call: string, bytes: Uint8Array): void;
  };
}

let installed: Host | undefined;

/** Before any of the functions is loaded, since they read their environment then. */
export function install(given: Host): void {
  installed = given;
}

export function host(): Host {
  if (!installed) throw new Error('The functions were loaded before their host.');
  return installed;
}

export function asParty(): NonNullable<Host['party']> {
  const { party } = host();
  if (!party) throw new Error('This process is no party.');
  return party;
}
