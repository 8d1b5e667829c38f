import * as z from 'zod';
import { STOP_CAUSES } from '../grid/solution.ts';
import type { PlanChanges } from '../operations/changes.ts';
import type { Outage } from '../operations/outage.ts';
import type { Plan } from '../operations/plan-types.ts';
import { settlement } from './settlement.ts';

const time = z.iso.datetime();
const names = z.array(z.string());

export const warnings = z.array(z.string()).describe('What the caller should know, in sentences.');

export const refusal = z.object({ message: z.string() }).meta({ id: 'Error' });

export const page = <Shape extends z.ZodRawShape>(entries: Shape) =>
  z.object({ ...entries, nextToken: z.string().optional().describe('Absent on the last page.') });

export const options = z
  .looseObject({ horizon: z.int(), regions: z.union([z.int(), z.literal('areas')]).optional() })
  .meta({ id: 'Options', description: 'The stored `PlanOptions`, with every default filled in.' });

const staleBecause = z
  .array(z.string())
  .describe('Each outage, forecast or case that the plan does not honour, or its age. Empty if it is fresh.');

export const grid = z
  .object({
    name: z.string(),
    buses: z.int(),
    lines: z.int(),
    thermalUnits: z.int(),
    contingencies: z.int(),
    steps: z.int(),
    stepMinutes: z.number(),
    regions: z.int().nullable().describe('How many the stored regions file has.'),
    uploaded: time,
    start: time.describe("The time of the case's first step."),
    schedule: z.enum(['on', 'off']),
    options,
    planRunId: z.string().nullable(),
    role: z.enum(['coordinator', 'party']).optional().describe('Only in a pool.'),
  })
  .meta({ id: 'Grid' });

export const gridStatus = grid
  .extend({
    stale: z.boolean().nullable().describe('Of the finished plan; null if there is none.'),
    staleBecause,
    runningRunId: z.string().nullable().describe('The re-plan under way.'),
    offer: z
      .object({ runId: z.string(), revision: z.int() })
      .nullable()
      .describe('The provisional plan, if there is one. It changes with each better schedule.'),
    now: time.describe("The service's clock."),
    party: z.string().optional().describe("Only in a party's API: its name in the seams."),
    unreachable: z.string().optional().describe('Only there, and only while it cannot reach the coordinator: why.'),
  })
  .meta({ id: 'GridStatus' });

export const uploadedGrid = grid.extend({
  warnings,
  runId: z.string().optional().describe('Of the re-plan that takes the place of one which was under way.'),
});

export const outage = z
  .object({
    outageId: z.string(),
    generators: names,
    lines: names,
    from: time,
    until: time.nullable().describe('Null: until it is cleared.'),
    limitMw: z.number().optional(),
    reason: z.string().optional(),
    reported: time.optional(),
  })
  .meta({ id: 'Outage' }) satisfies z.ZodType<Outage>;

export const tieOutage = outage
  .pick({ lines: true, from: true, until: true, limitMw: true })
  .meta({ id: 'TieOutage', description: "An outage of a pool's ties, which every party may know of." });

export const replan = z.object({
  runId: z.string(),
  delayed: z
    .enum(['queued', 'unasked'])
    .optional()
    .describe('Only from a party: the run waits its turn, or the coordinator could not be asked for one yet.'),
});

export const replanning = replan.extend({ outageId: z.string(), warnings }).meta({ id: 'Replanning' });

export const forecast = z
  .object({
    forecastId: z.string(),
    received: time,
    from: time,
    until: time.nullable().describe('Null if a value holds from then on.'),
    stepMinutes: z.number(),
    data: z.record(z.string(), z.unknown()).describe('A fragment of a case file.'),
  })
  .meta({ id: 'Forecast' });

const spells = z.array(z.object({ unit: z.string(), from: time, until: time }));

