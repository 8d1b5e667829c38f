import { monitor } from '../coordinator/monitor.ts';
import type { Solution } from '../grid/solution.ts';
import { MemoryStore } from '../protocol/memory-store.ts';
import type { Message, Ports } from '../protocol/ports.ts';
import { iterateAndWrite } from '../region/iterate.ts';
import { finish } from './finish.ts';
import { prepare } from './prepare.ts';
import type { Problem } from './problem.ts';
import { solveAndRefine } from './refine.ts';

const RUN_ID = 'inline';

/** Runs the engine on the caller's own thread, one invocation after another. */
export function solveInline(problem: Problem, highs: Ports['highs']): Promise<Solution> {
  const now = () => performance.now();
  const run = async (stage: Problem) => {
    const waiting: Message[] = [];
    const queue = { send: async (messages: readonly Message[]) => void waiting.push(...messages) };
    const ports: Ports = { store: new MemoryStore(), queue, cache: new Map(), now, highs };
    await prepare(RUN_ID, stage, ports, { reviveAfterMs: Infinity, silentAfterMs: Infinity, solveMs: Infinity });
    while (!(await monitor(RUN_ID, ports)).done) {
      const message = waiting.shift();
      if (message) await iterateAndWrite(message, ports);
    }
    return finish(RUN_ID, stage, ports);
  };
  return solveAndRefine(problem, run, now);
}
