import { Stack } from 'aws-cdk-lib';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { TielineParty } from '../../infra/index.ts';
import { scratchFolder } from '../cloud/fixture.ts';
import { DEPLOYMENTS } from '../release/surface.ts';
import { synthesize } from '../stack/template.ts';
import { checkout } from './checkout.ts';

const { handlersDirectory, newApp, deploy } = await checkout();
const outdir = await scratchFolder();
const warningsOf = ({ messages }) => messages.filter(({ level }) => level === 'warning').map(({ entry }) => entry.data);

describe("the stack's name", () => {
  test.each(['whole', 'coordinator of a named pool', 'party of a named pool'])('can be given to %s', (kind) => {
    const { stack } = deploy({ ...DEPLOYMENTS[kind], stackName: 'Alps-2' });
    expect([stack.stackName, warningsOf(stack)]).toEqual(['Alps-2', []]);
  });

  test.each([
    ['coordinator', 'TielineCoordinator'],
    ['party', 'TielineParty'],
  ])("is asked for by a named pool's %s, and the one that the warning gives changes nothing", (role, name) => {
    const options = DEPLOYMENTS[`${role} of a named pool`];
    const [unnamed, named] = [deploy(options).stack, deploy({ ...options, stackName: name }).stack];
    expect(warningsOf(unnamed)).toEqual([expect.stringContaining(`-c stackName=${name}.`)]);
    expect([named.stackName, named.template]).toEqual([unnamed.stackName, unnamed.template]);
    expect(warningsOf(deploy(DEPLOYMENTS[role]).stack)).toEqual([]);
  });

  test('must be one that CloudFormation takes', () => {
    expect(() => deploy({ stackName: 'my pool' })).toThrow('The option stackName is "my pool"');
  });
});

describe("a party's AWS region", () => {
  const ENDPOINT = 'https://coord1.execute-api.eu-west-1.amazonaws.com';
  const MISMATCH = 'This party would be deployed in us-east-2, but its coordinator is in eu-west-1';

  function party({ region, ofCommand, endpoint = ENDPOINT }) {
    vi.stubEnv('CDK_DEFAULT_REGION', ofCommand);
    onTestFinished(() => void vi.stubEnv('CDK_DEFAULT_REGION', undefined));
    const coordinator = { account: '999999999999', endpoint };
    const stack = new Stack(newApp(), 'North', { env: { region } });
    return () => new TielineParty(stack, 'North', { name: 'north', coordinator, handlersDirectory });
  }

  test.each([{ region: 'us-east-2' }, { ofCommand: 'us-east-2' }, { region: 'us-east-2', ofCommand: 'eu-west-1' }])(
    'is refused by the construct: %o',
    (place) => expect(party(place)).toThrow(MISMATCH),
  );

  test.each([
    { ofCommand: 'eu-west-1' },
    { region: 'eu-west-1', ofCommand: 'us-east-2' },
    { region: 'us-east-2', endpoint: 'https://pool.example.org' },
    {},
  ])('is taken where it fits or cannot be known: %o', (place) => expect(party(place)).not.toThrow());

  test('is refused by the app, in one line', async () => {
    const options = { ...DEPLOYMENTS.party, coordinatorEndpoint: ENDPOINT };
    await expect(synthesize(outdir, options, undefined, { CDK_DEFAULT_REGION: 'us-east-2' })).rejects.toMatchObject({
      code: 2,
      stderr: `tieline: ${MISMATCH}, and a pool has one AWS region. Deploy with AWS_REGION=eu-west-1.\n`,
    });
  });
});
