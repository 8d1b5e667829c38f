import type { Service } from './emulators.ts';
import type { HttpRequest } from './http.ts';
import { type Json, REGION, type Template } from './template.ts';

/** A request to AWS, in the terms that IAM judges it by. */
export interface AwsCall {
  service: Service | 'states' | 'events' | 'sns' | 'sts';
  operation: string;
  action: string;
  resource: string;
  /** DynamoDB's partition keys, or the key of an S3 object. */
  keys: string[];
  /** The values of further condition keys. */
  context?: Record<string, string>;
  /** The parameters, except for S3. */
  input: Json;
}

type Target = Pick<AwsCall, 'operation' | 'action' | 'resource' | 'keys'>;

const S3_OPERATIONS: Record<string, string> = {
  GET: 'GetObject',
  HEAD: 'HeadObject',
  PUT: 'PutObject',
  DELETE: 'DeleteObject',
};

/** Who signed a request, and for which service. */
export function signerOf({ path, headers }: HttpRequest): { accessKey: string; service?: string } {
  const credential =
    new URL(path, 'http://local').searchParams.get('X-Amz-Credential') ??
    /Credential=([^,]+)/.exec(headers.authorization ?? '')?.[1];
  const [accessKey = '', , , service] = credential?.split('/') ?? [];
  return { accessKey, service };
}

/** A table or a bus that is named without its ARN is in the caller's account. A queue's URL says whose it is. */
export function readCall(request: HttpRequest, callerAccount: string, templates: readonly Template[]): AwsCall {
  const { service } = signerOf(request);
  if (service === 's3' || service === undefined) {
    return { service: 's3', input: undefined, ...objectTarget(request.method, new URL(request.path, 'http://local')) };
  }
  const text = request.body.toString();
  const target = request.headers['x-amz-target'];
  const input = target ? JSON.parse(text) : Object.fromEntries(new URLSearchParams(text));
  const operation = target ? String(target).split('.')[1] : input.Action;
  const common = { operation, input, action: `${service}:${operation}`, keys: [] };
  const arn = (resource: string) => `arn:aws:${service}:${REGION}:${callerAccount}:${resource}`;
  switch (service) {
    case 'dynamodb':
      return { ...common, service, ...tableTarget(input, arn, templates) };
    case 'sqs': {
      const [resource = ''] = templates.flatMap((template) =>
        [...template.queueUrls].flatMap(([id, url]) => (url === input.QueueUrl ? [template.arnOf(id)] : [])),
      );
      return { ...common, service, resource, action: common.action.replace(/Batch$/, '') };
    }
    case 'states':
      return { ...common, service, resource: input.stateMachineArn };
    case 'events':
      return { ...common, service, resource: arn(`event-bus/${input.Entries[0].EventBusName}`) };
    case 'sns':
      return { ...common, service, resource: input.TopicArn, context: { 'sns:Protocol': input.Protocol } };
    case 'sts':
      return { ...common, service, resource: input.RoleArn };
    default:
      throw new Error(`there is no emulator of ${service}`);
  }
}

function objectTarget(method: string, url: URL): Target {
  const [, bucket, ...parts] = url.pathname.split('/');
  const key = decodeURIComponent(parts.join('/'));
  const operation = key === '' && method === 'GET' ? 'ListBucket' : S3_OPERATIONS[method];
  return {
    operation,
    action: `s3:${operation.replace('Head', 'Get')}`,
    resource: `arn:aws:s3:::${bucket}${key && `/${key}`}`,
    keys: [key],
  };
}

function tableTarget(input: Json, arn: (resource: string) => string, templates: readonly Template[]) {
  const [table, ...others] = input.RequestItems ? Object.keys(input.RequestItems) : [input.TableName];
  if (others.length > 0) throw new Error('a batch over several tables is not emulated');
  const resource: string = table.startsWith('arn:') ? table : arn(`table/${table}`);
  const name = templates.map((template) => template.partitionKeyOf(resource)).find(Boolean) ?? '';
  const queried = new RegExp(`\\b${name} = (:\\w+)`).exec(input.KeyConditionExpression ?? '')?.[1];
  const values = queried
    ? [input.ExpressionAttributeValues[queried]]
    : (input.RequestItems?.[table].Keys ?? [input.Key ?? input.Item]).map((item: Json) => item?.[name]);
  return { resource, keys: values.map((value: Json) => value?.S ?? '') };
}
