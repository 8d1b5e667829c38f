import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll } from 'vitest';
import { bundleCommand, ROOT } from '../../scripts/bundle.ts';

const unit = (bus, maxMw, price) => ({
  Bus: bus,
  'Production cost curve (MW)': [0, maxMw],
  'Production cost curve ($)': [0, maxMw * price],
  'Initial status (h)': 1,
  'Initial power (MW)': 0,
});

/** The cheap unit fills the line and the dear one does the rest: (50 + 100 + 100) x 10 + (20 + 30) x 30 = 4000. */
export const twoBuses = () => ({
  Parameters: { Version: '0.4', 'Time horizon (h)': 3 },
  Buses: { a: { 'Load (MW)': 0 }, b: { 'Load (MW)': [50, 120, 130] } },
  Generators: { cheap: unit('a', 200, 10), dear: unit('b', 150, 30) },
  'Transmission lines': {
    tie: { 'Source bus': 'a', 'Target bus': 'b', 'Susceptance (S)': 10, 'Normal flow limit (MW)': 100 },
  },
});

/** Bundles the command outside the checkout, once for a test file. `workspace()` then gives a folder to use it in. */
export function bundled() {
  const home = mkdtempSync(join(tmpdir(), 'tieline-cli-'));
  const dist = join(home, 'dist');
  beforeAll(() => bundleCommand(dist));
  afterAll(() => rmSync(home, { recursive: true }));
  return { dist, workspace: () => workspace(join(dist, 'tieline.js'), mkdtempSync(join(home, 'work-'))) };
}

function workspace(command, cwd) {
  const path = (name) => join(cwd, name);
  const read = (name) => readFileSync(path(name), 'utf8');
  const write = (name, value) => writeFileSync(path(name), typeof value === 'string' ? value : JSON.stringify(value));
  const wordsOf = (line) => (Array.isArray(line) ? line : line.split(' ').filter(Boolean));
  const start = (line, env?) => spawn(process.execPath, [command, ...wordsOf(line)], { cwd, env });
  write('case.json', twoBuses());
  copyFileSync(join(ROOT, 'examples/case.json'), path('example.json'));
  return {
    path,
    read,
    write,
    start,
    json: (name) => JSON.parse(read(name)),
    list: (folder = '.') => readdirSync(path(folder)).sort(),
    async tieline(line, { env = process.env, input = '' } = {}) {
      const child = start(line, env);
      child.stdin.on('error', () => {}).end(input);
      const [stdout, stderr, [status]] = await Promise.all([
        text(child.stdout),
        text(child.stderr),
        once(child, 'close'),
      ]);
      return { status, stdout, stderr };
    },
  };
}
