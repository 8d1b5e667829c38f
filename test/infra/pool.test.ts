import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { sharedTemplate } from '../cloud/fixture.ts';
import { allowsAcross, Iam } from '../stack/iam.ts';
import { accountOf, COORDINATOR_ACCOUNT, partyTemplate, poolContext } from '../stack/pool.ts';
import { SMALL_REGIONS } from '../stack/small-case.ts';
import { REGION, Template } from '../stack/template.ts';

const NAMES = Object.keys(SMALL_REGIONS);
// cdk-nag runs inside the app, so a finding without a reason fails here.
const path = await sharedTemplate('pool', poolContext(NAMES));
const coordinator = new Iam(await Template.load(path, COORDINATOR_ACCOUNT));
const west = new Iam(await Template.load(partyTemplate(path, 0), accountOf(0)));
const arnOf = ({ template }, type, idPart) =>
  template.arnOf(template.ofType(`AWS::${type}`).find(({ id }) => id.includes(idPart)).id);
const seatArn = (name) => `arn:aws:iam::${COORDINATOR_ACCOUNT}:role/tieline-pool-${name}`;

test('both templates pass cfn-lint', ({ skip }) => {
  const { error, status, stdout } = spawnSync(
    'cfn-lint',
    ['--region', REGION, '--template', path, partyTemplate(path, 0)],
    { encoding: 'utf8' },
  );
  if (error) {
    console.warn('Skipped: cfn-lint is not installed, so the templates were not linted.');
    skip();
  }
  expect({ status, stdout: stdout.trim() }).toEqual({ status: 0, stdout: '' });
});

test('a party lets nobody in but its own topic, which may only send to its queue', () => {
  const outside = west.grants.filter(({ Action }) => Action !== 'sts:AssumeRole');
  expect(outside).toEqual([
    {
      Effect: 'Allow',
      Principal: { Service: 'sns.amazonaws.com' },
      Action: 'sqs:SendMessage',
      Resource: arnOf(west, 'SQS::Queue', 'Iterations'),
      Condition: { ArnEquals: { 'aws:SourceArn': `arn:aws:sns:${REGION}:${COORDINATOR_ACCOUNT}:tieline-pool-west` } },
    },
  ]);
  expect(west.grants.filter(({ Principal }) => !Principal.Service)).toEqual([]);
  expect(west.template.ofType('AWS::Lambda::Permission').map(({ properties }) => properties.Principal)).toEqual([
    'apigateway.amazonaws.com',
  ]);
});

test("the coordinator lets each party's account take its own role and topic, and nothing else", () => {
  const granted = coordinator.grants
    .filter(({ Principal }) => !Principal.Service)
    .map(({ Principal, Action, Resource }) => [Principal.AWS, Action, Resource]);
  const expected = NAMES.flatMap((name, party) => [
    [`arn:aws:iam::${accountOf(party)}:root`, 'sts:AssumeRole', seatArn(name)],
    [
      `arn:aws:iam::${accountOf(party)}:root`,
      'sns:Subscribe',
      `arn:aws:sns:${REGION}:${COORDINATOR_ACCOUNT}:tieline-pool-${name}`,
    ],
  ]);
  expect(granted.sort()).toEqual(expected.sort());
  const lambda = { account: accountOf(0), roleArn: arnOf(west, 'IAM::Role', 'iterate') };
  expect(
    NAMES.map((name) => allowsAcross(lambda, west, coordinator, { action: 'sts:AssumeRole', resource: seatArn(name) })),
  ).toEqual([true, false, false]);
});

test("a party's role reads what is public, and writes only its own items", () => {
  const [table, bucket] = [arnOf(coordinator, 'DynamoDB::Table', 'Work'), arnOf(coordinator, 'S3::Bucket', 'Data')];
  const may = (action, resource, keys?) => coordinator.allows(seatArn('west'), { action, resource, keys });
  const paths = [
    'control',
    'monitor',
    'private',
    ...['public', 'report'].flatMap((shelf) => ['west', 'western', 'east'].map((party) => `${shelf}/${party}`)),
  ];
  const permitted = (operations, objectAction) =>
    paths.filter(
      (one) =>
        operations.some((operation) => may(`dynamodb:${operation}`, table, [`${one}/run/x`])) ||
        may(objectAction, `${bucket}/work/${one}/run/x`),
    );
  expect(permitted(['GetItem', 'BatchGetItem', 'Query', 'Scan'], 's3:GetObject')).toEqual([
    'control',
    'public/west',
    'public/western',
    'public/east',
  ]);
  expect(permitted(['PutItem', 'UpdateItem', 'DeleteItem', 'BatchWriteItem'], 's3:PutObject')).toEqual([
    'public/west',
    'report/west',
  ]);

  const api = `arn:aws:execute-api:${REGION}:${COORDINATOR_ACCOUNT}:${coordinator.template.ofType('AWS::ApiGatewayV2::Api')[0].id}/$default`;
  const routes = coordinator.template.ofType('AWS::ApiGatewayV2::Route').map(({ properties }) => properties.RouteKey);
  const invokable = (party) =>
    routes.filter((route) =>
      may(
        'execute-api:Invoke',
        `${api}/${route
          .replace(' ', '')
          .replace('{party}', party)
          .replace(/\{\w+\}/g, 'parties/west')}`,
      ),
    );
  expect([invokable('west'), invokable('east')]).toEqual([routes.filter((route) => route.includes('{party}')), []]);
  expect([
    may('states:StartExecution', arnOf(coordinator, 'StepFunctions::StateMachine', 'Run')),
    may('dynamodb:GetItem', arnOf(coordinator, 'DynamoDB::Table', 'Catalog'), ['run']),
    may('s3:GetObject', `${bucket}/runs/1/plan.json`),
    may('sns:Publish', `arn:aws:sns:${REGION}:${COORDINATOR_ACCOUNT}:tieline-pool-east`),
  ]).toEqual([false, false, false, false]);
});

test("a party's stack knows of no other party, so that one can come or go without it", () => {
  const text = readFileSync(partyTemplate(path, 0), 'utf8');
  const traces = (party) =>
    [`-${NAMES[party]}"`, `"${NAMES[party]}"`, accountOf(party)].some((word) => text.includes(word));
  expect([0, 1, 2].map(traces)).toEqual([true, false, false]);
});
