import * as z from 'zod';
import { PRICE_QUALITIES } from '../grid/solution.ts';
import { run } from './answers.ts';

const time = z.iso.datetime();
const end = z.object({ party: z.string(), bus: z.string() });

/** No party is told the total cost, from which one of two could subtract its own. */
export const publicRun = run
  .pick({
    runId: true,
    kind: true,
    status: true,
    stoppedBy: true,
    queued: true,
    message: true,
    phase: true,
    residualMw: true,
    seconds: true,
    regions: true,
  })
  .extend({ gap: z.number().nullable() });

const poolStatus = z
  .object({
    parties: z.array(
      z.object({
        name: z.string(),
        presence: z.enum(['present', 'awaited', 'absent', 'unknown']).describe('In the latest run.'),
        iterations: z.int(),
      }),
    ),
    run: publicRun.nullable().describe('The latest, under way or not.'),
    plan: z
      .object({
        runId: z.string(),
        status: run.shape.status,
        made: time,
        from: time,
        until: time,
        stepMinutes: z.number(),
        times: z.array(time),
        gap: z.number().nullable(),
        held: z.array(z.string()),
        ties: z.array(
          z.object({
            name: z.string(),
            source: end,
            target: end,
            flowMw: z.array(z.number()),
            limitMw: z.array(z.number().nullable()),
          }),
        ),
        priceQuality: z.enum(PRICE_QUALITIES).optional().describe('`rough` prices may be far from the true ones.'),
        prices: z.array(end.extend({ perMwh: z.array(z.number()) })),
      })
      .nullable(),
  })
  .meta({ id: 'PoolStatus' });

export type PoolStatus = z.infer<typeof poolStatus>;

export const describePool = {
  method: 'GET',
  path: '/grids/{grid}/pool',
  summary: "Get a pool's status: who is present, the tie flows, the boundary prices and the gap",
  answer: { status: 200, description: 'All of it is public among the parties.', schema: poolStatus },
  refusals: [404],
} as const;
