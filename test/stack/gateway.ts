import { randomUUID } from 'node:crypto';
import { type AwsCall, readCall, signerOf } from './aws-call.ts';
import type { Emulators } from './emulators.ts';
import type { Invocation, StackEvents } from './events.ts';
import { type HttpRequest, type HttpResponse, jsonResponse } from './http.ts';
import { type Attempt, allowsAcross, type Iam, type Principal } from './iam.ts';
import type { LambdaFunction } from './lambda.ts';
import type { StateMachines } from './state-machines.ts';
import { type Json, REGION, type Template } from './template.ts';
import { Topics } from './topics.ts';

/** A test's chance to come between a function and AWS. */
export type Interceptor = (intercepted: {
  call: AwsCall;
  invocation?: Invocation;
  /** Lets the call through, with other JSON parameters if they are given. */
  proceed(input?: Json): Promise<HttpResponse>;
  killCaller(): void;
}) => Promise<HttpResponse>;

/** What one account holds. */
export interface Account {
  template: Template;
  iam: Iam;
  emulators: Emulators;
  functions: LambdaFunction[];
  stateMachines: StateMachines;
  events: StackEvents;
}

/** `containerKey` is that of the function which is calling, under its own role or one that it has assumed. */
type Caller = Principal & { containerKey?: string };

const SESSION_MS = 3_600_000;

const xml = (status: number, text: string): HttpResponse => ({
  status,
  headers: { 'content-type': 'application/xml' },
  body: Buffer.from(text),
});

/** A refusal in the form that the SDK expects of the service. */
export function awsError(service: AwsCall['service'], status: number, code: string, message: string): HttpResponse {
  const error = `<Error><Code>${code}</Code><Message>${message}</Message></Error>`;
  if (service === 's3') return xml(status, error);
  if (service === 'sns' || service === 'sts') return xml(status, `<ErrorResponse>${error}</ErrorResponse>`);
  return jsonResponse(status, { __type: code, message }, 'application/x-amz-json-1.0');
}

export function queryResult(operation: string, result: string): HttpResponse {
  return xml(200, `<${operation}Response><${operation}Result>${result}</${operation}Result></${operation}Response>`);
}

/** The one endpoint that all functions call. It holds each call to the caller's role, then hands it to an emulator. */
export class Gateway {
  interceptor: Interceptor = ({ proceed }) => proceed();
  readonly accounts: Account[] = [];
  private readonly topics = new Topics();
  private readonly sessions = new Map<string, Caller>();

  constructor(private readonly now: () => number) {}

  /** Adds an account, with the subscriptions of its template that their topics allow. */
  open(account: Account): void {
    this.accounts.push(account);
    for (const { properties } of account.template.ofType('AWS::SNS::Subscription')) {
      const context = { 'sns:Protocol': properties.Protocol };
      const subscribing = { action: 'sns:Subscribe', resource: properties.TopicArn, context };
      if (this.allows({ account: account.template.account }, subscribing)) this.topics.subscribe(account, properties);
    }
  }

  /** As if a party's topic and role, which share a name, were deleted and made again: neither knows its old users. */
  remakeSeat(account: string, name: string): void {
    this.topics.forget(`arn:aws:sns:${REGION}:${account}:${name}`);
    for (const session of this.sessions.values()) {
      if (session.roleArn === `arn:aws:iam::${account}:role/${name}`) session.roleArn += '-deleted';
    }
  }

  /** Gives the access key of a role, or with none, of someone whom the account allows everything. */
  issueKey(caller: Caller): string {
    const accessKey = `session.${randomUUID()}`;
    this.sessions.set(accessKey, caller);
    return accessKey;
  }

  /** Undefined for a key that was not issued here. */
  callerOf(request: HttpRequest): Caller | undefined {
    const { accessKey } = signerOf(request);
    for (const { template, functions } of this.accounts) {
      const lambda = functions.find(({ keyPrefix }) => accessKey.startsWith(keyPrefix));
      if (lambda) return { account: template.account, roleArn: lambda.roleArn, containerKey: accessKey };
    }
    return this.sessions.get(accessKey);
  }

