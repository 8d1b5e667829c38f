/** The service's messages as the page shows them: by its clock, and with no ids. */
import type { GridStatus, Run } from '../../shared/api/answers.ts';
import { currentHour, formatTime, MINUTE_MS } from '../../shared/operations/time.ts';
import { onTheClock, withoutIds } from '../../shared/report/on-the-clock.ts';
import { localTime, ZONE } from '../operator/words.ts';

/** `steps` places the steps that the message counts. */
export function told(message: string, steps?: { from: string; stepMinutes: number }): string {
  const timeOfStep =
    steps && ((step: number) => localTime(formatTime(Date.parse(steps.from) + step * steps.stepMinutes * MINUTE_MS)));
  // A failed call names its path, which may hold an id.
  return onTheClock(withoutIds(message), ZONE, timeOfStep).replace(/ to (?:GET|POST|DELETE) \/\S*(?=: )/, '');
}

/** Why a run has no result. A study starts with its case, and a re-plan with the hour in which it began. */
export function failureOf({ message, kind, started }: Run, { start, stepMinutes }: GridStatus): string | undefined {
  const from = kind === 'study' ? start : formatTime(currentHour(Date.parse(start), Date.parse(started)));
  return message && told(message, { from, stepMinutes });
}
