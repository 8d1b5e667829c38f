import { join } from 'node:path';
import { Duration, Names, RemovalPolicy, Validations } from 'aws-cdk-lib';
import { Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import {
  Architecture,
  Code,
  type FunctionOptions,
  Function as Lambda,
  RecursiveLoop,
  Runtime,
} from 'aws-cdk-lib/aws-lambda';
import { LogGroup, RetentionDays } from 'aws-cdk-lib/aws-logs';
import { Construct } from 'constructs';
import type { Variable } from '../functions/aws/environment.ts';
import { STEP_TIMEOUT_SECONDS } from '../functions/runs/timing.ts';
import type { HandlerName, Kind } from './handlers.ts';
import { ACCESS, storageStatements } from './permissions.ts';
import type { Storage } from './storage.ts';

interface FunctionsProps {
  kind: Kind;
  storage: Storage;
  variables?: Partial<Record<Variable, string>>;
  handlersDirectory: string;
  memoryMb: number;
  reviveAfter: Duration;
  silentAfter: Duration;
}

export function logGroup(scope: Construct, id: string): LogGroup {
  return new LogGroup(scope, id, { retention: RetentionDays.ONE_MONTH, removalPolicy: RemovalPolicy.DESTROY });
}

/** The Lambda functions, each with its own role and log group. */
export class Functions extends Construct {
  private readonly byName = new Map<HandlerName, Lambda>();
  /** The dimension that keeps this deployment's metrics apart from another's in the same account. */
  readonly metricsService = Names.uniqueResourceName(this, { maxLength: 128 });

  constructor(
    scope: Construct,
    id: string,
    private readonly props: FunctionsProps,
  ) {
    super(scope, id);
    const { storage, reviveAfter, silentAfter } = props;
    const limits = {
      REVIVE_AFTER_MS: String(reviveAfter.toMilliseconds()),
      SILENT_AFTER_MS: String(silentAfter.toMilliseconds()),
    };
    // An HTTP API gives up after 30 seconds.
    this.define('api', { timeout: Duration.seconds(29) });
    this.define('tick', { memorySize: 512, maxEventAge: Duration.minutes(15), deadLetterQueue: storage.deadLetters });
    this.define('prepare', {}, limits);
    // Lambda would stop a function that re-enqueues itself after about 16 invocations. The engine's iteration cap and deadline bound it instead.
    this.define('iterate', { recursiveLoop: RecursiveLoop.ALLOW });
    this.define('monitor');
    this.define('finish');
    this.define('abandon', { memorySize: 512 });
  }

  get all(): Lambda[] {
    return [...this.byName.values()];
  }

  named(name: HandlerName): Lambda {
    const lambda = this.byName.get(name);
    if (!lambda) throw new Error(`A deployment of the kind "${this.props.kind}" has no function "${name}"`);
    return lambda;
  }

  /** Nothing, if this kind of deployment has no such function. */
  private define(name: HandlerName, options?: FunctionOptions, variables?: Partial<Record<Variable, string>>): void {
    const { kind, storage, handlersDirectory, memoryMb } = this.props;
    const access = ACCESS[kind][name];
    if (!access) return;
    const scope = new Construct(this, name);
    const logs = logGroup(scope, 'Logs');
    const role = new Role(scope, 'Role', { assumedBy: new ServicePrincipal('lambda.amazonaws.com') });
    logs.grantWrite(role);
    for (const statement of storageStatements(access, storage)) role.addToPolicy(statement);
    Validations.of(role).acknowledge({
      id: 'AwsSolutions-IAM5',
      reason: 'Objects are named after runs and grids, so each grant ends in a wildcard below one fixed prefix.',
    });
    Validations.of(scope).acknowledge({
      id: 'AwsSolutions-L1',
      reason: 'The runtime is pinned to a supported long-term release, so that upgrading the CDK does not change it.',
    });
    const environment: Partial<Record<Variable, string>> = {
      BUCKET: storage.bucket.bucketName,
      WORK_TABLE: storage.work.tableName,
      CATALOG_TABLE: storage.catalog.tableName,
      EVENT_BUS: storage.events.eventBusName,
      QUEUE_URL: storage.queue.queueUrl,
      CACHE_ENTRIES: '256',
      METRICS_SERVICE: this.metricsService,
      ...this.props.variables,
      ...variables,
    };
    const [bundle, exported] = kind === 'whole' ? [name, 'handler'] : [kind, name];
    const lambda = new Lambda(scope, 'Function', {
      description: `tieline ${name}`,
      code: Code.fromAsset(join(handlersDirectory, bundle)),
      handler: `index.${exported}`,
      runtime: Runtime.NODEJS_24_X,
      architecture: Architecture.ARM_64,
      memorySize: memoryMb,
      timeout: Duration.seconds(STEP_TIMEOUT_SECONDS),
      role,
      logGroup: logs,
      environment,
      ...options,
    });
    this.byName.set(name, lambda);
  }
}
