import { randomUUID } from 'node:crypto';
import { InputError } from '../../shared/errors.ts';
import { parseSettings } from '../../shared/formats/settings.ts';
import { listOf, name, text, wholeNumber } from '../../shared/formats/values.ts';
import type { Case } from '../../shared/grid/case.ts';
import type { WarmStart } from '../../shared/grid/solution.ts';
import { buildProblem, outageOf } from '../../shared/operations/problem.ts';
import { warmStartFrom } from '../../shared/operations/warm-start.ts';
import { readResult } from '../../shared/results/result-file.ts';
import type { Problem } from '../../shared/run/ports.ts';
import { bucket } from '../aws/ports.ts';
import { ConflictError } from '../catalog/errors.ts';
import { loadCase, loadPartition } from '../catalog/grid-files.ts';
import { type GridRecord, getGrid } from '../catalog/grids.ts';
import { digestOf, runObject, runs } from '../catalog/runs.ts';
import { storeInput } from '../runs/input.ts';
import { launchRun } from '../runs/launch.ts';
import { OPTIONS, Options, regionChoice, withinCloudLimits } from './options.ts';
import type { Request } from './request.ts';
import { json, type Response } from './response.ts';
import { runWithResult } from './runs.ts';
import { useUpload } from './uploads.ts';

type Study = ReturnType<typeof readStudy>;

function readStudy(body: Uint8Array) {
  const options = new Options(body, ['regions', 'outages', 'warmStart', 'warmStartUpload', 'workers']);
  return {
    regions: options.take('regions', regionChoice),
    outages: options.take('outages', (value) => listOf(name)([value].flat())) ?? [],
    warmStart: options.take('warmStart', text),
    warmStartUpload: options.take('warmStartUpload', text),
    workers: options.take('workers', wholeNumber),
    settings: withinCloudLimits(parseSettings(options.rest(), OPTIONS)),
  };
}

/** The problem is built here, and not by the run, so that all that is wrong with it is a 400 and starts nothing. */
export async function startStudy({ path, headers, body }: Request): Promise<Response> {
  const record = await getGrid(path.grid);
  const study = readStudy(body);
  const key = headers['idempotency-key'];
  const runId = key ? digestOf('study', record.gridId, key) : randomUUID();
  const fingerprint = digestOf(study);
  const known = key ? await runs.get(runId) : undefined;
  const inputKey = known?.inputKey ?? (await storeInput(runId, { problem: await problemOf(record, study) }));

  const { timeLimitSeconds } = study.settings;
  const run = await launchRun({ runId, grid: record.name, kind: 'study', timeLimitSeconds, fingerprint, inputKey });
  if (run.fingerprint !== fingerprint) throw new ConflictError('this Idempotency-Key was used with other options');
  return json(202, { runId }, { location: `/runs/${runId}` });
}

async function problemOf(record: GridRecord, study: Study): Promise<Problem> {
  const grid = await loadCase(record);
  if (study.workers !== undefined) grid.warnings.push('The option "workers" has no effect on AWS.');
  return buildProblem(grid, {
    settings: study.settings,
    partition: await loadPartition(record, grid, study.regions),
    outages: [...new Set(study.outages)].map((out) => ({ ...outageOf(grid, out), fromStep: 0, untilStep: grid.steps })),
    warmStart: await warmStartOf(study, grid),
  });
}

async function warmStartOf({ warmStart, warmStartUpload }: Study, grid: Case): Promise<WarmStart | undefined> {
  const read = async (bytes: Uint8Array) => warmStartFrom(readResult({ name: 'warm start', bytes }, grid), grid);
  if (warmStart !== undefined && warmStartUpload !== undefined) {
    throw new InputError(`${OPTIONS}: give "warmStart" or "warmStartUpload", not both`);
  }
  if (warmStartUpload !== undefined) return useUpload(warmStartUpload, read);
  if (warmStart === undefined) return undefined;
  return read(await bucket.get(runObject((await runWithResult(warmStart)).runId, 'result.json')));
}
