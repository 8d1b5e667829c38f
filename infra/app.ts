import { App } from 'aws-cdk-lib';
import { synthesizeStacks } from './stacks.ts';

const app = new App({ outdir: process.env.CDK_OUTDIR ?? 'cdk.out' });
await synthesizeStacks(app, [{ context: (name) => app.node.tryGetContext(name) }]);
