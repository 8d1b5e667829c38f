import { Duration, Validations } from 'aws-cdk-lib';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { SqsEventSource } from 'aws-cdk-lib/aws-lambda-event-sources';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import {
  Choice,
  Condition,
  DefinitionBody,
  Fail,
  type IChainable,
  JitterType,
  LogLevel,
  type RetryProps,
  StateMachine,
  Succeed,
  Wait,
  WaitTime,
} from 'aws-cdk-lib/aws-stepfunctions';
import { LambdaInvoke } from 'aws-cdk-lib/aws-stepfunctions-tasks';
import { Construct } from 'constructs';
import type { Step } from '../functions/runs/step.ts';
import { OVERRUN_SECONDS } from '../functions/runs/timing.ts';
import { MAX_TIME_LIMIT_SECONDS } from '../shared/api/requests.ts';
import { InputError } from '../shared/errors.ts';
import { type Functions, logGroup } from './functions.ts';
import type { HandlerName } from './handlers.ts';

/** A full account is no failure of the run, so a step waits for its turn: for about half an hour, in pauses of seconds. */
const WHILE_THROTTLED: RetryProps = {
  errors: ['Lambda.TooManyRequestsException'],
  interval: Duration.seconds(1),
  backoffRate: 1.3,
  maxDelay: Duration.seconds(6),
  jitterStrategy: JitterType.FULL,
  maxAttempts: 600,
};

/** The regions' iterations: each message on the queue is one invocation. */
export function consumeQueue(
  iterate: IFunction,
  queue: IQueue,
  options: { provisionedPollers?: number; maxConcurrency?: number },
): void {
  const { provisionedPollers, maxConcurrency } = options;
  if (provisionedPollers !== undefined && maxConcurrency !== undefined) {
    throw new InputError('Lambda accepts provisionedPollers or maxConcurrency, not both');
  }
  iterate.addEventSource(
    new SqsEventSource(queue, {
      // In a batch, one region would wait for another's solve.
      batchSize: 1,
      reportBatchItemFailures: true,
      maxConcurrency,
      provisionedPollerConfig: provisionedPollers === undefined ? undefined : { minimumPollers: provisionedPollers },
    }),
  );
}

/** The state machine that prepares, watches and finishes a run. */
export class Pipeline extends Construct {
  readonly stateMachine: StateMachine;

  constructor(scope: Construct, id: string, { functions }: { functions: Functions }) {
    super(scope, id);
    this.stateMachine = new StateMachine(this, 'Run', {
      definitionBody: DefinitionBody.fromChainable(this.states(functions)),
      timeout: Duration.seconds(MAX_TIME_LIMIT_SECONDS + OVERRUN_SECONDS),
      logs: { destination: logGroup(this, 'Logs'), level: LogLevel.ALL },
    });
    Validations.of(this.stateMachine).acknowledge(
      { id: 'AwsSolutions-SF2', reason: "Every log line carries its run, and the result holds the run's timeline." },
      {
        id: 'AwsSolutions-IAM5',
        reason:
          'Log delivery has no resource-level permissions, and the other wildcards are versions of its functions.',
      },
    );
  }

  /** Each step names the next. Every one can be repeated, so any failure is retried. */
  private states(functions: Functions): IChainable {
    const step = (id: string, name: HandlerName) =>
      new LambdaInvoke(this, id, {
        lambdaFunction: functions.named(name),
        payloadResponseOnly: true,
        retryOnServiceExceptions: false,
      })
        .addRetry(WHILE_THROTTLED)
        .addRetry({ errors: ['States.ALL'], interval: Duration.seconds(1), backoffRate: 2, maxAttempts: 4 });

    const abandon = step('Abandon', 'abandon');
    abandon.next(new Fail(this, 'Failed', { error: 'RunFailed', cause: 'A step failed again and again' }));

    const next = new Choice(this, 'WhatFollows');
    const follow = (id: string, name: NonNullable<Step['next']>, handler: HandlerName) => {
      const task = step(id, handler).addCatch(abandon, { resultPath: '$.failure' });
      task.next(next.when(Condition.stringEquals('$.next', name), task));
      return task;
    };
    const prepare = follow('Prepare', 'prepare', 'prepare');
    follow('Monitor', 'monitor', 'monitor');
    follow('Offer', 'offer', 'finish');
    follow('Finish', 'finish', 'finish');
    const wait = new Wait(this, 'Queued', { time: WaitTime.secondsPath('$.waitSeconds') });
    next.when(Condition.stringEquals('$.next', 'wait'), wait.next(prepare));
    next.otherwise(new Succeed(this, 'Ended'));
    return prepare;
  }
}
