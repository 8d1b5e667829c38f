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
import type { HandlerName } from './handlers.ts';
import { storageStatements } from './permissions.ts';
import type { Storage } from './storage.ts';

interface FunctionsProps {
  storage: Storage;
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
  readonly byName: Record<HandlerName, Lambda>;
  /** The dimension that keeps this deployment's metrics apart from another's in the same account. */
  readonly metricsService = Names.uniqueResourceName(this, { maxLength: 128 });

  constructor(
    scope: Construct,
    id: string,
    private readonly props: FunctionsProps,
  ) {
    super(scope, id);
    const { storage, reviveAfter, silentAfter } = props;
    const catalog = { CATALOG_TABLE: storage.catalog.tableName, EVENT_BUS: storage.events.eventBusName };
    const limits = {
      REVIVE_AFTER_MS: String(reviveAfter.toMilliseconds()),
      SILENT_AFTER_MS: String(silentAfter.toMilliseconds()),
    };
    this.byName = {
      // An HTTP API gives up after 30 seconds.
      api: this.define('api', catalog, { timeout: Duration.seconds(29) }),
      tick: this.define('tick', catalog, {
        memorySize: 512,
        maxEventAge: Duration.minutes(15),
        deadLetterQueue: storage.deadLetters,
      }),
      prepare: this.define('prepare', { ...catalog, ...limits }),
      // Lambda would stop a chain after about 16 links. The engine's iteration cap and deadline bound it instead.
      iterate: this.define('iterate', {}, { recursiveLoop: RecursiveLoop.ALLOW }),
      monitor: this.define('monitor', {}),
      finish: this.define('finish', catalog),
      abandon: this.define('abandon', catalog, { memorySize: 512 }),
    };
  }

  private define(name: HandlerName, variables: Partial<Record<Variable, string>>, options?: FunctionOptions): Lambda {
    const { storage, handlersDirectory, memoryMb } = this.props;
    const scope = new Construct(this, name);
    const logs = logGroup(scope, 'Logs');
    const role = new Role(scope, 'Role', { assumedBy: new ServicePrincipal('lambda.amazonaws.com') });
    logs.grantWrite(role);
    for (const statement of storageStatements(name, storage)) role.addToPolicy(statement);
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
      QUEUE_URL: storage.queue.queueUrl,
      CACHE_ENTRIES: '256',
      METRICS_SERVICE: this.metricsService,
      ...variables,
    };
    return new Lambda(scope, 'Function', {
      description: `tieline ${name}`,
      code: Code.fromAsset(join(handlersDirectory, name)),
      handler: 'index.handler',
      runtime: Runtime.NODEJS_24_X,
      architecture: Architecture.ARM_64,
      memorySize: memoryMb,
      timeout: Duration.seconds(STEP_TIMEOUT_SECONDS),
      role,
      logGroup: logs,
      environment,
      ...options,
    });
  }
}
