import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { NoScheduleError } from '../../shared/errors.ts';
import type { InputFile } from '../../shared/formats/input-file.ts';
import { writeRegions } from '../../shared/formats/regions.ts';
import { writeCase } from '../../shared/formats/write-case.ts';
import type { Case, Partition } from '../../shared/grid/case.ts';
import type { Progress, Settings } from '../../shared/grid/solution.ts';
import { readResult } from '../../shared/results/result-file.ts';
import type { Hooks } from '../runtime/local.ts';
import { ApiClient } from './client.ts';

interface RemoteRequest {
  grid: Case;
  partition: Partition;
  settings: Settings;
  outages: string[];
  warmStart?: InputFile;
}

type RunState = Omit<Progress, 'residualMw'> & { residualMw: number | null; status: string; message?: string };

const POLL_MS = 400;

/** Solves on a deployed stack, and returns the text of the result file. The grid and the run are removed again. */
export async function solveRemote(endpoint: string, request: RemoteRequest, hooks: Hooks = {}): Promise<string> {
  const api = new ApiClient(endpoint);
  // Read here too, so that a message about it names the user's file.
  if (request.warmStart) readResult(request.warmStart, request.grid);
  const gridPath = `/grids/solve-${randomUUID()}`;
  await api.putFile(gridPath, '', { schedule: 'off' }, gzipSync(writeCase(request.grid)));
  // The run has its own copy of the case, so the grid can go at once: a process killed later leaves that much less.
  const runPath = await start(api, gridPath, request).finally(() => remove(api, gridPath));
  try {
    const { status, message } = await follow(api, runPath, hooks);
    if (['converged', 'time-limit', 'degraded'].includes(status)) return await api.text('GET', `${runPath}/result`);
    throw new NoScheduleError(message ?? `the run was ${status}`, status === 'infeasible' ? status : 'failed');
  } finally {
    await remove(api, `${runPath}?purge=true`);
  }
}

async function start(api: ApiClient, gridPath: string, request: RemoteRequest): Promise<string> {
  const { grid, partition, settings, outages, warmStart } = request;
  await api.putFile(gridPath, '/regions', {}, gzipSync(writeRegions(grid, partition)));
  const warmStartUpload = warmStart && (await api.upload(gridPath, warmStart.bytes));
  const options = Buffer.from(JSON.stringify({ ...settings, outages, warmStartUpload }));
  const headers = { 'content-type': 'application/json', 'idempotency-key': randomUUID() };
  const { runId } = await api.json<{ runId: string }>('POST', `${gridPath}/runs`, options, headers);
  return `/runs/${encodeURIComponent(runId)}`;
}

async function follow(api: ApiClient, runPath: string, { onProgress, signal }: Hooks): Promise<RunState> {
  for (;;) {
    if (signal?.aborted) await api.json('POST', `${runPath}/settle`);
    const state = await api.json<RunState>('GET', runPath);
    const { phase, residualMw, seconds, cost, lowerBound, regions } = state;
    if (regions.length > 0)
      onProgress?.({ phase, residualMw: residualMw ?? Infinity, seconds, cost, lowerBound, regions });
    if (state.status !== 'running') return state;
    await sleep(POLL_MS);
  }
}

/** Failing to tidy up must hide neither a result nor the error that came first. */
async function remove(api: ApiClient, path: string): Promise<void> {
  await api.text('DELETE', path).catch((error) => process.emitWarning(`DELETE ${path} failed: ${error.message}`));
}
