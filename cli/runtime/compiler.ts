import { setFlagsFromString } from 'node:v8';
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';

/*
 * V8's defaults suit a server. In a run of seconds its compiler takes two fifths of the cores that the regions need, so
 * the command has it compile less. The library leaves its host's flags alone.
 */

const WANTED = 'tieline: short run';

/** This leaves it only the hottest loops of HiGHS. */
const FLAGS = ['--wasm-tiering-budget=1000000000', '--heap-growing-percent=300'];

/** Once the process holds this much, heaps no longer grow to four times what is live. Until then that spares a fifth of the work. */
const THRIFTY_BYTES = 450e6;
const THRIFTY_FLAG = '--heap-growing-percent=20';
const WEIGHING_MS = 100;

/**
 * Later releases have a middle tier that does as much, and other names for these. They only say when to compile: a flag
 * that says how, such as the size of what may be inlined, aborts the process if it changes while a thread is compiling.
 */
const NODE_20_FLAGS = ['--always-sparkplug', '--interrupt-budget=300000'];

/** For the command to call first. */
export const expectShortRun = (): void => setEnvironmentData(WANTED, true);

/** For a worker to call first. A thread that starts after this cannot use Node's precompiled code, and starts slowly. */
export function tuneCompiler(): void {
  if (!getEnvironmentData(WANTED)) return;
  for (const flag of [...FLAGS, ...(process.versions.node.startsWith('20.') ? NODE_20_FLAGS : [])])
    setFlagsFromString(flag);
  const weighing = setInterval(() => {
    if (process.memoryUsage.rss() < THRIFTY_BYTES) return;
    setFlagsFromString(THRIFTY_FLAG);
    clearInterval(weighing);
  }, WEIGHING_MS).unref();
}
