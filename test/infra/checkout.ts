import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { App } from 'aws-cdk-lib';
import { vi } from 'vitest';
import { BUNDLES } from '../../infra/handlers.ts';
import { addStack } from '../../infra/stacks.ts';
import { scratchFolder } from '../cloud/fixture.ts';

/** Synthesizes in this process and with empty handlers, which is quick, for tests that only read the template. */
export async function checkout() {
  vi.stubEnv('CDK_VALIDATION', 'false');
  vi.stubEnv('CDK_DEFAULT_REGION', undefined);
  const scratch = await scratchFolder();
  const handlersDirectory = join(scratch, 'handlers');
  for (const bundle of Object.values(BUNDLES).flat()) {
    mkdirSync(join(handlersDirectory, bundle), { recursive: true });
    writeFileSync(join(handlersDirectory, bundle, 'index.mjs'), '');
  }
  const newApp = (context = {}) => new App({ outdir: mkdtempSync(join(scratch, 'out-')), context });

  /** The stack of `cdk deploy` with these `-c` options, and the names of all that it looked for. */
  function deploy(options) {
    const [app, asked] = [newApp(), []];
    addStack(app, (name) => asked.push(name) && options[name], handlersDirectory);
    return { stack: app.synth().stacks[0], asked };
  }
  return { handlersDirectory, newApp, deploy };
}
