import { EventEmitter } from 'node:events';
import type { AwsCall } from './aws-call.ts';
import type { HttpRequest, HttpResponse } from './http.ts';
import type { Json } from './template.ts';

/** One invocation of a function. `handler` is its short name, such as `iterate`. */
export interface Invocation {
  account: string;
  handler: string;
  event: Json;
}

export interface ObservedCall extends AwsCall {
  /** Absent for a presigned link. */
  invocation?: Invocation;
  allowed: boolean;
  request: HttpRequest;
  response: HttpResponse;
}

export interface EndedInvocation extends Invocation {
  /** With the container's start, if it was cold. */
  milliseconds: number;
  memoryMb: number;
  timeoutMs: number;
  /** The most that the container has held so far; 0 if it died. */
  peakMb: number;
  result?: Json;
  error?: Error;
}

/** All that happens inside the stack, for tests and the benchmark to watch. */
export class StackEvents extends EventEmitter<{
  call: [ObservedCall];
  invocation: [EndedInvocation];
  log: [{ handler: string; line: string }];
  /** An event was put on the bus. */
  raised: [{ type: string; detail: Json }];
  /** Lambda refused to invoke this function, for want of concurrency. */
  throttled: [{ handler: string }];
  /** A state of the state machine was entered, with this payload. */
  transition: [{ state: string; payload: Json }];
}> {}
