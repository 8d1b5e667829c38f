import { logger } from '#platform/telemetry.ts';
import { SEAT_ROUTES } from '../../shared/api/pool-routes.ts';
import { POOL_GRID, seatOf } from '../../shared/pool/seats.ts';
import { PROTOCOL_VERSION } from '../../shared/protocol/items.ts';
import { otherProtocol, refusalSentence, versionIn } from '../../shared/protocol/version.ts';
import { type GridRecord, grids } from '../catalog/grids.ts';
import { PARTIES } from './pool.ts';

/** A party makes this call before each run, so the other calls are spared a look at the pool's record. */
export const FIRST_CALL = `GET ${SEAT_ROUTES.getStanding.path}`;

/** The calls by which a party takes part in a run. One that states no version may still make all the others. */
const RUN_CALLS = [`GET ${SEAT_ROUTES.getInvitation.path}`, `POST ${SEAT_ROUTES.exchange.path}`];

/** Answers a party's call that is in another version of the protocol, and keeps the reason for the pool's runs to give. */
export async function refusalOfVersion(routeKey: string, seat: string | undefined, stated: string | undefined) {
  const party = PARTIES.find((name) => seatOf(name) === seat);
  if (stated === undefined && !RUN_CALLS.includes(routeKey)) return undefined;
  const version = versionIn(stated);
  const fits = version === PROTOCOL_VERSION;
  if (party === undefined || (fits && routeKey !== FIRST_CALL)) return undefined;
  await noteVersion(party, version);
  if (fits) return undefined;
  logger.warn('party refused', { party, version });
  // Release 0.1.0 takes a conflict here for a run that is not open yet, and would wait.
  return { status: stated === undefined ? 400 : 409, message: otherProtocol(version) };
}

export const noteVersion = (party: string, version: number) =>
  grids.change(POOL_GRID, (record) => record && withVersion(record, party, version));

function withVersion(record: GridRecord, party: string, version: number): GridRecord {
  const { refused = [] } = record;
  if (version === (refused.find((one) => one.party === party)?.version ?? PROTOCOL_VERSION)) return record;
  const others = refused.filter((one) => one.party !== party);
  return { ...record, refused: version === PROTOCOL_VERSION ? others : [...others, { party, version }] };
}

/** A sentence for each of these absent parties that was refused. An upgrade here may have ended that since. */
export async function refusalsOf(absent: readonly string[]): Promise<string[]> {
  const refused = (absent.length > 0 && (await grids.get(POOL_GRID))?.refused) || [];
  return refused
    .filter(({ party, version }) => absent.includes(party) && version !== PROTOCOL_VERSION)
    .map(({ party, version }) => refusalSentence(party, version));
}
