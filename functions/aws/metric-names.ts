export const METRICS_NAMESPACE = 'Tieline';

/** What the functions measure, and the dashboard and alarms read. */
export const METRIC_UNITS = {
  RunsFinished: 'Count',
  RunsFailed: 'Count',
  RunsDegraded: 'Count',
  RunsLate: 'Count',
  RunSeconds: 'Seconds',
  GapPercent: 'Percent',
  Iterations: 'Count',
  IterationsFailed: 'Count',
  EventsLost: 'Count',
  ComputeMs: 'Milliseconds',
} as const;

export type MetricName = keyof typeof METRIC_UNITS;
