import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InvalidArgumentError, program } from 'commander';
import { type LocalStack, startStack } from './stack.ts';
import { synthesize } from './template.ts';

const within = (least: number, most: number) => (text: string) => {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
};

const { port, containers, quota, verbose } = program
  .name('npm run stack --')
  .description('Serves the API on this machine, unsigned, from the synthesized template and its bundles.')
  .option('--port <port>', 'the port on 127.0.0.1; 0 takes a free one', within(0, 65535), 8080)
  .option('--containers <count>', 'how many iterations run at once', within(1, 64))
  .option('--quota <count>', "the account's limit on invocations at once, beyond which Lambda refuses", within(2, 1000))
  .option('--verbose', "print every line of the functions' logs, not only warnings and errors")
  .parse()
  .opts();

const directory = mkdtempSync(join(tmpdir(), 'tieline-stack-'));
const synthesis = new AbortController();
let stack: LocalStack | undefined;

async function exit(code: number): Promise<never> {
  synthesis.abort();
  await stack?.stop();
  rmSync(directory, { recursive: true, force: true, maxRetries: 3 });
  process.exit(code);
}

for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, () => exit(0));

try {
  stack = await startStack(await synthesize(directory, {}, synthesis.signal), { port, containers, quota });
  stack.events.on('raised', ({ type, detail }) => console.log(`event: ${type} ${JSON.stringify(detail)}`));
  stack.events.on('log', ({ handler, line }) => {
    if (verbose || !/^\{"(level":"INFO"|_aws")/.test(line)) console.error(`${handler}: ${line}`);
  });
  stack.scheduler.start();
  console.log(`listening on ${stack.url}`);
} catch (error) {
  if (!synthesis.signal.aborted) {
    console.error(`The stack could not start: ${error instanceof Error ? error.message : error}`);
    await exit(1);
  }
}
