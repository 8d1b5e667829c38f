/** Runs the commands that the manual shows, and type-checks its code. Each page starts in a fresh copy of the project. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ROOT } from './bundle.ts';
import { copyCheckout } from './checkout-copy.ts';
import { run, runChecks, typeCheck } from './checks.ts';
import { blocksOf, scriptOf } from './doc-blocks.ts';

const PAGE_TIMEOUT_MS = 300_000;
const SHUTDOWN_MS = 10_000;

const docs = fs.readdirSync(join(ROOT, 'docs')).filter((name) => name.endsWith('.md'));
const named = process.argv.slice(2);
const pages = named.length > 0 ? named : ['README.md', ...docs.map((name) => `docs/${name}`)];

/** `prefix` takes whatever the page links or installs globally, and holds the `tieline` on its path. */
async function runScript(script: string, cwd: string, prefix: string): Promise<void> {
  const log = join(cwd, 'page.log');
  const output = fs.openSync(log, 'w');
  const PATH = [join(prefix, 'bin'), join(prefix, 'built'), process.env.PATH].join(delimiter);
  const shell = spawn('bash', ['-exo', 'pipefail', '-c', script], {
    cwd,
    env: { ...process.env, PATH, npm_config_prefix: prefix },
    stdio: ['ignore', output, output],
    detached: true,
    timeout: PAGE_TIMEOUT_MS,
  });
  const [code] = await once(shell, 'exit');
  fs.closeSync(output);
  if (shell.pid) await endGroup(shell.pid);
  if (code !== 0) throw new Error(fs.readFileSync(log, 'utf8').split('\n').slice(-25).join('\n'));
}

/** The shell leads a process group, which holds any server that the page started. The next page may need its port. */
async function endGroup(leader: number): Promise<void> {
  try {
    process.kill(-leader, 'SIGTERM');
    for (let waitedMs = 0; waitedMs < SHUTDOWN_MS && process.kill(-leader, 0); waitedMs += 100) await sleep(100);
    process.kill(-leader, 'SIGKILL');
  } catch (error) {
    const isGone = (error as NodeJS.ErrnoException).code === 'ESRCH';
    if (!isGone) throw error;
  }
}

await runChecks(async (scratch, check) => {
  const built = join(scratch, 'source');
  copyCheckout(built);
  fs.symlinkSync(join(ROOT, 'node_modules'), join(built, 'node_modules'));
  run(built, 'npm', 'run', 'build');
  const prefix = join(scratch, 'prefix');
  for (const folder of ['built', 'lib']) fs.mkdirSync(join(prefix, folder), { recursive: true });
  fs.symlinkSync(join(built, 'dist/tieline.js'), join(prefix, 'built/tieline'));

  for (const [index, page] of pages.entries()) {
    const blocks = blocksOf(fs.readFileSync(join(ROOT, page), 'utf8'));
    const script = scriptOf(blocks);
    if (script.trim() === '' && !blocks.some(({ language }) => language === 'ts')) continue;
    const folder = join(scratch, `page-${index}`);
    fs.cpSync(built, folder, { recursive: true });
    if (script.trim() !== '') await check(`${page}: its commands run`, () => runScript(script, folder, prefix));

    // Inside the package, its own name resolves to what it exports.
    const modules = blocks
      .filter((block) => block.language === 'ts')
      .map(({ code }, i) => ({ name: `block-${i}.ts`, code }));
    for (const { name, code } of modules) fs.writeFileSync(join(folder, name), code);
    const names = modules.map((module) => module.name);
    if (names.length > 0) {
      await check(`${page}: its code type-checks`, () => typeCheck(folder, names, '--skipLibCheck', '--types', 'node'));
    }
  }
});
