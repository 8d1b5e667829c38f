import type { SEAT_ROUTES } from '../../shared/api/pool-routes.ts';
import { formatJson } from '../../shared/formats/json-write.ts';
import { quote } from '../../shared/formats/messages.ts';
import { staleBecause } from '../../shared/operations/staleness.ts';
import { formatTime } from '../../shared/operations/time.ts';
import { seamsDocument } from '../../shared/parties/seams-file.ts';
import { POOL_GRID, seatOf } from '../../shared/pool/seats.ts';
import type { HandlerOf } from '../api/request.ts';
import { document, JSON_TYPE } from '../api/response.ts';
import { NotFoundError } from '../catalog/errors.ts';
import { getGrid } from '../catalog/grids.ts';
import { headings } from '../catalog/plans.ts';
import { getRun, runs, workIdOf } from '../catalog/runs.ts';
import { factsOf, replanUnderWay } from '../runs/freshness.ts';
import { answer } from './calls.ts';
import { noteUnchanged } from './keeping.ts';
import { BOARD, loadPoolInput, loadSeams, PARTIES } from './pool.ts';
import { requestPlan } from './requests.ts';
import { noteDigest, takeClaim } from './settling.ts';
import { poolStatus, publicRun, runWithFate } from './status.ts';
import { publicTieOutages } from './tie-outages.ts';

type Handler<Name extends keyof typeof SEAT_ROUTES> = HandlerOf<(typeof SEAT_ROUTES)[Name]>;

/** IAM has already held the caller to this seat's paths. */
function partyAt(seat: string): string {
  const party = PARTIES.find((name) => seatOf(name) === seat);
  if (party === undefined) throw new NotFoundError(`this pool has no party ${quote(seat)}`);
  return party;
}

function poolFor(seat: string) {
  partyAt(seat);
  return getGrid(POOL_GRID);
}

export const getSeat: Handler<'getSeat'> = async ({ path }) => {
  const record = await poolFor(path.party);
  return { seams: formatJson(seamsDocument(await loadSeams(record))), start: formatTime(record.startMs), ...BOARD };
};

export const getStanding: Handler<'getStanding'> = async ({ path }) => {
  const record = await poolFor(path.party);
  const { planRunId = null } = record;
  const [heading, openRunId = null] = await Promise.all([planRunId && headings.get(planRunId), replanUnderWay(record)]);
  const tieOutages = await publicTieOutages(record);
  if (!heading) return { planRunId, held: [], staleBecause: [], openRunId, tieOutages };
  // Each party judges the age of its own plan.
  const reasons = staleBecause(heading, factsOf(record), Date.now()).filter((reason) => !reason.startsWith('Its age'));
  return { planRunId, held: heading.held ?? [], staleBecause: reasons, openRunId, tieOutages };
};

export const getPoolStatus: Handler<'getPoolStatus'> = async ({ path }) => poolStatus(await poolFor(path.party));

export const askForPlan: Handler<'askForPlan'> = async ({ path, idempotencyKey }) => {
  partyAt(path.party);
  const runId = await requestPlan(path.party, idempotencyKey);
  return { runId, queued: (await runs.get(runId))?.queued };
};

export const getPoolRun: Handler<'getPoolRun'> = async ({ path }) => {
  partyAt(path.party);
  const { run, adopted } = await runWithFate(path.runId);
  const ended = run.endedMs === undefined ? null : formatTime(run.endedMs);
  return { ...(await publicRun(run)), workId: workIdOf(run), adopted, ended, keeps: run.keeps };
};

export const sayUnchanged: Handler<'sayUnchanged'> = async ({ path, body }) => {
  await noteUnchanged(await getRun(path.runId), partyAt(path.party), body);
  return {};
};

export const lodgeDigest: Handler<'lodgeDigest'> = async ({ path, body }) => {
  await noteDigest((await getRun(path.runId)).runId, partyAt(path.party), body);
  return {};
};

export const claimSaving: Handler<'claimSaving'> = async ({ path, body }) => ({
  award: await takeClaim(path.runId, partyAt(path.party), body),
});

export const getInvitation: Handler<'getInvitation'> = async ({ path }) => {
  partyAt(path.party);
  return (await loadPoolInput(await getRun(path.runId))).invitation;
};

export const exchange: Handler<'exchange'> = async ({ path, body }) => {
  const wire = await answer(partyAt(path.party), body.call, Buffer.from(body.wire, 'base64'));
  return document(JSON.stringify({ wire: Buffer.from(wire).toString('base64') }), JSON_TYPE);
};