  allows(caller: Principal, attempt: Attempt): boolean {
    const own = this.accounts.find(({ template }) => template.account === caller.account);
    const owner = this.ownerOf(attempt.resource);
    return own !== undefined && owner !== undefined && allowsAcross(caller, own.iam, owner.iam, attempt);
  }

  async answer(request: HttpRequest): Promise<HttpResponse> {
    const caller = this.callerOf(request);
    const templates = this.accounts.map(({ template }) => template);
    const call = readCall(request, caller?.account ?? '', templates);
    const containers = request.headers.authorization ? this.accounts.flatMap(({ functions }) => functions) : [];
    const container = containers.map((lambda) => lambda.containers.get(caller?.containerKey ?? '')).find(Boolean);
    const invocation = container?.invocation;
    const owner = this.ownerOf(call.resource) ?? this.accounts[0];
    const allowed = caller !== undefined && this.allows(caller, call);
    const response = allowed
      ? await this.interceptor({
          call,
          invocation,
          proceed: (input) =>
            this.dispatch(
              owner,
              caller,
              call,
              input ? { ...request, body: Buffer.from(JSON.stringify(input)) } : request,
            ),
          killCaller: () => container?.process.kill('SIGKILL'),
        })
      : awsError(call.service, 403, 'AccessDenied', `${caller?.roleArn} may not ${call.action} on ${call.keys}`);
    owner.events.emit('call', { ...call, invocation, allowed, request, response });
    // The SDK would take the machine's own time for a skewed clock, and repeat every call that is refused.
    return { ...response, headers: { ...response.headers, date: new Date(this.now()).toUTCString() } };
  }

  /** A bucket's ARN names no account. */
  private ownerOf(arn: string): Account | undefined {
    const [, , service, , account, resource = ''] = arn.split(':');
    return this.accounts.find(({ template }) =>
      service === 's3' ? template.hasBucket(resource.split('/')[0]) : template.account === account,
    );
  }

  private async dispatch(owner: Account, caller: Caller, call: AwsCall, request: HttpRequest): Promise<HttpResponse> {
    const { service, operation, input } = call;
    if (service === 's3' || service === 'sqs' || service === 'dynamodb') {
      const { expect: _, 'transfer-encoding': __, ...headers } = request.headers;
      headers['content-length'] = String(request.body.length);
      return owner.emulators.forward(service, { ...request, headers });
    }
    switch (operation) {
      case 'PutEvents':
        for (const { DetailType: type, Detail } of input.Entries)
          owner.events.emit('raised', { type, detail: JSON.parse(Detail) });
        return jsonResponse(200, { FailedEntryCount: 0, Entries: [] }, 'application/x-amz-json-1.1');
      case 'Publish':
        await this.topics.publish(input.TopicArn, input.Message);
        return queryResult(operation, `<MessageId>${randomUUID()}</MessageId>`);
      case 'Subscribe': {
        const { 'Attributes.entry.1.key': attribute, 'Attributes.entry.1.value': value } = input;
        this.topics.subscribe(this.ownerOf(input.Endpoint) ?? owner, { ...input, [attribute]: value });
        return queryResult(operation, `<SubscriptionArn>${input.TopicArn}:${randomUUID()}</SubscriptionArn>`);
      }
      case 'AssumeRole': {
        const key = this.issueKey({
          account: owner.template.account,
          roleArn: input.RoleArn,
          containerKey: caller.containerKey,
        });
        const expiration = new Date(this.now() + SESSION_MS).toISOString();
        const secrets = '<SecretAccessKey>local</SecretAccessKey><SessionToken>local</SessionToken>';
        return queryResult(
          operation,
          `<Credentials><AccessKeyId>${key}</AccessKeyId>${secrets}<Expiration>${expiration}</Expiration></Credentials>`,
        );
      }
      case 'StartExecution':
        if (!owner.stateMachines.start(input.stateMachineArn, input.name, JSON.parse(input.input))) {
          return awsError(service, 400, 'ExecutionAlreadyExists', input.name);
        }
        return jsonResponse(200, {
          executionArn: `${input.stateMachineArn}:${input.name}`,
          startDate: Date.now() / 1000,
        });
      default:
        throw new Error(`${operation} is not emulated`);
    }
  }
}
