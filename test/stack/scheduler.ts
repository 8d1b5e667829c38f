import { despiteThrottling } from './lambda.ts';
import type { Invoker } from './state-machines.ts';
import type { Template } from './template.ts';

const HOUR_MS = 3_600_000;

/** The template's hourly schedule. */
export class Scheduler {
  private readonly fire: (scheduledTime: string) => Promise<unknown>;
  private timer?: NodeJS.Timeout;

  constructor(
    template: Template,
    invoker: Invoker,
    private readonly now: () => number,
  ) {
    const [{ properties }] = template.ofType('AWS::Scheduler::Schedule');
    const { ScheduleExpression, Target } = properties;
    if (ScheduleExpression !== 'cron(0 * * * ? *)') throw new Error(`${ScheduleExpression} is not emulated`);
    const invoke = invoker(Target.RoleArn, Target.Arn);
    this.fire = (time) =>
      despiteThrottling(() => invoke(JSON.parse(Target.Input.replaceAll('<aws.scheduler.scheduled-time>', time))));
  }

  /** Delivers the tick that was due at `scheduledMs`: by default, that of the current hour. */
  async tick(scheduledMs = this.now() - (this.now() % HOUR_MS)): Promise<void> {
    await this.fire(new Date(scheduledMs).toISOString().replace(/\.\d+/, ''));
  }

  /** Ticks at the top of every hour, until stopped. */
  start(): void {
    const dueMs = (Math.floor((this.now() + 1000) / HOUR_MS) + 1) * HOUR_MS;
    this.timer = setTimeout(() => {
      this.start();
      // The function has logged why it failed.
      this.tick(dueMs).catch(() => {});
    }, dueMs - this.now());
  }

  stop(): void {
    clearTimeout(this.timer);
  }
}
