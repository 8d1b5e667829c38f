import { Duration, Stack } from 'aws-cdk-lib';
import { Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { describe, expect, test } from 'vitest';
import * as cdk from '../../infra/index.ts';
import { checkout } from '../infra/checkout.ts';
import { lost, RELEASES, releasesWith } from './pinned.ts';
import { DEPLOYMENTS, deploymentIn } from './surface.ts';

const EXPORTS = { ...cdk };
const { handlersDirectory, newApp, deploy } = await checkout();

/** For each property: a value, and the mark that it leaves in the template. */
const SAMPLES = {
  handlersDirectory: [handlersDirectory, `"aws:asset:path":"${handlersDirectory}`],
  retainData: [false, 'Custom::S3AutoDeleteObjects'],
  adopt: [{ bucketName: 'old-data', catalogName: 'Old' }, '"BUCKET":"old-data"'],
  alarmTopic: [(stack) => Topic.fromTopicArn(stack, 'Alarms', 'arn:aws:sns:us-east-1:000000000000:bell'), ':bell"'],
  memoryMb: [3008, '"MemorySize":3008'],
  maxConcurrency: [17, '"MaximumConcurrency":17'],
  provisionedPollers: [19, '"MinimumPollers":19'],
  reviveAfter: [Duration.seconds(13), '"13000"'],
  silentAfter: [Duration.seconds(97), '"97000"'],
  parties: [[{ name: 'north', account: '111111111111' }], ':111111111111:root'],
  poolName: ['alps', 'tieline-alps-north'],
  name: ['north', '"PARTY":"north"'],
  coordinator: [{ account: '999999999999', endpoint: 'https://pool.example.org' }, 'https://pool.example.org'],
};
/** Each of these excludes another property, so they go in a stack of their own. */
const APART = ['adopt', 'provisionedPollers'];
const EXCLUDED = ['retainData', 'maxConcurrency'];

test.each(RELEASES)('the exports of $name are kept', ({ pinned }) => {
  expect(lost(pinned('surface.json').cdk, Object.keys(EXPORTS))).toEqual([]);
});

const constructs = RELEASES.flatMap(({ name: release, pinned }) =>
  Object.entries(pinned('surface.json').constructs ?? {}).map(([name, offered]) => ({ release, name, ...offered })),
);

test.each(constructs)('$name keeps the members of $release, and each property reaches the template', (pinned) => {
  for (const properties of [APART, EXCLUDED].map((left) => lost(pinned.properties, left))) {
    const app = newApp({ 'aws:cdk:disable-asset-staging': true, 'aws:cdk:enable-asset-metadata': true });
    const stack = new Stack(app, 'Mine');
    const valueFor = ([value]) => (typeof value === 'function' ? value(stack) : value);
    const props = Object.fromEntries(properties.map((property) => [property, valueFor(SAMPLES[property])]));
    const construct = new EXPORTS[pinned.name](stack, 'Tieline', props);
    expect(pinned.members.filter((member) => construct[member] === undefined)).toEqual([]);
    expect(stack.resolve(construct.url)).toEqual({ 'Fn::GetAtt': [expect.any(String), 'ApiEndpoint'] });
    construct.grantInvoke(new Role(stack, 'Operators', { assumedBy: new ServicePrincipal('ec2.amazonaws.com') }));
    construct.onEvent('Trouble', ['Stale plan']);

    const text = JSON.stringify(app.synth().stacks[0].template);
    const marks = [...properties.map((property) => SAMPLES[property][1]), 'OperatorsDefaultPolicy', '["Stale plan"]'];
    expect(marks.filter((mark) => !text.includes(mark))).toEqual([]);
    expect(text.includes('"DeletionPolicy":"Retain')).toBe(false);
  }
});

describe.each(Object.entries(DEPLOYMENTS))('an upgrade of the deployment "%s"', (kind, given) => {
  const stored = [
    ...(kind === 'whole' ? RELEASES.map(({ pinned }) => pinned('surface.json')) : []),
    ...releasesWith('deployments.json').map(({ pinned }) => pinned('deployments.json')[kind]),
  ];

  test('keeps its names, options, outputs and routes, and replaces nothing that holds data', async () => {
    const { stack, asked } = deploy(given);
    const now = { ...(await deploymentIn(stack)), options: asked };
    for (const then of stored) {
      for (const list of ['options', 'outputs', 'routes']) expect(lost(then[list] ?? [], now[list])).toEqual([]);
      expect(now.dataHolders).toEqual(expect.arrayContaining(then.dataHolders));
      for (const key of ['stackName', 'roles', 'topics', 'subscriptions', 'seatRoles']) {
        if (key in then) expect(now[key], key).toEqual(then[key]);
      }
    }
    const lasting = now.dataHolders.filter(({ id }) => /Catalog|Data/.test(id));
    expect(lasting.map(({ id }) => stack.template.Resources[id].UpdateReplacePolicy)).toEqual(['Retain', 'Retain']);
  });
});
