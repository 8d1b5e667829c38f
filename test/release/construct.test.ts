import { App, Duration, Stack } from 'aws-cdk-lib';
import { Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { expect, test } from 'vitest';
import { bundleHandlers } from '../../infra/bundle.ts';
import * as cdk from '../../infra/index.ts';
import { scratchFolder } from '../cloud/fixture.ts';
import { lost, pinned } from './pinned.ts';

const [handlersDirectory, outdir] = await Promise.all([scratchFolder(), scratchFolder()]);
await bundleHandlers(handlersDirectory);

test('the construct keeps its exports and members, and each property still reaches the template', () => {
  expect(lost(pinned('surface.json').cdk, Object.keys(cdk))).toEqual([]);
  const app = new App({ outdir });
  const stack = new Stack(app, 'Planning');
  const tieline = new cdk.Tieline(stack, 'Tieline', {
    handlersDirectory,
    retainData: false,
    alarmTopic: Topic.fromTopicArn(stack, 'Alarms', 'arn:aws:sns:us-east-1:000000000000:alarms'),
    memoryMb: 3008,
    maxConcurrency: 17,
    reviveAfter: Duration.seconds(13),
    silentAfter: Duration.seconds(97),
  });
  tieline.grantInvoke(new Role(stack, 'Operators', { assumedBy: new ServicePrincipal('ec2.amazonaws.com') }));
  new cdk.Tieline(stack, 'Polled', { handlersDirectory, retainData: false, provisionedPollers: 19 });

  const { Resources } = app.synth().getStackByName('Planning').template;
  const text = JSON.stringify(Resources);
  const marks = ['"MemorySize":3008', '"MaximumConcurrency":17', '"MinimumPollers":19', '"13000"', '"97000"'];
  expect([...marks, ':alarms"', 'execute-api:Invoke'].filter((mark) => !text.includes(mark))).toEqual([]);
  expect(text).not.toMatch(/"DeletionPolicy":"Retain/);
  expect(stack.resolve(tieline.url)).toEqual({ 'Fn::GetAtt': [expect.any(String), 'ApiEndpoint'] });
});
