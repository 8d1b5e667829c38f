import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import validateStates from 'asl-validator';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { scratchFolder, sharedTemplate } from '../cloud/fixture.ts';
import { Iam } from '../stack/iam.ts';
import { REGION, synthesize, Template } from '../stack/template.ts';

// cdk-nag runs inside the app, so a finding without a reason fails here.
const path = await sharedTemplate();
const template = await Template.load(path);
const all = (type) => template.ofType(`AWS::${type}`).map(({ properties }) => properties);
const functionOf = (name) => all('Lambda::Function').find(({ Description }) => Description === `tieline ${name}`);
const arnOf = (type, idPart) =>
  template.arnOf(template.ofType(`AWS::${type}`).find(({ id }) => id.includes(idPart)).id);

function retained(templatePath) {
  const resources = Object.values(JSON.parse(readFileSync(templatePath, 'utf8')).Resources);
  return resources.filter(({ DeletionPolicy }) => DeletionPolicy === 'RetainExceptOnCreate').map(({ Type }) => Type);
}

test('passes cfn-lint', ({ skip }) => {
  const { error, status, stdout } = spawnSync('cfn-lint', ['--region', REGION, '--template', path], {
    encoding: 'utf8',
  });
  if (error) {
    console.warn('Skipped: cfn-lint is not installed, so the template was not linted.');
    skip();
  }
  expect({ status, stdout: stdout.trim() }).toEqual({ status: 0, stdout: '' });
});

test('the state machine is valid', () => {
  const { isValid, errorsText } = validateStates(JSON.parse(all('StepFunctions::StateMachine')[0].DefinitionString));
  expect(isValid, errorsText()).toBe(true);
});

test('the OpenAPI file describes exactly the deployed routes, each of which needs a signature', () => {
  const { paths } = parse(readFileSync(new URL('../../docs/openapi.yaml', import.meta.url), 'utf8'));
  const described = Object.entries(paths).flatMap(([route, operations]) =>
    /^\/parties|pool$/.test(route) ? [] : Object.keys(operations).map((method) => `${method.toUpperCase()} ${route}`),
  );
  expect(described.sort()).toEqual(
    all('ApiGatewayV2::Route')
      .map(({ RouteKey }) => RouteKey)
      .sort(),
  );
  expect(new Set(all('ApiGatewayV2::Route').map((route) => route.AuthorizationType))).toEqual(new Set(['AWS_IAM']));
});

test('the chains avoid the traps of Lambda and SQS', () => {
  const iterate = functionOf('iterate');
  expect(iterate).toMatchObject({ RecursiveLoop: 'Allow', Runtime: 'nodejs24.x', Architectures: ['arm64'] });
  expect(iterate.MemorySize).toBeGreaterThanOrEqual(1769);
  expect(all('Lambda::Function').filter((lambda) => 'ReservedConcurrentExecutions' in lambda)).toEqual([]);
  expect(all('Lambda::EventSourceMapping')).toMatchObject([
    { BatchSize: 1, FunctionResponseTypes: ['ReportBatchItemFailures'] },
  ]);
  expect(all('SQS::Queue').find((queue) => queue.RedrivePolicy).VisibilityTimeout).toBe(6 * iterate.Timeout);
  expect(all('Scheduler::Schedule')[0].Target.RetryPolicy.MaximumEventAgeInSeconds).toBeLessThan(3600);
  const { metadata } = template.ofType('AWS::Lambda::Function').find(({ id }) => id.includes('iterate'));
  expect(existsSync(join(dirname(path), metadata['aws:asset:path'], 'highs.wasm'))).toBe(true);
});

