import { Duration, Validations } from 'aws-cdk-lib';
import { SqsEventSource } from 'aws-cdk-lib/aws-lambda-event-sources';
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
} from 'aws-cdk-lib/aws-stepfunctions';
import { LambdaInvoke } from 'aws-cdk-lib/aws-stepfunctions-tasks';
import { Construct } from 'constructs';
import type { Step } from '../functions/runs/step.ts';
import { OVERRUN_SECONDS } from '../functions/runs/timing.ts';
import { MAX_TIME_LIMIT_SECONDS } from '../shared/api/requests.ts';
import { type Functions, logGroup } from './functions.ts';
import type { HandlerName } from './handlers.ts';
import type { Storage } from './storage.ts';

/** A full account is no failure of the run, so a step waits for its turn: for about half an hour, in pauses of seconds. */
const WHILE_THROTTLED: RetryProps = {
  errors: ['Lambda.TooManyRequestsException'],
  interval: Duration.seconds(1),
  backoffRate: 1.3,
  maxDelay: Duration.seconds(6),
  jitterStrategy: JitterType.FULL,
  maxAttempts: 600,
};

interface PipelineProps {
  storage: Storage;
  functions: Functions;
  provisionedPollers?: number;
  maxConcurrency?: number;
}

/** A run: the regions' chains on the queue, and the state machine that prepares, watches and finishes them. */
export class Pipeline extends Construct {
  readonly stateMachine: StateMachine;

  constructor(scope: Construct, id: string, { storage, functions, provisionedPollers, maxConcurrency }: PipelineProps) {
    super(scope, id);
    if (provisionedPollers !== undefined && maxConcurrency !== undefined) {
      throw new Error('Lambda accepts provisionedPollers or maxConcurrency, not both');
    }
    functions.byName.iterate.addEventSource(
      new SqsEventSource(storage.queue, {
        // In a batch, one region would wait for another's solve.
        batchSize: 1,
        reportBatchItemFailures: true,
        maxConcurrency,
        provisionedPollerConfig: provisionedPollers === undefined ? undefined : { minimumPollers: provisionedPollers },
      }),
    );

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
        lambdaFunction: functions.byName[name],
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
    next.otherwise(new Succeed(this, 'Ended'));
    return prepare;
  }
}
