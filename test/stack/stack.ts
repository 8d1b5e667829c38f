import { availableParallelism } from 'node:os';
import { dirname } from 'node:path';
import { Emulators } from './emulators.ts';
import { StackEvents } from './events.ts';
import { Gateway } from './gateway.ts';
import { serve } from './http.ts';
import { HttpApi } from './http-api.ts';
import { Iam } from './iam.ts';
import { LambdaFunction, type Platform } from './lambda.ts';
import { poll } from './poller.ts';
import { Scheduler } from './scheduler.ts';
import { type Invoker, StateMachines } from './state-machines.ts';
import { ACCOUNT, Template } from './template.ts';

export interface StackOptions {
  port?: number;
  /** How many iterations run at once. */
  containers?: number;
  /** The account's limit on invocations at once, beyond which Lambda refuses. */
  quota?: number;
  /** Overrides of the functions' environment. */
  environment?: Record<string, string>;
}

const USUAL_QUOTA = 1000;

/** Monitors mostly sleep, and each run needs its own. The other functions compute, so more would only crowd. */
const containerLimit = (description: string, containers: number) => (/monitor/.test(description) ? 32 : containers);

export type LocalStack = Awaited<ReturnType<typeof deploy>> & { gateway: Gateway; setClock(timeMs: number): void };

/** Runs a synthesized template on this machine. Nothing is wired here that the template does not wire. */
export async function startStack(templatePath: string, options: StackOptions = {}): Promise<LocalStack> {
  const cloud = await startCloud();
  return { ...(await cloud.deploy(templatePath, ACCOUNT, options)), stop: cloud.stop };
}

/** AWS on loopback: one endpoint and one clock, behind which each template gets an account of its own. */
export async function startCloud() {
  const clock = { offsetMs: 0 };
  const gateway = new Gateway(() => Date.now() + clock.offsetMs);
  const aws = await serve((request) => gateway.answer(request));
  const stops: (() => Promise<void>)[] = [];
  /** Sets the time that the functions see, which then runs on. Runs under way see it too. */
  const setClock = (timeMs: number) => {
    clock.offsetMs = timeMs - Date.now();
    for (const lambda of gateway.accounts.flatMap(({ functions }) => functions)) lambda.syncClock();
  };
  return {
    url: aws.url,
    gateway,
    setClock,
    async deploy(templatePath: string, account: string, options: StackOptions = {}): Promise<LocalStack> {
      const environment = { ...options.environment, AWS_ENDPOINT_URL: aws.url };
      const stack = await deploy({ gateway, clock }, templatePath, account, { ...options, environment });
      stops.push(stack.stop);
      return { ...stack, gateway, setClock };
    },
    async stop() {
      const stopped = stops.map((stop) => stop());
      aws.close();
      await Promise.all(stopped);
    },
  };
}

async function deploy(
  { gateway, clock }: { gateway: Gateway; clock: Platform['clock'] },
  templatePath: string,
  account: string,
  options: StackOptions,
) {
  const { quota = USUAL_QUOTA, environment = {} } = options;
  // A quota that is asked for must be the limit that binds.
  const { containers = Math.min(8, options.quota ?? availableParallelism() + 1) } = options;
  const template = await Template.load(templatePath, account);
  const emulators = new Emulators();
  await emulators.start(template);
  const iam = new Iam(template);
  const events = new StackEvents();
  const concurrency = { quota, inUse: 0 };
  const platform: Platform = { account, directory: dirname(templatePath), events, environment, clock, concurrency };

  const functions = template
    .ofType('AWS::Lambda::Function')
    .map(
      (resource) => new LambdaFunction(resource, platform, containerLimit(resource.properties.Description, containers)),
    );
  const functionAt = (nameOrArn: string) => {
    const found = functions.find(({ resource }) => resource.id === nameOrArn.split(':').at(-1));
    if (!found) throw new Error(`The template has no function ${nameOrArn}`);
    return found;
  };
  const invoker: Invoker = (roleArn, functionArn) => {
    iam.require(roleArn, { action: 'lambda:InvokeFunction', resource: functionArn });
    const target = functionAt(functionArn);
    return (event) => target.invoke(event);
  };
  const stateMachines = new StateMachines(template, invoker, events);
  const scheduler = new Scheduler(template, invoker, () => Date.now() + clock.offsetMs);
  gateway.open({ template, iam, emulators, functions, stateMachines, events });
  const httpApi = new HttpApi(template, functionAt, gateway);

  const stopping = new AbortController();
  for (const { properties: mapping } of template.ofType('AWS::Lambda::EventSourceMapping')) {
    const target = functionAt(mapping.FunctionName);
    for (const action of ['sqs:ReceiveMessage', 'sqs:DeleteMessage', 'sqs:GetQueueAttributes']) {
      iam.require(target.roleArn, { action, resource: mapping.EventSourceArn });
    }
    const queueUrl = template.queueUrls.get(mapping.EventSourceArn.split(':').at(-1)) ?? '';
    for (let i = 0; i < containers; i++) void poll(emulators, { mapping, queueUrl, target }, stopping.signal);
  }
  const api = await serve((request) => httpApi.answer(request), options.port);

  return {
    url: api.url,
    template,
    httpApi,
    emulators,
    events,
    scheduler,
    stateMachines,
    concurrency,
    async stop() {
      stopping.abort();
      scheduler.stop();
      stateMachines.stop();
      for (const lambda of functions) lambda.stop();
      api.close();
      await emulators.stop();
    },
  };
}
