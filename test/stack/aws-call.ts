import type { Service } from './emulators.ts';
import type { HttpRequest } from './http.ts';
import { ACCOUNT, type Json, REGION } from './template.ts';

/** A request to AWS, in the terms that IAM judges it by. */
export interface AwsCall {
  accessKey: string;
  service: Service | 'states' | 'events';
  operation: string;
  action: string;
  resource: string;
  /** DynamoDB's partition keys, or the key of an S3 object. */
  keys: string[];
  /** The parameters, where they are JSON. */
  input: Json;
}

type Target = Pick<AwsCall, 'operation' | 'action' | 'resource' | 'keys'>;

const S3_OPERATIONS: Record<string, string> = {
  GET: 'GetObject',
  HEAD: 'HeadObject',
  PUT: 'PutObject',
  DELETE: 'DeleteObject',
};

/** `partitionKeys` names the partition key of each table. */
export function readCall(request: HttpRequest, partitionKeys: Map<string, string>): AwsCall {
  const url = new URL(request.path, 'http://local');
  const credential =
    url.searchParams.get('X-Amz-Credential') ?? /Credential=([^,]+)/.exec(request.headers.authorization ?? '')?.[1];
  const [accessKey = '', , , service] = credential?.split('/') ?? [];
  if (service === 's3' || service === undefined) {
    return { accessKey, service: 's3', input: undefined, ...objectTarget(request.method, url) };
  }
  const operation = String(request.headers['x-amz-target']).split('.')[1];
  const input = JSON.parse(request.body.toString());
  const common = { accessKey, operation, input, action: `${service}:${operation}`, keys: [] };
  switch (service) {
    case 'dynamodb':
      return { ...common, service, ...tableTarget(input, partitionKeys) };
    case 'sqs': {
      const resource = `arn:aws:sqs:${REGION}:${ACCOUNT}:${input.QueueUrl.split('/').at(-1)}`;
      return { ...common, service, resource, action: common.action.replace(/Batch$/, '') };
    }
    case 'states':
      return { ...common, service, resource: input.stateMachineArn };
    case 'events':
      return {
        ...common,
        service,
        resource: `arn:aws:events:${REGION}:${ACCOUNT}:event-bus/${input.Entries[0].EventBusName}`,
      };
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

function tableTarget(input: Json, partitionKeys: Map<string, string>): Pick<Target, 'resource' | 'keys'> {
  const [table, ...others] = input.RequestItems ? Object.keys(input.RequestItems) : [input.TableName];
  if (others.length > 0) throw new Error('a batch over several tables is not emulated');
  const name = partitionKeys.get(table) ?? '';
  const queried = new RegExp(`\\b${name} = (:\\w+)`).exec(input.KeyConditionExpression ?? '')?.[1];
  const values = queried
    ? [input.ExpressionAttributeValues[queried]]
    : (input.RequestItems?.[table].Keys ?? [input.Key ?? input.Item]).map((item: Json) => item?.[name]);
  return {
    resource: `arn:aws:dynamodb:${REGION}:${ACCOUNT}:table/${table}`,
    keys: values.map((value: Json) => value?.S ?? ''),
  };
}
