import type { z } from 'zod';
import { bucket } from '#platform/ports.ts';
import type { studyOptions } from '../../shared/api/requests.ts';
import { InputError } from '../../shared/errors.ts';
import { listNames } from '../../shared/formats/messages.ts';
import { parseSettings } from '../../shared/formats/settings.ts';
import type { Case } from '../../shared/grid/case.ts';
import { horizonOf } from '../../shared/grid/scenarios.ts';
import type { WarmStart } from '../../shared/grid/solution.ts';
import { elementsOf, isOver } from '../../shared/operations/outage.ts';
import { buildProblem, outageOf } from '../../shared/operations/problem.ts';
import { warmStartFrom } from '../../shared/operations/warm-start.ts';
import { readResult } from '../../shared/results/result-file.ts';
import type { Problem } from '../../shared/study/problem.ts';
import { loadCase, loadPartition } from '../catalog/grid-files.ts';
import { type GridRecord, getGrid } from '../catalog/grids.ts';
import { KeyedRequest } from '../catalog/request-keys.ts';
import { runObject, runWithResult } from '../catalog/runs.ts';
import type { Role } from '../role.ts';
import { storeInput } from '../runs/input.ts';
import { launchRun } from '../runs/launch.ts';
import type { Handler } from './request.ts';
import { useUpload } from './uploads.ts';

type Study = ReturnType<typeof studyOf>;

function studyOf({
  regions,
  outages,
  warmStart,
  warmStartUpload,
  workers,
  ...settings
}: z.output<typeof studyOptions>) {
  return {
    regions: regions ?? undefined,
    outages: outages ?? [],
    warmStart: warmStart ?? undefined,
    warmStartUpload: warmStartUpload ?? undefined,
    workers: workers ?? undefined,
    settings: parseSettings(settings, 'options'),
  };
}

/** The problem is built here, and not by the run, so that all that is wrong with it is a 400 and starts nothing. */
export const startStudy: Handler<'startStudy'> = async ({ role, path, body, idempotencyKey }) => {
  const record = await getGrid(path.grid);
  const study = studyOf(body);
  const warnings = warningsOn(study, record);
  const request = new KeyedRequest('study', record.gridId, idempotencyKey, study);
  const earlier = await request.earlierRun();
  if (earlier) return { runId: (await launchRun(earlier)).runId, warnings };

  const problem = await problemOf(role, record, study, warnings);
  const runId = await request.runId();
  await launchRun({
    runId,
    grid: record.name,
    gridId: record.gridId,
    kind: 'study',
    timeLimitSeconds: study.settings.timeLimitSeconds,
    keyId: request.keyId,
    inputKey: await storeInput(runId, { problem }),
  });
  return { runId, warnings };
};

function warningsOn(study: Study, { outages, files, startMs }: GridRecord): string[] {
  const ignored = outages
    .filter((outage) => !isOver(outage, Date.now(), startMs))
    .flatMap((outage) => elementsOf(outage))
    .filter(({ kind, name }) => !study.outages.includes(name) && !study.outages.includes(`${kind}:${name}`));
  const names = listNames([...new Set(ignored.map(({ name }) => name))]);
  return [
    ignored.length > 0 && `A study ignores the stored outages, of ${names}. Name them in "outages", or plan instead.`,
    files.forecasts !== undefined && 'A study ignores the stored forecasts. Only a plan reads them.',
    study.workers !== undefined && 'The option "workers" has no effect on AWS.',
  ].filter((warning) => warning !== false);
}

async function problemOf(role: Role, record: GridRecord, study: Study, warnings: string[]): Promise<Problem> {
  const grid = await loadCase(role, record);
  grid.warnings.push(...warnings);
  return buildProblem(grid, {
    settings: study.settings,
    partition: await loadPartition(record, grid, study.regions),
    outages: [...new Set(study.outages)].map((out) => ({
      ...outageOf(grid, out),
      fromStep: 0,
      untilStep: horizonOf(grid),
    })),
    warmStart: await warmStartOf(study, grid),
  });
}

async function warmStartOf({ warmStart, warmStartUpload }: Study, grid: Case): Promise<WarmStart | undefined> {
  const read = async (bytes: Uint8Array) => warmStartFrom(readResult({ name: 'warm start', bytes }, grid), grid);
  if (warmStart !== undefined && warmStartUpload !== undefined) {
    throw new InputError('options: give "warmStart" or "warmStartUpload", not both');
  }
  if (warmStartUpload !== undefined) return useUpload(warmStartUpload, read);
  if (warmStart === undefined) return undefined;
  return read(await bucket.get(runObject((await runWithResult(warmStart)).runId, 'result.json')));
}
