import { ports } from '#platform/ports.ts';
import type { SEAT_ROUTES } from '../../shared/api/pool-routes.ts';
import { coordinatorStore } from '../../shared/coordinator/ledger.ts';
import { InputError } from '../../shared/errors.ts';
import { formatJson } from '../../shared/formats/json-write.ts';
import { quote } from '../../shared/formats/messages.ts';
import { staleBecause } from '../../shared/operations/staleness.ts';
import { formatTime } from '../../shared/operations/time.ts';
import { seamsDocument } from '../../shared/parties/seams-file.ts';
import { type ExchangeReply, exchangeRequest } from '../../shared/pool/exchange.ts';
import { POOL_GRID, runIdOf, seatOf } from '../../shared/pool/seats.ts';
import { admit } from '../../shared/protocol/door.ts';
import { type Items, SHELVES } from '../../shared/protocol/items.ts';
import { fromWire, toWire, WireError } from '../../shared/protocol/wire.ts';
import type { HandlerOf } from '../api/request.ts';
import { document, JSON_TYPE } from '../api/response.ts';
import { unlessOverdue } from '../api/runs.ts';
import { ConflictError, NotFoundError } from '../catalog/errors.ts';
import { getGrid, grids } from '../catalog/grids.ts';
import { headings } from '../catalog/plans.ts';
import { getRun, runs, workIdOf } from '../catalog/runs.ts';
import { factsOf, replanUnderWay } from '../runs/freshness.ts';
import { noteUnchanged } from './keeping.ts';
import { BOARD, loadPoolInput, loadSeams, PARTIES, store } from './pool.ts';
import { requestPlan } from './requests.ts';
import { COORDINATOR } from './role.ts';
import { noteDigest, takeClaim } from './settling.ts';
import { poolStatus, publicRun } from './status.ts';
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
  // Read first: a run that is the plan has by then recorded which schedule it keeps.
  const planRunId = (await grids.get(POOL_GRID))?.planRunId;
  const run = await unlessOverdue(COORDINATOR, await getRun(path.runId));
  const adopted = run.result !== undefined || planRunId === run.runId;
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

/** Gives a party outside AWS just what the board's policy gives one inside: its own writes, and the public reads. */
export const exchange: Handler<'exchange'> = async ({ path, body }) => {
  const party = partyAt(path.party);
  const { workId, writes, reads } = asInput(() => fromWire(Buffer.from(body.wire, 'base64'), exchangeRequest));
  const run = coordinatorStore(workId, { store, cache: ports.cache });
  const [ledger] = await run.find([['ledger']]);
  if (!ledger) throw new ConflictError('the run has not been opened');
  const terms = await run.terms();
  const region = terms.seams.parties.indexOf(party);
  if (region < 0 || (writes.length > 0 && (await getRun(runIdOf(workId))).held?.includes(party))) {
    throw new ConflictError(`the run goes on without party ${quote(party)}`);
  }
  for (const { key, version, value } of asInput(() => admit(writes, workId, region, terms))) {
    await store.put(key, version, value);
  }
  const values = await store.get(
    reads.map(({ name, region }) => {
      const shelf = SHELVES[name as keyof Items];
      if ((shelf === 'public') !== (region !== undefined && region in terms.seams.parties)) {
        throw new InputError(`there is no such item as ${name} of party ${region}`);
      }
      return { runId: workId, shelf, name, ...(shelf === 'public' && { region }) };
    }),
  );
  const reply: ExchangeReply = { values, wake: ledger.owed[region]?.sequence ?? 0, clockMs: Date.now() };
  return document(JSON.stringify({ wire: Buffer.from(toWire(reply)).toString('base64') }), JSON_TYPE);
};

function asInput<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof WireError ? new InputError(error.message) : error;
  }
}
