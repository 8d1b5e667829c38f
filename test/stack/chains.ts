import type { ObservedCall, StackEvents } from './events.ts';
import { messagesIn } from './faults.ts';

/**
 * Watches for a forked chain: three links in a row that the iterations themselves sent twice, or one sent three times.
 * A single link may be doubled, as `writeAll` says. Revivals are the monitor's.
 */
export class Chains {
  readonly forks: string[] = [];
  private readonly links = new Map<string, number>();

  constructor(events: StackEvents) {
    events.on('call', (call) => this.note(call));
  }

  get linkCount(): number {
    return this.links.size;
  }

  private note({ operation, invocation, input, response }: ObservedCall): void {
    if (operation !== 'SendMessageBatch' || invocation?.handler !== 'iterate' || response.status !== 200) return;
    for (const { runId, region, sequence } of messagesIn(input)) {
      const [link, ...earlier] = [0, 1, 2].map((back) => `${runId}/${region}/${sequence - back}`);
      const sends = (one: string) => this.links.get(one) ?? 0;
      this.links.set(link, sends(link) + 1);
      if (sends(link) > 2 || [link, ...earlier].every((one) => sends(one) > 1)) this.forks.push(link);
    }
  }
}
