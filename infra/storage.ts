import { Duration, RemovalPolicy, Validations } from 'aws-cdk-lib';
import { AttributeType, BillingMode, type ITable, Table, TableEncryption } from 'aws-cdk-lib/aws-dynamodb';
import { EventBus } from 'aws-cdk-lib/aws-events';
import { AnyPrincipal, Effect, PolicyStatement } from 'aws-cdk-lib/aws-iam';
import { BlockPublicAccess, Bucket, BucketEncryption, BucketPolicy, type IBucket } from 'aws-cdk-lib/aws-s3';
import { Queue, QueueEncryption } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { STEP_TIMEOUT_SECONDS } from '../functions/runs/timing.ts';
import { InputError } from '../shared/errors.ts';

export interface StorageProps {
  /** Whether grids and results outlive the stack. Default: true. */
  readonly retainData?: boolean;
  /** The bucket and the catalog table that an earlier deployment left, to go on with. Default: new ones. */
  readonly adopt?: { readonly bucketName: string; readonly catalogName: string };
}

/**
 * DynamoDB's own key, since a new account has no AWS-managed one yet. It is named, so that the template says
 * `SSEEnabled: false`: that switches an older table in place, where leaving it out has failed updates.
 */
const TABLE = { billingMode: BillingMode.PAY_PER_REQUEST, encryption: TableEncryption.DEFAULT };

/** All the state: what lasts (the catalog, and grids and results in the bucket) and what a run works on. */
export class Storage extends Construct {
  readonly catalog: ITable;
  readonly work: Table;
  readonly bucket: IBucket;
  readonly queue: Queue;
  readonly deadLetters: Queue;
  readonly events: EventBus;

  constructor(scope: Construct, id: string, { retainData = true, adopt }: StorageProps) {
    super(scope, id);
    if (adopt && !retainData)
      throw new InputError('Adopted data is never removed with the stack, so retainData cannot be false');
    // Unlike RETAIN, this leaves nothing behind when the first deployment is rolled back.
    const removalPolicy = retainData ? RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE : RemovalPolicy.DESTROY;
    this.catalog = adopt ? Table.fromTableName(this, 'Catalog', adopt.catalogName) : this.newCatalog(removalPolicy);
    this.bucket = adopt ? this.adoptedBucket(adopt.bucketName) : this.newBucket(removalPolicy);
    this.events = new EventBus(this, 'Events');

    this.work = new Table(this, 'Work', {
      ...TABLE,
      partitionKey: { name: 'id', type: AttributeType.STRING },
      timeToLiveAttribute: 'expires',
      removalPolicy: RemovalPolicy.DESTROY,
    });
    Validations.of(this.work).acknowledge({
      id: 'AwsSolutions-DDB3',
      reason:
        'Working items are worthless once their run ends, and a backup would keep private ones past their expiry.',
    });

    const queue = { encryption: QueueEncryption.SQS_MANAGED, enforceSSL: true };
    this.deadLetters = new Queue(this, 'DeadLetters', { ...queue, retentionPeriod: Duration.days(14) });
    this.queue = new Queue(this, 'Iterations', {
      ...queue,
      // The margin that Lambda advises. Recovery does not wait for it: the monitor sends a lost message again.
      visibilityTimeout: Duration.seconds(6 * STEP_TIMEOUT_SECONDS),
      retentionPeriod: Duration.hours(2),
      deadLetterQueue: { queue: this.deadLetters, maxReceiveCount: 3 },
    });
  }

  private newCatalog(removalPolicy: RemovalPolicy): Table {
    return new Table(this, 'Catalog', {
      ...TABLE,
      partitionKey: { name: 'kind', type: AttributeType.STRING },
      sortKey: { name: 'id', type: AttributeType.STRING },
      pointInTimeRecoverySpecification: { pointInTimeRecoveryEnabled: true },
      removalPolicy,
    });
  }

  private newBucket(removalPolicy: RemovalPolicy): Bucket {
    const bucket = new Bucket(this, 'Data', {
      encryption: BucketEncryption.S3_MANAGED,
      blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
      enforceSSL: true,
      lifecycleRules: ['work/', 'transfers/'].map((prefix) => ({ prefix, expiration: Duration.days(1) })),
      removalPolicy,
      autoDeleteObjects: removalPolicy === RemovalPolicy.DESTROY,
    });
    Validations.of(bucket).acknowledge({
      id: 'AwsSolutions-S1',
      reason:
        "Only the functions and the links that they sign reach the bucket, and the API's access log has each call.",
    });
    return bucket;
  }

  /** A retained bucket keeps its settings, but its policy went with the stack that made it. */
  private adoptedBucket(name: string): IBucket {
    const bucket = Bucket.fromBucketName(this, 'Data', name);
    new BucketPolicy(this, 'AdoptedPolicy', { bucket }).document.addStatements(
      new PolicyStatement({
        effect: Effect.DENY,
        principals: [new AnyPrincipal()],
        actions: ['s3:*'],
        resources: [bucket.bucketArn, bucket.arnForObjects('*')],
        conditions: { Bool: { 'aws:SecureTransport': 'false' } },
      }),
    );
    return bucket;
  }
}
