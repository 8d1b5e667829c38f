import { spawn } from 'node:child_process';
import { once, setMaxListeners } from 'node:events';
import { createInterface } from 'node:readline';
import type { Processes } from './processes.ts';

/** The seconds from the start of the coordinator until every process has ended. */
export async function runTogether(
  { command }: Processes,
  cwd: string,
  names: string[],
  flags: string[],
): Promise<number> {
  const failed = new AbortController();
  setMaxListeners(names.length + 1, failed.signal);
  const start = (...args: string[]) => {
    const child = spawn(process.execPath, [command, ...args], { cwd, signal: failed.signal });
    let last = '';
    createInterface({ input: child.stderr }).on('line', (line) => {
      last = line;
    });
    const ended = once(child, 'close').then(([code]) => {
      if (code !== 0) throw new Error(`${args[0]} exited ${code}: ${last}`);
    });
    return { child, ended };
  };
  const startedMs = performance.now();
  try {
    const coordinator = start('coordinate', 'seams.json', '--keys', 'keys', '--out', 'outcome.json', ...flags);
    const listening = once(createInterface({ input: coordinator.child.stdout }), 'line');
    const joinAs = async (party: string) => {
      const url = (await listening)[0].replace('listening on ', '');
      return start('join', url, `parties/${party}.json`, '--key', `keys/${party}.key`, '--out', `${party}.json`).ended;
    };
    await Promise.all([coordinator.ended, ...names.map(joinAs)]);
    return (performance.now() - startedMs) / 1000;
  } finally {
    failed.abort();
  }
}
