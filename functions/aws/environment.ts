/** What the construct passes to the functions. The last is Lambda's own. */
export type Variable =
  | 'BUCKET'
  | 'WORK_TABLE'
  | 'CATALOG_TABLE'
  | 'QUEUE_URL'
  | 'EVENT_BUS'
  | 'STATE_MACHINE_ARN'
  | 'CACHE_ENTRIES'
  | 'REVIVE_AFTER_MS'
  | 'SILENT_AFTER_MS'
  | 'METRICS_SERVICE'
  | 'PARTIES'
  | 'TOPIC_ARN_PREFIX'
  | 'PARTY'
  | 'SEAT_ROLE_ARN'
  | 'COORDINATOR_ENDPOINT'
  | 'TOPIC_ARN'
  | 'QUEUE_ARN'
  | 'AWS_REGION';

export function environment(name: Variable): string {
  const value = process.env[name];
  if (value === undefined) throw new Error(`The environment variable ${name} is not set`);
  return value;
}

/** The SDK retries throttled and failed calls with jittered back-off. By default it would wait on a dead socket. */
export const CLIENT_CONFIG = {
  maxAttempts: 6,
  requestHandler: { connectionTimeout: 5_000, socketTimeout: 20_000 },
};
