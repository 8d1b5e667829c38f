import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import { bundled } from '../cli/workspace.ts';
import { startProxy, type Tampering } from './proxy.ts';

/** Gives each test a folder in which to run a coordinator and its parties as processes, and ends them afterwards. */
export function pools() {
  const { dist, workspace } = bundled();
  return ({ onTestFinished }, files?: { seams: object; parties: Record<string, object> }) => {
    const folder = workspace();
    if (files) {
      mkdirSync(folder.path('parties'));
      folder.write('seams.json', files.seams);
      for (const [name, own] of Object.entries(files.parties)) folder.write(`parties/${name}.json`, own);
    }

    function launch(line: string, env = {}, command = joinPath(dist, 'tieline.js')) {
      const args = [command, ...line.split(' ').filter(Boolean)];
      const child = spawn(process.execPath, args, { cwd: folder.path('.'), env: { ...process.env, ...env } });
      onTestFinished(() => void child.kill('SIGKILL'));
      let output = '';
      for (const stream of [child.stdout, child.stderr]) {
        stream.on('data', (chunk) => {
          output += chunk;
          child.emit('output');
        });
      }
      const ended = once(child, 'close').then(([status]) => ({ status, output }));
      async function printed(pattern: RegExp) {
        while (!pattern.test(output)) {
          if ('status' in (await Promise.race([once(child, 'output'), ended]))) throw new Error(`It ended: ${output}`);
        }
        return output.match(pattern) as string[];
      }
      return { ended, printed, kill: (signal: NodeJS.Signals = 'SIGKILL') => child.kill(signal) };
    }

    async function coordinate(flags = '', tampering?: Tampering) {
      const coordinator = launch(`coordinate seams.json --keys keys --out outcome.json ${flags}`);
      const [, direct] = await coordinator.printed(/listening on (\S+)\n/);
      const proxy = tampering && (await startProxy(direct, tampering));
      onTestFinished(() => proxy?.close());
      const url = proxy?.url ?? direct;
      const join = (party: string, flags = '', env = {}) =>
        launch(`join ${url} parties/${party}.json --key keys/${party}.key --out ${party}.json ${flags}`, env);
      const keyOf = (party: string) => folder.read(`keys/${party}.key`).trim();
      return { ...coordinator, direct, join, keyOf, crossings: proxy?.crossings ?? [] };
    }
    return { ...folder, dist, launch, coordinate };
  };
}

/** Waits for the processes, and shows their output unless all succeed. */
export async function succeed(
  ...processes: { ended: Promise<{ status: number; output: string }> }[]
): Promise<string[]> {
  return Promise.all(
    processes.map(async ({ ended }) => {
      const { status, output } = await ended;
      if (status !== 0) throw new Error(`It exited with ${status}:\n${output}`);
      return output;
    }),
  );
}
