import { fileURLToPath } from 'node:url';
import { Duration, Stack } from 'aws-cdk-lib';
import { type IEventBus, type OnEventOptions, Rule } from 'aws-cdk-lib/aws-events';
import { Grant, type IGrantable } from 'aws-cdk-lib/aws-iam';
import type { ITopic } from 'aws-cdk-lib/aws-sns';
import { Construct } from 'constructs';
import type { Variable } from '../functions/aws/environment.ts';
import { EVENT_SOURCE, type EventType } from '../functions/aws/event-types.ts';
import type { Route } from '../shared/api/route.ts';
import { Api } from './api.ts';
import { Functions } from './functions.ts';
import type { Kind } from './handlers.ts';
import { Hourly } from './hourly.ts';
import { Monitoring } from './monitoring.ts';
import { consumeQueue, Pipeline } from './pipeline.ts';
import { Storage, type StorageProps } from './storage.ts';

export interface ServiceProps extends StorageProps {
  /** Where the alarms are announced. Default: nowhere but in CloudWatch. */
  readonly alarmTopic?: ITopic;
  /** Memory of each function that holds a grid or a region. Default: 2,048 MB, a little over one core. */
  readonly memoryMb?: number;
  /** Queue pollers kept ready (2 to 200), billed by the hour. They spare many regions the queue's slow ramp-up. */
  readonly provisionedPollers?: number;
  /** The most iterations at once (2 to 1,000), over all runs. Lambda allows this or `provisionedPollers`. */
  readonly maxConcurrency?: number;
  /** A folder of bundled handlers, to deploy instead of those that come with the package. */
  readonly handlersDirectory?: string;
}

export interface PatienceProps {
  /** How long a region may make no progress before its message is sent again. Default: 10 seconds. */
  readonly reviveAfter?: Duration;
  /** How long a region may make no progress before the run goes on without it. Default: 2 minutes. */
  readonly silentAfter?: Duration;
}

interface Blueprint {
  kind: Kind;
  routes: Record<string, Route>;
  /** Given to every function. */
  variables?: Partial<Record<Variable, string>>;
}

/** What the three constructs share: storage, functions behind an HTTP API, an hourly tick, events and alarms. */
export abstract class Service extends Construct {
  /** The API's address, as the commands' `--endpoint` takes it. */
  readonly url: string;
  /** Carries the events `New plan`, `Stale plan`, `Failed run` and `Shed load`. */
  readonly eventBus: IEventBus;
  /** What a later deployment needs in order to `adopt` this one's data. */
  readonly bucketName: string;
  readonly catalogName: string;
  protected readonly storage: Storage;
  protected readonly functions: Functions;
  private readonly apiId: string;

  protected constructor(scope: Construct, id: string, props: ServiceProps & PatienceProps, blueprint: Blueprint) {
    super(scope, id);
    const { kind, routes, variables } = blueprint;
    const storage = new Storage(this, 'Storage', props);
    const functions = new Functions(this, 'Functions', {
      kind,
      storage,
      variables,
      handlersDirectory: props.handlersDirectory ?? fileURLToPath(new URL('./handlers/', import.meta.url)),
      memoryMb: props.memoryMb ?? 2048,
      reviveAfter: props.reviveAfter ?? Duration.seconds(10),
      silentAfter: props.silentAfter ?? Duration.minutes(2),
    });
    consumeQueue(functions.named('iterate'), storage.queue, props);
    const [api, tick] = [functions.named('api'), functions.named('tick')];
    // A party's runs are opened and watched by its coordinator.
    const stateMachine = kind === 'party' ? undefined : new Pipeline(this, 'Pipeline', { functions }).stateMachine;
    if (stateMachine) {
      for (const starter of [api, tick]) {
        stateMachine.grantStartExecution(starter);
        starter.addEnvironment('STATE_MACHINE_ARN' satisfies Variable, stateMachine.stateMachineArn);
      }
    }
    const { httpApi } = new Api(this, 'Api', { handler: api, routes });
    new Hourly(this, 'Hourly', { tick, deadLetters: storage.deadLetters });
    new Monitoring(this, 'Monitoring', { storage, functions, stateMachine, alarmTopic: props.alarmTopic });
    this.storage = storage;
    this.functions = functions;
    this.url = httpApi.apiEndpoint;
    this.apiId = httpApi.apiId;
    this.eventBus = storage.events;
    this.bucketName = storage.bucket.bucketName;
    this.catalogName = storage.catalog.tableName;
  }

  /** A rule that matches these kinds of event. `options` may give it a target, and narrow it, as to one grid. */
  onEvent(id: string, types: readonly EventType[], { target, eventPattern, ...options }: OnEventOptions = {}): Rule {
    return new Rule(this, id, {
      ...options,
      eventBus: this.eventBus,
      eventPattern: { ...eventPattern, source: [EVENT_SOURCE], detailType: [...types] },
      targets: target && [target],
    });
  }

  /** Lets a user or role call every route, and so read every grid and result. */
  grantInvoke(grantee: IGrantable): Grant {
    return Grant.addToPrincipal({ grantee, actions: ['execute-api:Invoke'], resourceArns: [this.routesArn('*')] });
  }

  protected routesArn(pattern: string): string {
    return Stack.of(this).formatArn({ service: 'execute-api', resource: this.apiId, resourceName: pattern });
  }
}
