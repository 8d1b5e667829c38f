/** Runs the example as three parties and a coordinator, each in a process of its own, then merges and checks it. */
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import regions from '../examples/regions.json';
import { bundleCommand, ROOT } from './bundle.ts';

const folder = mkdtempSync(join(tmpdir(), 'tieline-parties-'));
const [whole, regionsFile] = ['case.json', 'regions.json'].map((name) => join(ROOT, 'examples', name));
const parties = Object.keys(regions);
const children: ChildProcess[] = [];

/** Shows the command, and each line of its output under its label. Rejects unless it succeeds. */
async function tieline(label: string, args: string[], onLine?: (line: string) => void): Promise<void> {
  const show = (line: string) => console.log(`${label.padEnd(11)} | ${line}`);
  show(`$ tieline ${args.join(' ')}`);
  const child = spawn(process.execPath, [join(folder, 'command/tieline.js'), ...args], { cwd: folder });
  children.push(child);
  for (const input of [child.stdout, child.stderr]) {
    createInterface({ input }).on('line', (line) => {
      show(line);
      onLine?.(line);
    });
  }
  const [code] = await once(child, 'close');
  if (code !== 0) throw new Error(`${label} exited with ${code}.`);
}

const joinAs = (party: string, url: string) =>
  tieline(party, [
    ...['join', url, `parties/${party}.json`, '--key', `keys/${party}.key`, '--out', `${party}.result.json`],
    ...['--report', `${party}.html`, '--transcript', `${party}.transcript.jsonl`],
  ]);

async function runTogether(): Promise<void> {
  let listening = (_: string) => {};
  const url = new Promise<string>((resolve) => {
    listening = resolve;
  });
  const onLine = (line: string) => line.startsWith('listening on ') && listening(line.slice('listening on '.length));
  await Promise.all([
    tieline('coordinator', ['coordinate', 'seams.json', '--keys', 'keys', '--out', 'outcome.json'], onLine),
    ...parties.map(async (party) => joinAs(party, await url)),
  ]);
}

try {
  await bundleCommand(join(folder, 'command'));
  await tieline('split', ['split', whole, '--regions', regionsFile, '--out', '.']);
  await runTogether();
  await tieline('merge', ['merge', whole, ...parties.map((party) => `${party}.result.json`), '--out', 'result.json']);
  await tieline('verify', ['verify', whole, 'result.json']);
  console.log(`\nThe seams and each party's file, result, report and transcript are in ${folder}`);
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
  for (const child of children) child.kill('SIGKILL');
}
