import * as z from 'zod';
import { parseJson } from '../formats/json-read.ts';
import { members } from '../formats/records.ts';
import { name } from '../formats/values.ts';
import { DEFAULT_SETTINGS } from '../grid/default-settings.ts';
import type { Settings } from '../grid/solution.ts';
import { DEFAULT_HORIZON_HOURS, MOST_HORIZON_HOURS } from '../operations/options.ts';
import type { Renaming } from '../operations/renaming.ts';
import { choice, nameList, sentTime, textRead, wholeNumber, written } from './validate.ts';

/** Working items are kept for a day, so a run must end well inside it. */
export const MAX_TIME_LIMIT_SECONDS = 6 * 3600;

const LONGEST_REASON = 500;
const LARGEST = 1e15;

const text = z.string({ error: 'text' });
const positive = (error = 'a number above 0', most = LARGEST) =>
  z.number({ error }).gt(0, { error }).max(most, { error });
const fromZero = (error = 'a number of 0 or more', most = LARGEST) =>
  z.number({ error }).min(0, { error }).max(most, { error });
const fraction = fromZero('a fraction from 0 up to 1 (0.001 is 0.1%)', 1);

/** Null or absent asks for the default. */
const option = <Schema extends z.ZodType>(schema: Schema, description: string, fallback?: unknown) =>
  schema.nullish().describe(fallback === undefined ? description : `${description} Default: ${fallback}.`);

const SETTINGS = {
  mode: option(choice('async', 'sync', 'central'), 'How the regions iterate.', DEFAULT_SETTINGS.mode),
  coupling: option(choice('shared', 'tie-line'), 'What the regions trade on.', DEFAULT_SETTINGS.coupling),
  method: option(choice('tieline', 'paper'), "`paper` is the paper's own Algorithm 1.", 'tieline'),
  maxIterations: option(
    wholeNumber(1, LARGEST, 'a whole number, 1 or more'),
    'Of a region, under the method `paper`.',
    1000,
  ),
  contingencies: option(choice('on', 'off'), "Whether the case's are enforced.", DEFAULT_SETTINGS.contingencies),
  gap: option(fraction, 'The gap to prove.', DEFAULT_SETTINGS.gap),
  searchGap: option(
    fraction,
    'The proven gap at which a search over several regions stops. Default: 4 times `gap`; 7.5 from a warm start, or on the largest grids.',
  ),
  timeLimitSeconds: option(
    positive(`a time above 0, and on AWS of at most ${MAX_TIME_LIMIT_SECONDS} seconds`, MAX_TIME_LIMIT_SECONDS),
    'Of the whole run.',
    DEFAULT_SETTINGS.timeLimitSeconds,
  ),
  seed: option(wholeNumber(0, LARGEST, 'a whole number of 0 or more'), 'Of all that is random.', DEFAULT_SETTINGS.seed),
  slowHalfSeconds: option(fromZero(), 'A delay for half the regions.', DEFAULT_SETTINGS.slowHalfSeconds),
  jitterSeconds: option(fromZero(), 'The mean of a random delay for every region.'),
  alpha: option(positive(), 'The primal threshold, in MW.'),
  beta: option(positive(), 'The change threshold, in MW.'),
  rho: option(
    positive(),
    'The ADMM penalty to start from, in $/MW per MW. It then adapts, except under the method `paper`.',
  ),
} satisfies Record<keyof Settings, z.ZodType>;

const REGIONS_WANTED = 'a number of regions or "areas"';
const regions = option(
  written(z.union([wholeNumber(1, LARGEST, REGIONS_WANTED), z.literal('areas')], { error: REGIONS_WANTED })),
  'Used instead of the stored regions file.',
);

const SPELLING = "A flag's own spelling, such as `time-limit`, is accepted too.";

export const planOptions = z
  .object({
    ...SETTINGS,
    regions,
    horizon: option(
      wholeNumber(1, MOST_HORIZON_HOURS, `a whole number of hours from 1 to ${MOST_HORIZON_HOURS}`),
      'In hours.',
      DEFAULT_HORIZON_HOURS,
    ),
  })
  .meta({ id: 'PlanOptions', description: `The options of \`tieline solve\`, and a horizon. ${SPELLING}` });

export const studyOptions = z
  .object({
    ...SETTINGS,
    regions,
    outages: option(nameList, 'Units and lines that are out for the whole horizon.'),
    warmStart: option(text, 'The id of a run to start from.'),
    warmStartUpload: option(text, 'The id of an uploaded result file to start from.'),
    workers: option(wholeNumber(0, LARGEST, 'a whole number of 0 or more'), 'Has no effect here, and adds a warning.'),
  })
  .meta({ id: 'StudyOptions', description: `The options of \`tieline solve\`. ${SPELLING}` });

export const outageFields = z
  .object({
    generators: option(nameList, 'Thermal, profiled and storage units.'),
    lines: option(nameList, 'Lines and DC lines.'),
    from: option(sentTime, 'Its start.', 'now'),
    until: option(sentTime, 'Its end.', 'until it is cleared'),
    limitMw: option(fromZero(), 'Makes it a derating: each element stays in service, up to this.'),
    reason: option(text.max(LONGEST_REASON, { error: `at most ${LONGEST_REASON} characters` }), 'For people to read.'),
  })
  .meta({ id: 'OutageFields', description: 'One name is enough. An outage covers every step that it overlaps.' });

export const schedule = choice('on', 'off').describe('Whether the grid is planned every hour.');

export const upload = text.optional().describe('The id of an upload, which stands in for the body and is used up.');

export const renaming = textRead(
  'JSON such as {"old":"new"}',
  (json): Renaming => [...members(parseJson(json))].map(([from, to]) => [from, name(to)]),
).describe('JSON such as `{"old":"new"}`: units and lines whose outages, forecasts and state go to a new name.');

export const paging = (size: number, most: number) => ({
  limit: written(wholeNumber(1, most)).default(size).describe('The most entries on a page.'),
  nextToken: text.optional().describe('From the page before.'),
});
