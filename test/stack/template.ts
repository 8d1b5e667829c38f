import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const REGION = 'us-east-1';
export const ACCOUNT = '000000000000';

/** CloudFormation's properties differ by type, and the template is their only description. */
export type Json = ReturnType<typeof JSON.parse>;

export interface Resource {
  id: string;
  properties: Json;
  metadata: Json;
}

/**
 * Runs the CDK app itself, since the `cdk` command would call STS. Returns the template's path, or for the context of a
 * whole pool, that of its coordinator's.
 */
export async function synthesize(directory: string, context = {}, signal?: AbortSignal, env = {}): Promise<string> {
  const [app, stack] = 'stacks' in context ? ['test/stack/pool-app.ts', 'Coordinator'] : ['infra/app.ts', 'Tieline'];
  await promisify(execFile)(process.execPath, ['--import', 'tsx', app], {
    cwd: fileURLToPath(new URL('../..', import.meta.url)),
    signal,
    env: {
      PATH: process.env.PATH,
      AWS_EC2_METADATA_DISABLED: 'true',
      // The CDK's own linter takes longer than all the rest. `npm run synth` runs it, and cdk-nag runs here too.
      CDK_VALIDATION: 'false',
      CDK_OUTDIR: directory,
      CDK_CONTEXT_JSON: JSON.stringify({ 'aws:cdk:enable-asset-metadata': true, ...context }),
      ...env,
    },
  });
  return join(directory, `${stack}.template.json`);
}

/** By type: its service, and its part of an ARN. */
const ARN_BY_TYPE: Record<string, [service: string, resource: (name: string) => string]> = {
  'AWS::DynamoDB::Table': ['dynamodb', (name) => `table/${name}`],
  'AWS::Events::EventBus': ['events', (name) => `event-bus/${name}`],
  'AWS::IAM::Role': ['iam', (name) => `role/${name}`],
  'AWS::Lambda::Function': ['lambda', (name) => `function:${name}`],
  'AWS::Logs::LogGroup': ['logs', (name) => `log-group:${name}:*`],
  'AWS::S3::Bucket': ['s3', (name) => name],
  'AWS::SNS::Topic': ['sns', (name) => name],
  'AWS::SQS::Queue': ['sqs', (name) => name],
  'AWS::StepFunctions::StateMachine': ['states', (name) => `stateMachine:${name}`],
};

/** A synthesized template, whose references resolve to the names that the local stack gives its resources. */
export class Template {
  /** Known only once the emulator has made the queue. */
  readonly queueUrls = new Map<string, string>();

  private constructor(
    private readonly resources: Record<string, Json>,
    readonly account: string,
  ) {}

  static async load(path: string, account = ACCOUNT): Promise<Template> {
    return new Template(JSON.parse(await readFile(path, 'utf8')).Resources, account);
  }

  ofType(type: string): Resource[] {
    return Object.entries(this.resources)
      .filter(([, resource]) => resource.Type === type)
      .map(([id, { Properties, Metadata }]) => ({ id, properties: this.resolve(Properties), metadata: Metadata }));
  }

  /** A bucket's name must differ from every other account's. */
  nameOf(id: string): string {
    const { Type, Properties = {} } = this.resources[id];
    if (Type === 'AWS::S3::Bucket') return id.toLowerCase() + (this.account === ACCOUNT ? '' : this.account);
    return Properties.RoleName ?? Properties.TopicName ?? id;
  }

  arnOf(id: string): string {
    const [service, resource] = ARN_BY_TYPE[this.resources[id].Type];
    const place = { s3: ':', iam: `:${this.account}` }[service] ?? `${REGION}:${this.account}`;
    return `arn:aws:${service}:${place}:${resource(this.nameOf(id))}`;
  }

  hasBucket(name: string): boolean {
    return this.idsOf('AWS::S3::Bucket').some((id) => this.nameOf(id) === name);
  }

  partitionKeyOf(tableArn: string): string | undefined {
    const id = this.idsOf('AWS::DynamoDB::Table').find((table) => this.arnOf(table) === tableArn);
    return id && this.resources[id].Properties.KeySchema[0].AttributeName;
  }

  private idsOf(type: string): string[] {
    return Object.keys(this.resources).filter((id) => this.resources[id].Type === type);
  }

  private refOf(id: string): string {
    const pseudo = { 'AWS::AccountId': this.account, 'AWS::Partition': 'aws', 'AWS::Region': REGION }[id];
    if (pseudo) return pseudo;
    const { Type } = this.resources[id];
    if (Type === 'AWS::StepFunctions::StateMachine' || Type === 'AWS::SNS::Topic') return this.arnOf(id);
    return this.queueUrls.get(id) ?? (Type === 'AWS::S3::Bucket' ? this.nameOf(id) : id);
  }

  private resolve(value: Json): Json {
    if (Array.isArray(value)) return value.map((entry) => this.resolve(entry));
    if (typeof value !== 'object' || value === null) return value;
    if (value.Ref) return this.refOf(value.Ref);
    if (value['Fn::Join']) return this.resolve(value['Fn::Join'][1]).join(value['Fn::Join'][0]);
    if (value['Fn::Sub']) return value['Fn::Sub'].replace(/\$\{(.+?)\}/g, (_: string, id: string) => this.refOf(id));
    if (value['Fn::GetAtt']?.[1] === 'Arn') return this.arnOf(value['Fn::GetAtt'][0]);
    if (Object.keys(value).some((key) => key.startsWith('Fn::'))) {
      throw new Error(`The local stack cannot resolve ${JSON.stringify(value)}`);
    }
    return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, this.resolve(entry)]));
  }
}