test('data is encrypted and private, and working items expire', () => {
  // False asks for the key that DynamoDB owns. It must be spelled out for an older table to change over.
  const ownKey = { SSEEnabled: false };
  expect(all('DynamoDB::Table').map((table) => table.SSESpecification)).toEqual([ownKey, ownKey]);
  expect(all('SQS::Queue').map((queue) => queue.SqsManagedSseEnabled)).toEqual([true, true]);
  const [bucket] = all('S3::Bucket');
  expect(bucket.BucketEncryption).toBeDefined();
  expect(Object.values(bucket.PublicAccessBlockConfiguration)).toEqual([true, true, true, true]);
  expect(bucket.LifecycleConfiguration.Rules.map(({ Prefix }) => Prefix)).toEqual(['work/', 'transfers/']);
  expect(all('DynamoDB::Table').flatMap((table) => table.TimeToLiveSpecification ?? [])).toEqual([
    { AttributeName: 'expires', Enabled: true },
  ]);
});

test('grids and results outlive the stack, unless the user asks otherwise', async () => {
  expect(retained(path).sort()).toEqual(['AWS::DynamoDB::Table', 'AWS::S3::Bucket']);
  const other = await synthesize(await scratchFolder(), { retainData: 'false', provisionedPollers: '4' });
  expect(retained(other)).toEqual([]);
  expect(readFileSync(other, 'utf8')).toMatch(/"MinimumPollers": 4/);
});

test('a new deployment can adopt the bucket and the catalog that an old one left', async () => {
  const adopting = await Template.load(
    await synthesize(await scratchFolder(), { adoptBucket: 'old-data', adoptCatalog: 'Old' }),
  );
  expect(['S3::Bucket', 'DynamoDB::Table'].map((type) => adopting.ofType(`AWS::${type}`).length)).toEqual([0, 1]);
  expect(adopting.ofType('AWS::S3::BucketPolicy')).toMatchObject([{ properties: { Bucket: 'old-data' } }]);
  const api = adopting.ofType('AWS::Lambda::Function').find(({ id }) => id.includes('api')).properties;
  expect(api.Environment.Variables).toMatchObject({ BUCKET: 'old-data', CATALOG_TABLE: 'Old' });
  const uses = [
    { action: 's3:GetObject', resource: 'arn:aws:s3:::old-data/grids/1/case' },
    {
      action: 'dynamodb:GetItem',
      resource: arnOf('DynamoDB::Table', 'Catalog').replace(/\/.*/, '/Old'),
      keys: ['grid'],
    },
  ];
  expect(uses.map((use) => new Iam(adopting).allows(api.Role, use))).toEqual([true, true]);
});

describe('roles', () => {
  const iam = new Iam(template);
  const [work, catalog] = [arnOf('DynamoDB::Table', 'Work'), arnOf('DynamoDB::Table', 'Catalog')];
  const names = all('Lambda::Function').map(({ Description }) => Description.split(' ')[1]);
  const allowed = (...attempts) =>
    names.filter((name) => attempts.some((attempt) => iam.allows(functionOf(name).Role, attempt))).sort();
  const object = (key) => ({ action: 's3:GetObject', resource: `${arnOf('S3::Bucket', 'Data')}/${key}` });
  const reading = (shelf) => [
    object(`work/${shelf}/run/0/x`),
    { action: 'dynamodb:Scan', resource: work },
    ...['GetItem', 'BatchGetItem', 'Query'].map((operation) => ({
      action: `dynamodb:${operation}`,
      resource: work,
      keys: ['control/run/all/x', `${shelf}/run/0/x`],
    })),
  ];

  test('each function has its own, with no managed policy', () => {
    expect(new Set(all('Lambda::Function').map(({ Role }) => Role)).size).toBe(names.length);
    expect(all('IAM::Role').filter((role) => role.ManagedPolicyArns || role.Policies)).toEqual([]);
  });

  test('the monitor cannot read what is private, nor a region what others report', () => {
    expect(allowed(...reading('private'))).toEqual(['finish', 'iterate']);
    expect(allowed(...reading('report'))).toEqual(['finish', 'monitor']);
  });

  test('neither can read a case, a result or the catalog', () => {
    expect(allowed(object('grids/1/case'), object('runs/1/result.json'))).toEqual(['api', 'finish', 'prepare']);
    const readers = allowed({ action: 'dynamodb:GetItem', resource: catalog, keys: ['run'] });
    expect(readers).toEqual(['abandon', 'api', 'finish', 'prepare', 'tick']);
  });
});
