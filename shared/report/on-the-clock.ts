import { dateAndTime, type Zone } from './clock.ts';

/** A name in quotes is matched first, and so is left as its user wrote it. */
const PIECES = /"(?:[^"\\]|\\.)*"|(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?Z)|\b(in|after) step (\d+)/g;

/**
 * A message of the service, which tells times in UTC and counts steps from 1, as someone reads it beside a clock.
 * `timeOfStep` gives the time at which a step starts, counting from 0.
 */
export function onTheClock(message: string, zone: Zone, timeOfStep?: (step: number) => string): string {
  return message.replace(PIECES, (piece, time, word, step) => {
    if (time) return dateAndTime(Date.parse(time), zone);
    return step && timeOfStep ? `at ${timeOfStep(word === 'in' ? step - 1 : Number(step))}` : piece;
  });
}

const ID = '[\\da-f]{8}-?(?:[\\da-f]{4}-?){3}[\\da-f]{12}';

/** An id serves a program or a command. A page has names instead, for as many outages as it knows. */
export function withoutIds(
  message: string,
  namesOfOutage: (id: string) => string | undefined = () => undefined,
): string {
  const outage = (id: string) => (namesOfOutage(id) ? `the outage of ${namesOfOutage(id)}` : 'an outage');
  return message
    .replace(new RegExp(`the outage (${ID})( of )?`), (_, id, of) => (of ? 'the outage of ' : outage(id)))
    .replace(new RegExp(`honour the forecast ${ID}`), 'honour a forecast that was sent since')
    .replace(new RegExp(`the forecast ${ID}`), 'a forecast')
    .replace(new RegExp(`the pool's plan ${ID}`), "the pool's newest plan")
    .replace("Its age: it is no longer the grid's plan.", 'A newer plan has replaced it.');
}
