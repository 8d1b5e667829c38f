import { availableParallelism } from 'node:os';
import { monitor } from '../../shared/coordinator/monitor.ts';
import type { Progress, Solution } from '../../shared/grid/solution.ts';
import { writeAll } from '../../shared/protocol/batch.ts';
import { MemoryStore } from '../../shared/protocol/memory-store.ts';
import type { Limits, Ports } from '../../shared/protocol/ports.ts';
import { finish } from '../../shared/study/finish.ts';
import { prepare } from '../../shared/study/prepare.ts';
import type { Problem } from '../../shared/study/problem.ts';
import { progressAfter, solveAndRefine } from '../../shared/study/refine.ts';
import { Pool } from './pool.ts';
import { nowMs } from './protocol.ts';

export interface Hooks {
  onProgress?(progress: Progress): void;
  /** Aborting settles on the best schedule so far. */
  signal?: AbortSignal;
}

/** Threads lose no message and never fall silent. */
const LIMITS: Limits = { reviveAfterMs: Infinity, silentAfterMs: Infinity, solveMs: Infinity };

/** The monitor looks so many times while the workers go through the queue, and at least this often. */
const LOOKS_PER_QUEUE = 6;
const TICK_MS = 50;

/** Runs the engine with regions on worker threads, and the store, the queue and the monitor on this one. */
export class LocalRuntime {
  private readonly pool: Pool;
  private runs = 0;

  /** `pool` is for one whose threads are running already. */
  constructor({ workers = availableParallelism(), pool }: { workers?: number; pool?: Pool } = {}) {
    this.pool = pool ?? new Pool(workers);
  }

  /** One problem at a time. */
  solve(problem: Problem, hooks: Hooks = {}): Promise<Solution> {
    const run = (stage: Problem, first?: Solution) =>
      this.run(stage, {
        ...hooks,
        onProgress: (progress) => hooks.onProgress?.(first ? progressAfter(first, progress) : progress),
      });
    return solveAndRefine(problem, run, nowMs);
  }

  private async run(problem: Problem, { onProgress, signal }: Hooks): Promise<Solution> {
    const runId = `local-${++this.runs}`;
    const ports: Ports = {
      store: new MemoryStore(),
      queue: this.pool,
      cache: new Map(),
      now: nowMs,
      highs: () => Promise.reject(new Error('Only the workers solve.')),
      interrupted: () => signal?.aborted ?? false,
    };
    let wake = () => {};
    let unseen = 0;
    let failure: Error | undefined;
    const onError = (error: Error) => {
      failure = error;
      wake();
    };
    this.pool.serve({
      runId,
      store: ports.store,
      write: (batch) => writeAll(batch, ports.store),
      onIteration(waiting) {
        if (++unseen > waiting / LOOKS_PER_QUEUE) wake();
      },
      onError,
    });
    try {
      await prepare(runId, problem, ports, LIMITS);
      for (;;) {
        if (signal?.aborted) this.pool.interrupt();
        unseen = 0;
        const { done, progress } = await monitor(runId, ports);
        onProgress?.(progress);
        if (done) break;
        let timer: NodeJS.Timeout | undefined;
        await new Promise<void>((resolve) => {
          wake = resolve;
          timer = setTimeout(resolve, TICK_MS);
        });
        clearTimeout(timer);
        if (failure) throw failure;
      }
    } finally {
      this.pool.release();
    }
    return finish(runId, problem, ports);
  }

  close(): Promise<void> {
    return this.pool.close();
  }
}
