import { Duration } from 'aws-cdk-lib';
import {
  Alarm,
  AlarmStatusWidget,
  ComparisonOperator,
  Dashboard,
  GraphWidget,
  type IMetric,
  Metric,
  TreatMissingData,
} from 'aws-cdk-lib/aws-cloudwatch';
import { SnsAction } from 'aws-cdk-lib/aws-cloudwatch-actions';
import type { ITopic } from 'aws-cdk-lib/aws-sns';
import type { IStateMachine } from 'aws-cdk-lib/aws-stepfunctions';
import { Construct } from 'constructs';
import { METRICS_NAMESPACE, type MetricName } from '../functions/aws/metric-names.ts';
import type { Functions } from './functions.ts';
import type { Storage } from './storage.ts';

interface MonitoringProps {
  storage: Storage;
  functions: Functions;
  stateMachine?: IStateMachine;
  alarmTopic?: ITopic;
}

/** The alarms and the dashboard. */
export class Monitoring extends Construct {
  constructor(
    scope: Construct,
    id: string,
    private readonly props: MonitoringProps,
  ) {
    super(scope, id);
    const { storage, functions, stateMachine } = props;
    const alarms = [
      this.alarm('FailedRuns', this.metric('RunsFailed'), 'A run failed: it ended with no valid schedule.'),
      this.alarm(
        'LateRuns',
        this.metric('RunsLate'),
        'A run was late: it hit its time limit, or its plan was overdue.',
      ),
      this.alarm('DegradedRuns', this.metric('RunsDegraded'), 'A run is degraded: a region fell silent.'),
      ...(stateMachine
        ? [this.alarm('FailedExecutions', stateMachine.metricFailed(), 'A step of a run failed after all its retries.')]
        : []),
      this.alarm(
        'FailedTicks',
        functions.named('tick').metricErrors(),
        "A grid's hourly run could not be started, or a party could not subscribe to its pool.",
      ),
      this.alarm('LostEvents', this.metric('EventsLost'), 'An event could not be put on the bus.'),
      this.alarm(
        'DeadLetters',
        storage.deadLetters.metricApproximateNumberOfMessagesVisible(),
        'An iteration or a tick was given up, and waits in the dead-letter queue.',
      ),
    ];

    const graph = (title: string, ...left: IMetric[]) => new GraphWidget({ title, left, width: 8 });
    const outcomes = (['RunsFinished', 'RunsFailed', 'RunsLate', 'RunsDegraded'] as const).map((n) => this.metric(n));
    const iterate = functions.named('iterate');
    new Dashboard(this, 'Dashboard', {
      widgets: [
        [new AlarmStatusWidget({ alarms, width: 24 })],
        [
          graph('Runs', ...outcomes),
          graph('Longest run (s)', this.metric('RunSeconds', 'Maximum')),
          graph('Largest proven gap (%)', this.metric('GapPercent', 'Maximum')),
        ],
        [
          graph('Iterations', this.metric('Iterations'), this.metric('IterationsFailed'), iterate.metricThrottles()),
          graph('An iteration, and its solve (ms)', iterate.metricDuration(), this.metric('ComputeMs', 'Average')),
          graph('Oldest message (s)', storage.queue.metricApproximateAgeOfOldestMessage()),
        ],
      ],
    });
  }

  private metric(metricName: MetricName, statistic = 'Sum'): Metric {
    const dimensionsMap = { service: this.props.functions.metricsService };
    return new Metric({
      namespace: METRICS_NAMESPACE,
      metricName,
      dimensionsMap,
      statistic,
      period: Duration.minutes(5),
    });
  }

  private alarm(id: string, metric: IMetric, alarmDescription: string): Alarm {
    const alarm = new Alarm(this, id, {
      metric,
      alarmDescription,
      threshold: 0,
      comparisonOperator: ComparisonOperator.GREATER_THAN_THRESHOLD,
      evaluationPeriods: 1,
      treatMissingData: TreatMissingData.NOT_BREACHING,
    });
    if (this.props.alarmTopic) alarm.addAlarmAction(new SnsAction(this.props.alarmTopic));
    return alarm;
  }
}
