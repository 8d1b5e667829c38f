/** Synthesizes the stacks that `cdk deploy -c role=...` would, for a whole pool in one go. */
import { App } from 'aws-cdk-lib';
import { synthesizeStacks } from '../../infra/stacks.ts';

const app = new App({ outdir: process.env.CDK_OUTDIR });
const stacks: Record<string, Record<string, string>> = app.node.getContext('stacks');
await synthesizeStacks(
  app,
  Object.entries(stacks).map(([id, options]) => ({ id, context: (name) => options[name] })),
);
