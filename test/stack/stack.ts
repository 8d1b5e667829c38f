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
import { Template } from './template.ts';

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

export type LocalStack = Awaited<ReturnType<typeof startStack>>;

/** Runs a synthesized template on this machine. Nothing is wired here that the template does not wire. */
export async function startStack(templatePath: string, options: StackOptions = {}) {
  const { quota = USUAL_QUOTA } = options;
  // A quota that is asked for must be the limit that binds.
  const { containers = Math.min(8, options.quota ?? availableParallelism() + 1) } = options;
  const template = await Template.load(templatePath);
  const emulators = new Emulators();
  await emulators.start(template);
  const iam = new Iam(template);
  const events = new StackEvents();
  const aws = await serve((request) => gateway.answer(request));
  const environment = { ...options.environment, AWS_ENDPOINT_URL: aws.url };
  const platform: Platform = {
    directory: dirname(templatePath),
    events,
    environment,
    clockOffsetMs: 0,
    concurrency: { quota, inUse: 0 },
  };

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
  const scheduler = new Scheduler(template, invoker, () => Date.now() + platform.clockOffsetMs);
  const gateway: Gateway = new Gateway({ template, iam, emulators, functions, stateMachines, events });
  const httpApi = new HttpApi(template, functionAt);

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
    emulators,
    events,
    gateway,
    scheduler,
    stateMachines,
    concurrency: platform.concurrency,
    /** Sets the time that the functions see, which then runs on. Runs under way see it too. */
    setClock(timeMs: number) {
      platform.clockOffsetMs = timeMs - Date.now();
      for (const lambda of functions) lambda.syncClock();
    },
    async stop() {
      stopping.abort();
      scheduler.stop();
      stateMachines.stop();
      for (const lambda of functions) lambda.stop();
      api.close();
      aws.close();
      await emulators.stop();
    },
  };
}
