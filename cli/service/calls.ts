/** What a coordinator on a server answers besides the routes that it has on AWS. Each call comes with a party's key. */
import * as z from 'zod';

/** How long a call for wake-ups waits for one. */
export const HOLD_MS = 2000;

/** `GET /seat`: whose key it is, and in which pool. `hours` is the length of a study. */
export const welcome = z.object({
  party: z.string(),
  poolId: z.string(),
  start: z.iso.datetime(),
  hours: z.int().positive().optional(),
});
export type Welcome = z.infer<typeof welcome>;

/** `GET /wake-ups`: what a party on AWS gets from its topic, and how a study has ended. It is answered by `POST /receipt`. */
export const wakeUps = z.object({
  poolId: z.string(),
  messages: z.array(z.unknown()),
  isOver: z.boolean().optional(),
  failure: z.string().optional(),
});
export type WakeUps = z.infer<typeof wakeUps>;
