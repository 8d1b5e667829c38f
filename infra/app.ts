import { App } from 'aws-cdk-lib';
import { InputError } from '../shared/errors.ts';
import { synthesizeStacks } from './stacks.ts';

const app = new App({ outdir: process.env.CDK_OUTDIR ?? 'cdk.out' });
try {
  await synthesizeStacks(app, [{ context: (name) => app.node.tryGetContext(name) }]);
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(`tieline: ${error.message}`);
  // The CDK would go on to synthesize the half-made stack as the process ends.
  process.exit(2);
}
