import { UnreachableError } from '../catalog/errors.ts';
import type { Work } from '../work.ts';
import { host } from './host.ts';

const TRIES = 3;
const RETRY_MS = 1000;

/** A reminder that waits already needs no second. */
const reminderIn = (work: Work) => ('settle' in work ? 'settle' : 'ask' in work ? `ask ${work.ask}` : undefined);

/**
 * Messages within one process. Settling takes its own lane, since a run alone must hold up no iteration. What a killed
 * process loses is sent again, by the monitor or as the next process starts.
 */
export class WorkQueue {
  private perform = async (_: Work) => {};
  private readonly lanes = { settling: Promise.resolve(), other: Promise.resolve() };
  private readonly reminders = new Map<string, { timer: NodeJS.Timeout; dueMs: number }>();

  serve(perform: (work: Work) => Promise<void>): void {
    this.perform = perform;
  }

  async send(messages: readonly Work[], delayMs = 0): Promise<void> {
    for (const work of messages) {
      const name = reminderIn(work);
      if (name === undefined) setImmediate(() => this.deliver(work));
      else this.remind(name, work, delayMs);
    }
  }

  private remind(name: string, work: Work, delayMs: number): void {
    const [waiting, dueMs] = [this.reminders.get(name), performance.now() + delayMs];
    if (waiting && waiting.dueMs <= dueMs) return;
    clearTimeout(waiting?.timer);
    const timer = setTimeout(() => {
      this.reminders.delete(name);
      this.deliver(work);
    }, delayMs).unref();
    this.reminders.set(name, { timer, dueMs });
  }

  private deliver(work: Work, tries = 1): void {
    const lane = reminderIn(work) === undefined ? 'other' : 'settling';
    this.lanes[lane] = this.lanes[lane].then(() =>
      this.perform(work).catch((error) => {
        if (tries < TRIES) setTimeout(() => this.deliver(work, tries + 1), RETRY_MS).unref();
        else if (!(error instanceof UnreachableError)) host().onFault('a message could not be handled', error);
      }),
    );
  }
}
