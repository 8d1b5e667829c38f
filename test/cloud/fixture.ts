import { mkdir, mkdtemp, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, inject } from 'vitest';
import type { ObservedCall } from '../stack/events.ts';
import { type StackOptions, startStack } from '../stack/stack.ts';
import { synthesize } from '../stack/template.ts';
import { User, until } from '../stack/user.ts';

/** A folder that lasts as long as the test file. */
export async function scratchFolder() {
  const directory = await mkdtemp(join(tmpdir(), 'tieline-test-'));
  afterAll(() => rm(directory, { recursive: true, force: true }));
  return directory;
}

/** The path of a template that the first test file to ask for it synthesizes, and the others wait for. */
export async function sharedTemplate(name = 'default', context = {}) {
  const folder = join(inject('sharedFolder'), name);
  const marker = join(folder, 'outcome.json');
  if (await mkdir(folder, { recursive: true })) {
    const outcome = await synthesize(folder, context).then(
      (path) => ({ path }),
      (error) => ({ failure: error.message }),
    );
    await writeFile(`${marker}.part`, JSON.stringify(outcome));
    await rename(`${marker}.part`, marker);
  }
  const { path, failure } = JSON.parse(await until('the template', () => readFile(marker, 'utf8').catch(() => '')));
  if (failure) throw new Error(failure);
  return path;
}

/** A local stack that lasts as long as the test file, with every call and log line that it has seen. */
export async function stackFixture(options?: StackOptions, templatePath?: string) {
  const path = templatePath ?? (await sharedTemplate());
  const stack = await startStack(path, options);
  afterAll(() => stack.stop());
  const calls: ObservedCall[] = [];
  const logs: string[] = [];
  const raised = [];
  stack.events.on('raised', (event) => raised.push(event));
  stack.events.on('call', (call) => calls.push(call));
  stack.events.on('log', ({ line }) => logs.push(line));
  /** The sum of a metric that the functions published about a run. */
  const metric = (runId: string, name: string) =>
    logs
      .filter((line) => line.startsWith('{"_aws"') && line.includes(runId))
      .reduce((sum, line) => sum + (JSON.parse(line)[name] ?? 0), 0);
  return { stack, user: new User(stack.url), calls, logs, raised, metric, templatePath: path };
}
