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

/** Runs the CDK app itself, since the `cdk` command would call STS. Returns the template's path. */
export async function synthesize(directory: string, context = {}, signal?: AbortSignal): Promise<string> {
  await promisify(execFile)(process.execPath, ['--import', 'tsx', 'infra/app.ts'], {
    cwd: fileURLToPath(new URL('../..', import.meta.url)),
    signal,
    env: {
      PATH: process.env.PATH,
      AWS_EC2_METADATA_DISABLED: 'true',
      // The CDK's own linter takes longer than all the rest. `npm run synth` runs it, and cdk-nag runs here too.
      CDK_VALIDATION: 'false',
      CDK_OUTDIR: directory,
      CDK_CONTEXT_JSON: JSON.stringify({ 'aws:cdk:enable-asset-metadata': true, ...context }),
    },
  });
  return join(directory, 'Tieline.template.json');
}

const arn = (service: string, resource: string) => `arn:aws:${service}:${REGION}:${ACCOUNT}:${resource}`;

const ARN_BY_TYPE: Record<string, (name: string) => string> = {
  'AWS::DynamoDB::Table': (name) => arn('dynamodb', `table/${name}`),
  'AWS::Events::EventBus': (name) => arn('events', `event-bus/${name}`),
  'AWS::IAM::Role': (name) => `arn:aws:iam::${ACCOUNT}:role/${name}`,
  'AWS::Lambda::Function': (name) => arn('lambda', `function:${name}`),
  'AWS::Logs::LogGroup': (name) => arn('logs', `log-group:${name}:*`),
  'AWS::S3::Bucket': (name) => `arn:aws:s3:::${name}`,
  'AWS::SQS::Queue': (name) => arn('sqs', name),
  'AWS::StepFunctions::StateMachine': (name) => arn('states', `stateMachine:${name}`),
};

const PSEUDO_PARAMETERS: Record<string, string> = {
  'AWS::AccountId': ACCOUNT,
  'AWS::Partition': 'aws',
  'AWS::Region': REGION,
};

/** A synthesized template, whose references resolve to the names that the local stack gives its resources. */
export class Template {
  /** Known only once the emulator has made the queue. */
  readonly queueUrls = new Map<string, string>();

  private constructor(private readonly resources: Record<string, Json>) {}

  static async load(path: string): Promise<Template> {
    return new Template(JSON.parse(await readFile(path, 'utf8')).Resources);
  }

  ofType(type: string): Resource[] {
    return Object.entries(this.resources)
      .filter(([, resource]) => resource.Type === type)
      .map(([id, { Properties, Metadata }]) => ({ id, properties: this.resolve(Properties), metadata: Metadata }));
  }

  nameOf(id: string): string {
    return this.resources[id].Type === 'AWS::S3::Bucket' ? id.toLowerCase() : id;
  }

  arnOf(id: string): string {
    return ARN_BY_TYPE[this.resources[id].Type](this.nameOf(id));
  }

  private refOf(id: string): string {
    if (id in PSEUDO_PARAMETERS) return PSEUDO_PARAMETERS[id];
    if (this.resources[id].Type === 'AWS::StepFunctions::StateMachine') return this.arnOf(id);
    return this.queueUrls.get(id) ?? this.nameOf(id);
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
