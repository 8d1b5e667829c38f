import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { App, CfnOutput, Stack, Validations } from 'aws-cdk-lib';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { AwsSolutionsChecks } from 'cdk-nag';
import { bundleHandlers } from './bundle.ts';
import { Tieline } from './index.ts';

const app = new App({ outdir: process.env.CDK_OUTDIR ?? 'cdk.out' });
Validations.of(app).addPlugins(new AwsSolutionsChecks(app, { writeSuppressionsToCloudFormation: true }));

/** An option given as `cdk deploy -c name=value`. */
function option(name: string, pattern: RegExp): string | undefined {
  const value: unknown = app.node.tryGetContext(name);
  if (value === undefined) return undefined;
  if (!pattern.test(String(value))) throw new Error(`The option ${name} is "${value}", which does not fit ${pattern}`);
  return String(value);
}

function count(name: string): number | undefined {
  const digits = option(name, /^\d+$/);
  return digits === undefined ? undefined : Number(digits);
}

function adopted() {
  const [bucketName, catalogName] = [
    option('adoptBucket', /^[a-z\d.-]{3,63}$/),
    option('adoptCatalog', /^[\w.-]{3,255}$/),
  ];
  if (bucketName !== undefined && catalogName !== undefined) return { bucketName, catalogName };
  if (bucketName ?? catalogName) throw new Error('Give adoptBucket and adoptCatalog together: each is useless alone');
  return undefined;
}

const handlersDirectory = await mkdtemp(join(tmpdir(), 'tieline-handlers-'));
try {
  await bundleHandlers(handlersDirectory);
  const stack = new Stack(app, 'Tieline', { description: 'Decentralized unit commitment behind an HTTP API' });
  // The CDK makes each function depend on its role as well as refer to it, which cfn-lint calls redundant.
  stack.addMetadata('cfn-lint', { config: { ignore_checks: ['W3005'] } });
  const topicArn = option('alarmTopicArn', /^arn:/);
  const tieline = new Tieline(stack, 'Tieline', {
    handlersDirectory,
    retainData: option('retainData', /^(true|false)$/) !== 'false',
    adopt: adopted(),
    alarmTopic: topicArn === undefined ? undefined : Topic.fromTopicArn(stack, 'AlarmTopic', topicArn),
    memoryMb: count('memoryMb'),
    provisionedPollers: count('provisionedPollers'),
    maxConcurrency: count('maxConcurrency'),
  });
  new CfnOutput(stack, 'Endpoint', { value: tieline.url, description: 'The address of the API' });
  new CfnOutput(stack, 'EventBus', { value: tieline.eventBus.eventBusName, description: 'Where its events go' });
  new CfnOutput(stack, 'Bucket', { value: tieline.bucketName, description: 'For adoptBucket, in a later deployment' });
  new CfnOutput(stack, 'Catalog', { value: tieline.catalogName, description: 'For adoptCatalog, likewise' });
  app.synth();
} finally {
  await rm(handlersDirectory, { recursive: true });
}