const changes = z
  .object({
    sinceRunId: z.string(),
    from: time,
    until: time,
    starts: spells.describe('Now on, where the last plan had it off.'),
    stops: spells.describe('Now off, where the last plan had it on.'),
    outputs: z
      .array(z.object({ unit: z.string(), mw: z.number(), time, mwh: z.number() }))
      .describe("Each unit's largest change, with its time, and the change of its energy. The largest come first."),
    movedMwh: z.number().describe('The energy that changed hands.'),
    cost: z.number().describe("This plan's total less the last's, though their horizons may differ."),
    sharedStepsCost: z.number().describe('The same in the shared steps alone, penalties and all.'),
    lastSharedStepsCost: z
      .number()
      .optional()
      .describe(
        'What the last plan cost in them. Absent in a plan of release 0.1, whose `sharedStepsCost` counts only fuel and starts.',
      ),
    sharedStepsPayment: z
      .number()
      .optional()
      .describe(
        'Only for a party, once both plans are settled: how much more it is paid. The costs above are then net of payments.',
      ),
  })
  .meta({
    id: 'Changes',
    description: 'How a plan differs from the last finished one, in the steps that both cover.',
  }) satisfies z.ZodType<PlanChanges>;

const held = names.optional().describe("Only at a pool's coordinator: the absent parties, which its costs leave out.");

const planNotes = z.object({
  grid: z.string(),
  made: time,
  provisional: z.boolean().describe('It is valid, and its run is still looking for a cheaper one.'),
  stale: z.boolean(),
  staleBecause,
});

export const plan = z
  .looseObject({
    runId: z.string(),
    ...planNotes.shape,
    changes: changes.nullable(),
    held,
    from: time,
    until: time,
    stepMinutes: z.number(),
    times: z.array(time).describe("Each step's start."),
    outages: z.array(outage).describe('Those that it honours.'),
    Summary: z.looseObject({ cost: z.number() }),
    Scenarios: z
      .looseObject({})
      .optional()
      .describe("Only with scenarios: each one's result, by name. The tables beside it are then expected values."),
    Settlement: z
      .looseObject({})
      .optional()
      .describe("Only in a pool, once it is settled: the party's statement, or who pays whom."),
  })
  .meta({ id: 'Plan', description: 'A result file, with its place in time.' });

export type PlanNotes = z.infer<typeof planNotes>;
export type ServedPlan = Plan & PlanNotes & { changes: PlanChanges | null; held?: string[] };

const kind = z
  .enum(['study', 'hourly', 'outage', 'requested', 'case'])
  .describe('A study solves the stored case as it is. The others re-plan: on the hour, or for that cause.');

const status = z
  .enum(['running', 'converged', 'time-limit', 'degraded', 'infeasible', 'failed', 'cancelled', 'superseded'])
  .describe('`converged`, `time-limit` and `degraded` have a result.');

const stoppedBy = z.enum(STOP_CAUSES).optional().describe('Why its search ended. `interrupt` is by hand.');

export const planEntry = z
  .object({
    runId: z.string(),
    kind,
    status,
    stoppedBy,
    held,
    made: time,
    from: time,
    until: time,
    cost: z.number(),
    lowerBound: z.number().nullable().optional(),
    gap: z.number().nullable(),
    shedMwh: z.number(),
    current: z.boolean(),
    settlement: settlement.optional().describe('Only in a pool, once the plan is settled.'),
    changes: changes.nullable(),
  })
  .meta({ id: 'PlanEntry', description: 'The lists in `changes` are cut to their first 50 entries.' });

export const run = z
  .object({
    runId: z.string(),
    grid: z.string(),
    kind,
    status,
    stoppedBy,
    held,
    queued: z.boolean().optional().describe('Only in a pool: it is `running`, but waits its turn and has not begun.'),
    message: z.string().optional().describe('Why it is infeasible or has failed.'),
    started: time,
    ended: time.nullable(),
    phase: z.enum(['relax', 'commit', 'dispatch', 'settle']),
    residualMw: z.number().nullable(),
    seconds: z.number(),
    cost: z.number().nullable().describe('Of the best valid schedule so far.'),
    lowerBound: z.number().nullable(),
    gap: z.number().nullable().optional(),
    warnings: warnings.optional(),
    regions: z.array(
      z.object({
        name: z.string(),
        iterations: z.int(),
        changeMw: z.number().optional().describe('How far its last iteration moved its boundary values.'),
      }),
    ),
  })
  .meta({ id: 'Run' });

export type GridStatus = z.infer<typeof gridStatus>;
export type PlanEntry = z.infer<typeof planEntry>;
export type Replan = z.infer<typeof replan>;
export type TieOutage = z.infer<typeof tieOutage>;
export type Run = z.infer<typeof run>;
