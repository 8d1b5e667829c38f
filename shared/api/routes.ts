import * as z from 'zod';
import * as answers from './answers.ts';
import { outageFields, paging, planOptions, renaming, schedule, studyOptions, upload } from './requests.ts';
import type { Route } from './route.ts';
import { sentTime, trueOrFalse } from './validate.ts';

const JSON_TYPE = 'application/json';
const { warnings } = answers;

const CASE_FILE = {
  file: {
    'application/octet-stream': 'A case file in any supported format, plain or gzipped.',
    'multipart/form-data': 'A MATPOWER case with its CSV tables, as the parts `case`, `profile` and `units`.',
  },
};
const OPTIONS = { json: planOptions, called: ['options', 'option'] } as const;
const OUTAGE = { json: outageFields, called: ['outage', 'key'] } as const;

const GRID = { status: 200, description: 'The grid.', schema: answers.grid } as const;
const UPLOADED = { status: 200, description: 'The grid.', schema: answers.uploadedGrid } as const;
const RUN = { status: 200, description: 'The run.', schema: answers.run } as const;
const PLAN = { status: 200, description: 'The plan.', schema: answers.plan, document: JSON_TYPE } as const;
const STORED_OPTIONS = {
  status: 200,
  description: 'All the options.',
  schema: answers.options.extend({ warnings: warnings.optional() }),
} as const;
const REPLANNING = {
  status: 202,
  description: 'Recorded, and a re-plan has started. It supersedes the one in flight.',
  schema: answers.replanning,
} as const;

