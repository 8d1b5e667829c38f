import { randomUUID } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { NoScheduleError } from '../../shared/errors.ts';
import type { InputFile } from '../../shared/formats/input-file.ts';
import { writeRegions } from '../../shared/formats/regions.ts';
import { writeCase } from '../../shared/formats/write-case.ts';
import type { Case, Partition } from '../../shared/grid/case.ts';
import type { Settings } from '../../shared/grid/solution.ts';
import { readResult } from '../../shared/results/result-file.ts';
import { note, warningLine } from '../terminal/print.ts';
import type { ApiClient, Call } from './client.ts';
import { type Follower, follow, requireResult } from './follow.ts';

interface RemoteRequest {
  grid: Case;
  partition: Partition;
  settings: Settings;
  outages: string[];
  warmStart?: InputFile;
}

interface RemoteResult {
  text: string;
  /** Removes the run if its result is saved. Otherwise it tells the user how to fetch it. */
  leave(saved: boolean): Promise<void>;
}

/** Solves on a deployed stack. The grid is removed again, and so is a run that ends with no result. */
export async function solveRemote(
  api: ApiClient,
  request: RemoteRequest,
  follower: Follower = {},
): Promise<RemoteResult> {
  // Read here too, so that a message about it names the user's file.
  if (request.warmStart) readResult(request.warmStart, request.grid);
  const grid = `solve-${randomUUID()}`;
  const file = gzipSync(writeCase(request.grid));
  await api.json('PUT', '/grids/{grid}', { names: { grid }, query: { schedule: 'off' }, file });
  // The run has its own copy of the case, so the grid can go at once: a process killed later leaves that much less.
  const runId = await start(api, grid, request).finally(() => remove(api, '/grids/{grid}', { names: { grid } }));
  note(`Started run ${runId}.`);

  const leave = async (nothingToLose: boolean) => {
    if (nothingToLose) return remove(api, '/runs/{runId}', { names: { runId }, query: { purge: true } });
    note(`The run is kept. Fetch its result with: tieline runs result ${runId} --endpoint ${api.endpoint} --out FILE`);
  };
  try {
    requireResult(await follow(api, runId, follower));
    return { text: await api.text('GET', '/runs/{runId}/result', { names: { runId } }), leave };
  } catch (error) {
    await leave(error instanceof NoScheduleError);
    throw error;
  }
}

async function start(api: ApiClient, grid: string, request: RemoteRequest): Promise<string> {
  const { partition, settings, outages, warmStart } = request;
  const names = { grid };
  await api.json('PUT', '/grids/{grid}/regions', { names, file: gzipSync(writeRegions(request.grid, partition)) });
  const json = { ...settings, outages, warmStartUpload: warmStart && (await api.upload(grid, warmStart.bytes)) };
  return (await api.json<{ runId: string }>('POST', '/grids/{grid}/runs', { names, json })).runId;
}

/** Failing to tidy up must hide neither a result nor the error that came first. */
async function remove(api: ApiClient, path: string, call: Call): Promise<void> {
  await api.text('DELETE', path, call).catch((error) => note(warningLine(`could not tidy up: ${error.message}`)));
}
