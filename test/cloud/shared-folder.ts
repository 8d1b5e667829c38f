import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';

declare module 'vitest' {
  interface ProvidedContext {
    sharedFolder: string;
  }
}

/** Gives all test files of one run a folder, for what is too slow to make more than once. */
export default async function setup(project: TestProject) {
  const folder = await mkdtemp(join(tmpdir(), 'tieline-shared-'));
  project.provide('sharedFolder', folder);
  return () => rm(folder, { recursive: true, force: true });
}
