import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Annotations, type App, CfnOutput, Stack, Validations } from 'aws-cdk-lib';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { AwsSolutionsChecks } from 'cdk-nag';
import { InputError } from '../shared/errors.ts';
import { bundleHandlers } from './bundle.ts';
import type { Kind } from './handlers.ts';
import { Tieline, TielineCoordinator, TielineParty } from './index.ts';
import type { Service, ServiceProps } from './service.ts';

/** Looks up an option that was given as `cdk deploy -c name=value`. */
type Context = (name: string) => unknown;

const ACCOUNT = /^\d{12}$/;

const STACKS: Record<Kind, { id: string; description: string }> = {
  whole: { id: 'Tieline', description: 'Decentralized unit commitment behind an HTTP API' },
  coordinator: { id: 'TielineCoordinator', description: 'The coordinator of a pool of grid operators' },
  party: { id: 'TielineParty', description: 'One party of a pool of grid operators' },
};

class Options {
  constructor(private readonly context: Context) {}

  text(name: string, pattern: RegExp): string | undefined {
    const value = this.context(name);
    if (value === undefined) return undefined;
    if (!pattern.test(String(value)))
      throw new InputError(`The option ${name} is "${value}", which does not fit ${pattern}`);
    return String(value);
  }

  needed(name: string, pattern: RegExp, example: string): string {
    const value = this.text(name, pattern);
    if (value === undefined) throw new InputError(`This role needs the option ${name}, as in -c ${name}=${example}`);
    return value;
  }

  count(name: string): number | undefined {
    const digits = this.text(name, /^\d+$/);
    return digits === undefined ? undefined : Number(digits);
  }
}

function kindIn(context: Context): Kind {
  return (new Options(context).text('role', /^(coordinator|party)$/) as Kind | undefined) ?? 'whole';
}

/** The stack that `cdk deploy` deploys from a checkout. */
export function addStack(
  app: App,
  context: Context,
  handlersDirectory: string,
  id = STACKS[kindIn(context)].id,
): Stack {
  const [kind, options] = [kindIn(context), new Options(context)];
  const stackName = options.text('stackName', /^[A-Za-z][A-Za-z\d-]{0,127}$/);
  const stack = new Stack(app, id, { stackName, description: STACKS[kind].description });
  // The name cannot follow the pool's, since a named pool that is deployed already would lose its stack.
  if (stackName === undefined && context('poolName') !== undefined) {
    Annotations.of(stack).addWarningV2(
      'tieline:stackName',
      `poolName does not name the stack. This deploys as ${id}, and would take over any other pool's stack of that name, ` +
        `with its data. For a new pool add -c stackName=NAME; for one that is deployed as ${id}, -c stackName=${id}.`,
    );
  }
  // The CDK makes each function depend on its role as well as refer to it, which cfn-lint calls redundant.
  stack.addMetadata('cfn-lint', { config: { ignore_checks: ['W3005'] } });
  const topicArn = options.text('alarmTopicArn', /^arn:/);
  const service = construct(stack, kind, options, {
    handlersDirectory,
    retainData: options.text('retainData', /^(true|false)$/) !== 'false',
    adopt: adopted(options),
    alarmTopic: topicArn === undefined ? undefined : Topic.fromTopicArn(stack, 'AlarmTopic', topicArn),
    memoryMb: options.count('memoryMb'),
    provisionedPollers: options.count('provisionedPollers'),
    maxConcurrency: options.count('maxConcurrency'),
  });
  new CfnOutput(stack, 'Endpoint', { value: service.url, description: 'The address of the API' });
  new CfnOutput(stack, 'EventBus', { value: service.eventBus.eventBusName, description: 'Where its events go' });
  new CfnOutput(stack, 'Bucket', { value: service.bucketName, description: 'For adoptBucket, in a later deployment' });
  new CfnOutput(stack, 'Catalog', { value: service.catalogName, description: 'For adoptCatalog, likewise' });
  return stack;
}

function construct(stack: Stack, kind: Kind, options: Options, props: ServiceProps): Service {
  if (kind === 'whole') return new Tieline(stack, 'Tieline', props);
  const poolName = options.text('poolName', /./);
  if (kind === 'coordinator') {
    // A name may hold a comma, so a party ends only after its account.
    const listed = options.needed('parties', /^(.+?:\d{12})(,.+?:\d{12})*$/s, 'north:111111111111,south:222222222222');
    const parties = [...listed.matchAll(/(.+?):(\d{12})(?:,|$)/gs)].map(([, name, account]) => ({ name, account }));
    return new TielineCoordinator(stack, 'Tieline', { ...props, poolName, parties });
  }
  const coordinator = {
    account: options.needed('coordinatorAccount', ACCOUNT, '999999999999'),
    endpoint: options.needed(
      'coordinatorEndpoint',
      /^https:\/\//,
      'https://abc123.execute-api.eu-west-1.amazonaws.com',
    ),
  };
  return new TielineParty(stack, 'Tieline', {
    ...props,
    poolName,
    coordinator,
    name: options.needed('party', /./, 'north'),
  });
}

function adopted(options: Options): ServiceProps['adopt'] {
  const bucketName = options.text('adoptBucket', /^[a-z\d.-]{3,63}$/);
  const catalogName = options.text('adoptCatalog', /^[\w.-]{3,255}$/);
  if (bucketName !== undefined && catalogName !== undefined) return { bucketName, catalogName };
  if (bucketName ?? catalogName)
    throw new InputError('Give adoptBucket and adoptCatalog together: each is useless alone');
  return undefined;
}

/** Bundles the handlers that the stacks need into a passing folder, and synthesizes them. */
export async function synthesizeStacks(app: App, stacks: readonly { context: Context; id?: string }[]): Promise<void> {
  Validations.of(app).addPlugins(new AwsSolutionsChecks(app, { writeSuppressionsToCloudFormation: true }));
  const handlersDirectory = await mkdtemp(join(tmpdir(), 'tieline-handlers-'));
  try {
    await bundleHandlers(handlersDirectory, [...new Set(stacks.map(({ context }) => kindIn(context)))]);
    for (const { context, id } of stacks) addStack(app, context, handlersDirectory, id);
    app.synth();
  } finally {
    await rm(handlersDirectory, { recursive: true });
  }
}
