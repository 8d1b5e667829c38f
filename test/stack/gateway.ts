import { type AwsCall, readCall } from './aws-call.ts';
import type { Emulators } from './emulators.ts';
import type { Invocation, StackEvents } from './events.ts';
import { type HttpRequest, type HttpResponse, jsonResponse } from './http.ts';
import type { Iam } from './iam.ts';
import type { LambdaFunction } from './lambda.ts';
import type { StateMachines } from './state-machines.ts';
import type { Json, Template } from './template.ts';

/** A test's chance to come between a function and AWS. */
export type Interceptor = (intercepted: {
  call: AwsCall;
  invocation?: Invocation;
  /** Lets the call through, with other parameters if they are given. */
  proceed(input?: Json): Promise<HttpResponse>;
  killCaller(): void;
}) => Promise<HttpResponse>;

interface GatewayParts {
  template: Template;
  iam: Iam;
  emulators: Emulators;
  functions: LambdaFunction[];
  stateMachines: StateMachines;
  events: StackEvents;
}

/** A refusal in the form that the SDK expects of the service. */
export function awsError(service: AwsCall['service'], status: number, code: string, message: string): HttpResponse {
  if (service !== 's3') return jsonResponse(status, { __type: code, message }, 'application/x-amz-json-1.0');
  const body = Buffer.from(`<Error><Code>${code}</Code><Message>${message}</Message></Error>`);
  return { status, headers: { 'content-type': 'application/xml' }, body };
}

/** The one endpoint that the functions call. It holds each call to the caller's role, then hands it to an emulator. */
export class Gateway {
  interceptor: Interceptor = ({ proceed }) => proceed();
  private readonly partitionKeys: Map<string, string>;

  constructor(private readonly parts: GatewayParts) {
    const tables = parts.template.ofType('AWS::DynamoDB::Table');
    this.partitionKeys = new Map(tables.map(({ id, properties }) => [id, properties.KeySchema[0].AttributeName]));
  }

  async answer(request: HttpRequest): Promise<HttpResponse> {
    const call = readCall(request, this.partitionKeys);
    const caller = this.parts.functions.find(({ resource }) => call.accessKey.startsWith(`${resource.id}.`));
    const container = request.headers.authorization ? caller?.containers.get(call.accessKey) : undefined;
    const invocation = container?.invocation;
    const allowed = caller !== undefined && this.parts.iam.allows(caller.roleArn, call);
    const response = allowed
      ? await this.interceptor({
          call,
          invocation,
          proceed: (input) =>
            this.dispatch(call, input ? { ...request, body: Buffer.from(JSON.stringify(input)) } : request),
          killCaller: () => container?.process.kill('SIGKILL'),
        })
      : awsError(call.service, 403, 'AccessDenied', `${caller?.handler} may not ${call.action} on ${call.keys}`);
    this.parts.events.emit('call', { ...call, invocation, allowed, request, response });
    return response;
  }

  private async dispatch(call: AwsCall, request: HttpRequest): Promise<HttpResponse> {
    if (call.service === 'events') {
      for (const { DetailType: type, Detail } of call.input.Entries) {
        this.parts.events.emit('raised', { type, detail: JSON.parse(Detail) });
      }
      return jsonResponse(200, { FailedEntryCount: 0, Entries: [] }, 'application/x-amz-json-1.1');
    }
    if (call.service !== 'states') {
      const { expect: _, 'transfer-encoding': __, ...headers } = request.headers;
      headers['content-length'] = String(request.body.length);
      return this.parts.emulators.forward(call.service, { ...request, headers });
    }
    if (call.operation !== 'StartExecution') throw new Error(`${call.operation} is not emulated`);
    const { stateMachineArn, name, input } = call.input;
    if (!this.parts.stateMachines.start(stateMachineArn, name, JSON.parse(input))) {
      return awsError(call.service, 400, 'ExecutionAlreadyExists', name);
    }
    return jsonResponse(200, { executionArn: `${stateMachineArn}:${name}`, startDate: Date.now() / 1000 });
  }
}
