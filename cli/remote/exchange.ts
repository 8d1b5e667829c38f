import { setTimeout as sleep } from 'node:timers/promises';
import { quote } from '../../shared/formats/messages.ts';

/** How long a request is repeated before it is given up. */
export interface Patience {
  /** While the service says that it is busy. Under a small Lambda quota, a run can keep it so until the run ends. */
  throttledMs: number;
  /** While it fails or cannot be reached, once it has answered before. */
  failingMs: number;
  /** The same before its first answer, when the address is more likely wrong. */
  unknownMs: number;
  /** How long one attempt waits for its answer to begin, if less than for all of it. */
  answerMs?: number;
}

export const PATIENT: Patience = { throttledMs: 15 * 60_000, failingMs: 60_000, unknownMs: 3_000 };

const TIMEOUT_MS = 120_000;
const [FIRST_PAUSE_MS, LONGEST_PAUSE_MS] = [200, 5_000];
/** After this long, a user is told why nothing happens. */
const NOTICED_MS = 5_000;

export interface Outgoing {
  method: string;
  url: URL;
  /** Asked anew for each attempt, since a signature soon expires. */
  headers?(): Promise<Record<string, string>>;
  body?: Uint8Array;
}

export interface Answer {
  status: number;
  text: string;
  location?: string;
}

/** Sends requests that are safe to repeat, and repeats them for as long as there is hope. */
export class Exchange {
  private hasAnswered = false;

  constructor(
    private readonly patience: Patience,
    private readonly onWait?: (trouble: string) => void,
  ) {}

  /** Gives the first answer that repeating would not change, whatever its status. */
  async send(request: Outgoing): Promise<Answer> {
    const startedMs = performance.now();
    let [lastBusyMs, told] = [startedMs, false];
    for (let attempt = 0; ; attempt++) {
      const answer = await sendOnce(request, this.patience.answerMs);
      const busy = typeof answer !== 'string' && (answer.status === 429 || answer.status === 503);
      if (typeof answer !== 'string' && !busy && answer.status < 500) {
        this.hasAnswered = true;
        return answer;
      }
      const trouble = typeof answer === 'string' ? answer : describeRefusal(request, answer);
      const nowMs = performance.now();
      if (busy) lastBusyMs = nowMs;
      const { throttledMs, failingMs, unknownMs } = this.patience;
      const tired = nowMs - startedMs > throttledMs || nowMs - lastBusyMs > (this.hasAnswered ? failingMs : unknownMs);
      if (tired) throw new Error(trouble);
      if (!told && nowMs - startedMs > NOTICED_MS) {
        this.onWait?.(trouble);
        told = true;
      }
      await sleep(Math.min(FIRST_PAUSE_MS * 2 ** attempt, LONGEST_PAUSE_MS) * (0.5 + Math.random() / 2));
    }
  }
}

/** The answer, or why there is none. */
async function sendOnce({ method, url, headers, body }: Outgoing, answerMs = TIMEOUT_MS): Promise<Answer | string> {
  const init: RequestInit = { method, headers: await headers?.(), body: body && Buffer.from(body), redirect: 'manual' };
  const waiting = new AbortController();
  const giveUpIn = (ms: number) => setTimeout(() => waiting.abort(new Error(`no answer in ${ms / 1000} s`)), ms);
  const [silence, whole] = [giveUpIn(answerMs), giveUpIn(TIMEOUT_MS)];
  return fetch(url, { ...init, signal: waiting.signal })
    .finally(() => clearTimeout(silence))
    .then(async (response) => ({
      status: response.status,
      text: await response.text(),
      location: response.headers.get('location') ?? undefined,
    }))
    .catch((error) => `could not reach ${url.origin} (${error.cause?.code ?? error.cause?.message ?? error.message})`)
    .finally(() => clearTimeout(whole));
}

export function describeRefusal({ method, url }: Outgoing, { status, text }: Answer): string {
  return `${url.origin} answered ${status} to ${method} ${url.pathname}: ${messageIn(text)}`;
}

export function messageIn(text: string): string {
  try {
    return JSON.parse(text).message.replace(/\p{Cc}/gu, ' ');
  } catch {
    return quote(text);
  }
}