/** The API, by the name of each operation. */
export const ROUTES = {
  listGrids: {
    method: 'GET',
    path: '/grids',
    summary: 'List the grids, in the order of their names',
    query: z.object(paging(100, 1000)),
    answer: { status: 200, description: 'One page.', schema: answers.page({ grids: z.array(answers.grid) }) },
  },
  putGrid: {
    method: 'PUT',
    path: '/grids/{grid}',
    summary: 'Store a case, and start its clock and schedule anew',
    description:
      'An existing grid keeps its options, outages and plan, and its regions if they still fit. Its forecasts are ' +
      'dropped, and `start` and `schedule` are set anew. To change the case alone, use `PUT /grids/{grid}/case`.',
    query: z.object({
      start: sentTime.optional().describe("The time of the case's first step. Default: the current hour."),
      schedule: schedule.default('on'),
      upload,
    }),
    body: CASE_FILE,
    answer: UPLOADED,
  },
  describeGrid: {
    method: 'GET',
    path: '/grids/{grid}',
    summary: 'Describe a grid, and say whether its plan is stale',
    answer: { ...GRID, schema: answers.gridStatus },
    refusals: [404],
  },
  patchGrid: {
    method: 'PATCH',
    path: '/grids/{grid}',
    summary: 'Turn the hourly schedule on or off',
    body: { json: z.object({ schedule }), called: ['grid', 'key'] },
    answer: GRID,
    refusals: [404],
  },
  deleteGrid: {
    method: 'DELETE',
    path: '/grids/{grid}',
    summary: 'Remove a grid, and cancel its re-plan',
    description: 'Studies under way go on, and the results of past runs stay.',
    answer: { status: 200, description: 'Removed.', schema: z.object({ name: z.string(), deleted: z.literal(true) }) },
    refusals: [404],
  },
  putCase: {
    method: 'PUT',
    path: '/grids/{grid}/case',
    summary: 'Replace the case, and nothing else',
    description: 'It is refused if an outage names a unit or line that the new case lacks.',
    query: z.object({ renamed: renaming.optional(), upload }),
    body: CASE_FILE,
    answer: UPLOADED,
    refusals: [404, 409],
  },
  listElements: {
    method: 'GET',
    path: '/grids/{grid}/elements',
    summary: 'List the names that an outage may use',
    answer: {
      status: 200,
      description: 'In the order of the case.',
      schema: z.object({
        generators: z.array(z.string()),
        lines: z.array(z.string()),
        ties: z
          .array(z.string())
          .optional()
          .describe("Only from a party: the pool's ties, whose outages go to the coordinator."),
      }),
    },
    refusals: [404],
  },
  createUpload: {
    method: 'POST',
    path: '/grids/{grid}/uploads',
    summary: 'Get a presigned URL for a large file',
    description: 'PUT the file to `url`, unsigned, then name `uploadId` in the request that is to use it.',
    answer: {
      status: 201,
      description: 'The link. The grid need not exist yet.',
      schema: z.object({ uploadId: z.string(), url: z.url(), expiresSeconds: z.int() }),
    },
  },
  putRegions: {
    method: 'PUT',
    path: '/grids/{grid}/regions',
    summary: 'Store a regions file',
    description: 'Without one, the grid is partitioned automatically.',
    query: z.object({ upload }),
    body: { file: { [JSON_TYPE]: "Each region's name, with its buses." } },
    answer: GRID,
    refusals: [404, 409],
  },
  putOptions: {
    method: 'PUT',
    path: '/grids/{grid}/options',
    summary: 'Store the options of re-plans, and reset those not given',
    body: OPTIONS,
    answer: STORED_OPTIONS,
    refusals: [404, 409],
  },
  patchOptions: {
    method: 'PATCH',
    path: '/grids/{grid}/options',
    summary: 'Change the given options, and keep the rest',
    description: 'Null resets one.',
    body: OPTIONS,
    answer: STORED_OPTIONS,
    refusals: [404, 409],
  },
  putForecast: {
    method: 'PUT',
    path: '/grids/{grid}/forecast',
    summary: 'Add newer data, or measured states, for the next re-plan',
    query: z.object({
      from: sentTime.optional().describe('For a forecast that has no times of its own. Default: the current hour.'),
      upload,
    }),
    body: {
      file: {
        [JSON_TYPE]:
          'A fragment of a case file: `from`, `Buses`, `Generators`, `Reserves`, `Storage units`, `DC lines` and ' +
          '`Interfaces`. A list has one value a step, and one number holds from then on. The `Initial` keys give the measured state at `from`. ' +
          '`Scenarios` has, by name, a `Weight` and such sections for each.',
        'text/csv':
          'A column `time`, and one for each bus, profiled unit or reserve. `scenario` and `weight` are optional.',
      },
    },
    answer: {
      status: 200,
      description: 'Stored.',
      schema: answers.forecast.pick({ forecastId: true, from: true }).extend({ warnings }),
    },
    refusals: [404, 409],
  },
  listForecasts: {
    method: 'GET',
    path: '/grids/{grid}/forecast',
    summary: 'Read the stored forecasts back',
    answer: {
      status: 200,
      description: 'Oldest first. Where they overlap, the newest wins.',
      schema: z.object({ forecasts: z.array(answers.forecast) }),
      document: JSON_TYPE,
    },
    refusals: [404],
  },
  withdrawForecast: {
    method: 'DELETE',
    path: '/grids/{grid}/forecast/{forecastId}',
    summary: 'Withdraw a forecast',
    answer: {
      status: 200,
      description: 'Withdrawn.',
      schema: z.object({ forecastId: z.string(), withdrawn: z.literal(true), warnings }),
    },
    refusals: [404],
  },
  postOutage: {
    method: 'POST',
    path: '/grids/{grid}/outages',
    summary: 'Report an outage or a derating, and re-plan at once',
    description: 'One that is stored already is not stored again: the answer has its id, and a warning.',
    body: OUTAGE,
    answer: REPLANNING,
    refusals: [404, 409],
  },
  listOutages: {
    method: 'GET',
    path: '/grids/{grid}/outages',
    summary: 'List the outages that are in force or still to come',
    answer: {
      status: 200,
      description:
        'In the order that they were reported. One that ended within the current hour still bears on its plan, and is listed.',
      schema: z.object({
        outages: z.array(answers.outage),
        tieOutages: z
          .array(answers.tieOutage)
          .optional()
          .describe('Only in a pool: those that cannot be cleared here. A party gives them as it last heard of them.'),
      }),
    },
    refusals: [404],
  },
  patchOutage: {
    method: 'PATCH',
    path: '/grids/{grid}/outages/{outageId}',
    summary: 'Edit an outage, and re-plan at once',
    description: 'What is not given stays. Null removes `until`, `limitMw` or `reason`.',
    body: OUTAGE,
    answer: REPLANNING,
    refusals: [404, 409],
  },
  clearOutage: {
    method: 'DELETE',
    path: '/grids/{grid}/outages/{outageId}',
    summary: 'Clear an outage, and re-plan at once',
    answer: REPLANNING,
    refusals: [404],
  },
  planNow: {
    method: 'POST',
    path: '/grids/{grid}/plan',
    summary: 'Plan now',
    body: { json: z.object({}), called: ['a plan takes its options from the grid', 'key'] },
    answer: { ...REPLANNING, schema: answers.replan.extend({ warnings: warnings.optional() }) },
    refusals: [404],
  },
  getPlan: {
    method: 'GET',
    path: '/grids/{grid}/plan',
    summary: 'Get the current plan',
    query: z.object({
      provisional: trueOrFalse.default(false).describe('Also take the best schedule so far of a newer run.'),
    }),
    answer: PLAN,
    refusals: [404],
  },
  listPlans: {
    method: 'GET',
    path: '/grids/{grid}/plans',
    summary: 'List the finished plans, newest first, with what each changed',
    query: z.object(paging(20, 100)),
    answer: { status: 200, description: 'One page.', schema: answers.page({ plans: z.array(answers.planEntry) }) },
    refusals: [404],
  },
  startStudy: {
    method: 'POST',
    path: '/grids/{grid}/runs',
    summary: 'Start a study of the stored case, which does not become the plan',
    description: 'It reads no stored outage or forecast, and warns if there are any.',
    body: { json: studyOptions, called: ['options', 'option'] },
    answer: { status: 202, description: 'Started.', schema: z.object({ runId: z.string(), warnings }) },
    refusals: [404, 409],
  },
  listRuns: {
    method: 'GET',
    path: '/grids/{grid}/runs',
    summary: 'List the runs, newest first',
    query: z.object(paging(20, 100)),
    answer: { status: 200, description: 'One page.', schema: answers.page({ runs: z.array(answers.run) }) },
    refusals: [404],
  },
  describeRun: {
    method: 'GET',
    path: '/runs/{runId}',
    summary: "Get a run's status and progress",
    answer: RUN,
    refusals: [404],
  },
  cancelRun: {
    method: 'DELETE',
    path: '/runs/{runId}',
    summary: 'Cancel a run',
    description: 'A run that has ended keeps its status.',
    query: z.object({
      purge: trueOrFalse
        .default(false)
        .describe("Also remove the run and its result. The current plan's run cannot be removed."),
    }),
    answer: RUN,
    refusals: [404, 409],
  },
  settleRun: {
    method: 'POST',
    path: '/runs/{runId}/settle',
    summary: 'End a run early, on the best valid schedule so far',
    answer: {
      status: 202,
      description: 'It will end as at its time limit. A pool that has no schedule to end on first finds one.',
      schema: z.object({ runId: z.string() }),
    },
    refusals: [404],
  },
  getResult: {
    method: 'GET',
    path: '/runs/{runId}/result',
    summary: 'Get the result file',
    answer: { status: 200, description: 'The file that `tieline solve` writes.', document: JSON_TYPE },
    refusals: [404, 409],
  },
  getRunPlan: {
    method: 'GET',
    path: '/runs/{runId}/plan',
    summary: 'Get the plan that a run made, even if it has been replaced',
    answer: PLAN,
    refusals: [404, 409],
  },
  getReport: {
    method: 'GET',
    path: '/runs/{runId}/report',
    summary: 'Get the result as one HTML page',
    answer: { status: 200, description: 'The page that `tieline report` writes.', document: 'text/html' },
    refusals: [404, 409],
  },
  getCase: {
    method: 'GET',
    path: '/runs/{runId}/case',
    summary: 'Get the case that the run solved, for `tieline verify`',
    answer: {
      status: 200,
      description: "A case file. For a plan it is the plan's window, with its forecasts, deratings and starting state.",
      document: JSON_TYPE,
    },
    refusals: [404, 409],
  },
} as const satisfies Record<string, Route>;

export type Operation = keyof typeof ROUTES;
