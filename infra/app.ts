import { App } from 'aws-cdk-lib';
import { InputError } from '../shared/errors.ts';
import { synthesizeStacks } from './stacks.ts';

const app = new App({ outdir: process.env.CDK_OUTDIR ?? 'cdk.out' });
try {
  await synthesizeStacks(app, [{ context: (name) => app.node.tryGetContext(name) }]);
  // The `cdk` command prints the stack's warnings itself, and `npm run synth` runs without it.
  const messages = process.env.CDK_CLI_VERSION ? [] : app.synth().stacks.flatMap((stack) => stack.messages);
  for (const { level, entry } of messages) console.error(`${level}: ${entry.data}`);
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(`tieline: ${error.message}`);
  // The CDK would go on to synthesize the half-made stack as the process ends.
  process.exit(2);
}
