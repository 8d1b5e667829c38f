import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { InvalidArgumentError, program } from 'commander';
import { readPoolFiles, startPool, synthesizePool, uploadPool } from './pool.ts';
import { type LocalStack, startStack } from './stack.ts';
import { synthesize } from './template.ts';

const within = (least: number, most: number) => (text: string) => {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
};

const { port, containers, quota, pool, verbose } = program
  .name('npm run stack --')
  .description('Serves the API on this machine, unsigned, from the synthesized template and its bundles.')
  .option('--port <port>', 'the port on 127.0.0.1; 0 takes a free one', within(0, 65535), 8080)
  .option(
    '--pool <dir>',
    'serve the folder that `tieline split` wrote: its coordinator, then each party on the next port',
  )
  .option('--containers <count>', 'how many iterations run at once', within(1, 64))
  .option('--quota <count>', "the account's limit on invocations at once, beyond which Lambda refuses", within(2, 1000))
  .option('--verbose', "print every line of the functions' logs, not only warnings and errors")
  .parse()
  .opts();

const directory = mkdtempSync(join(tmpdir(), 'tieline-stack-'));
const synthesis = new AbortController();
let running: { stop(): Promise<void> } | undefined;

async function exit(code: number): Promise<never> {
  synthesis.abort();
  await running?.stop();
  rmSync(directory, { recursive: true, force: true, maxRetries: 3 });
  process.exit(code);
}

for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, () => exit(0));

/** Gives each stack with what its lines begin with. */
async function start(): Promise<[LocalStack, string][]> {
  const options = { port, containers, quota };
  if (pool === undefined) {
    const stack = await startStack(await synthesize(directory, {}, synthesis.signal), options);
    running = stack;
    return [[stack, '']];
  }
  // npm runs a script in the package's folder, and says here where the user stood.
  const files = await readPoolFiles(resolve(process.env.INIT_CWD ?? '.', pool));
  const names = files.parties.map(({ name }) => name);
  const started = await startPool(await synthesizePool(directory, names, synthesis.signal), names.length, options);
  running = started;
  await uploadPool(started, files);
  return started.stacks.map((stack, at) => [stack, `${at === 0 ? 'coordinator' : JSON.stringify(names[at - 1])} `]);
}

try {
  const stacks = await start();
  for (const [{ events, scheduler }, who] of stacks) {
    events.on('raised', ({ type, detail }) => console.log(`${who}event: ${type} ${JSON.stringify(detail)}`));
    events.on('log', ({ handler, line }) => {
      if (verbose || !/^\{"(level":"INFO"|_aws")/.test(line)) console.error(`${who}${handler}: ${line}`);
    });
    scheduler.start();
  }
  if (pool !== undefined) console.error(`In this order: ${stacks.map(([, who]) => who.trim()).join(', ')}.`);
  for (const [{ url }] of stacks) console.log(`listening on ${url}`);
} catch (error) {
  if (!synthesis.signal.aborted) {
    console.error(`The stack could not start: ${error instanceof Error ? error.message : error}`);
    await exit(1);
  }
}
