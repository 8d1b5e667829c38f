import * as z from 'zod';
import { parseJson } from '../formats/json-read.ts';
import { within } from '../formats/messages.ts';
import { readSettings } from '../formats/settings.ts';
import { withSharedSteps } from '../grid/stack.ts';
import { parseSeams } from '../parties/seams-file.ts';

/** All that a party is told of a run before it starts. It names no party's element, nor who asked for the run. */
export const invitation = z
  .object({
    formatVersion: z.literal(1),
    runId: z.string(),
    workId: z.string().describe("The name of the run's current attempt."),
    from: z.iso.datetime(),
    horizonHours: z.number(),
    poolSeams: z.string().describe("The pool's seams file, which a party's file must fit."),
    seams: z.string().describe("A seams file for the run's own hours, with the ties' outages."),
    settings: z.string().describe('As JSON.'),
    held: z.array(z.string()).describe('The parties that are absent, and held to the last plan.'),
    softenedReserves: z.array(z.string()),
    warnings: z.array(z.string()),
  })
  .meta({ id: 'Invitation' });

export type Invitation = z.infer<typeof invitation>;

/** Both sides read the same text, so both number the boundary alike. */
export function termsOf(given: Invitation) {
  return within("the coordinator's terms", () => {
    const seams = parseSeams(parseJson(given.seams));
    return {
      poolSeams: parseSeams(parseJson(given.poolSeams)),
      seams: { ...seams, grid: withSharedSteps(seams.grid, 60 / seams.grid.stepMinutes) },
      settings: readSettings(parseJson(given.settings)),
    };
  });
}
