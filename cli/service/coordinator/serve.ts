/** `tieline coordinate --state`: the functions of a coordinator on AWS, in this process. */
import { setTimeout as sleep } from 'node:timers/promises';
import { replaceCase, storeGrid } from '../../../functions/api/cases.ts';
import { existingGrid, type GridRecord, grids } from '../../../functions/catalog/grids.ts';
import { api } from '../../../functions/coordinator/api.ts';
import { iterateStandIn } from '../../../functions/coordinator/monitor.ts';
import { COORDINATOR } from '../../../functions/coordinator/role.ts';
import { ports } from '../../../functions/server/ports.ts';
import { executeBy } from '../../../functions/server/state-machine.ts';
import { InputError, NoScheduleError } from '../../../shared/errors.ts';
import { formatJson } from '../../../shared/formats/json-write.ts';
import { listNames } from '../../../shared/formats/messages.ts';
import type { Settings } from '../../../shared/grid/solution.ts';
import { formatTime, hourOf } from '../../../shared/operations/time.ts';
import { type SeamsFile, seamsDocument } from '../../../shared/parties/seams-file.ts';
import { POOL_GRID } from '../../../shared/pool/seats.ts';
import { writeOutput } from '../../files/write.ts';
import type { Keyring } from '../../parties/keys.ts';
import { type Address, type Listener, listen } from '../../parties/server.ts';
import { note, say } from '../../terminal/print.ts';
import { paymentLines } from '../../terminal/statement.ts';
import { HOLD_MS } from '../calls.ts';
import { serveOperator } from '../operator-api.ts';
import { PlanFile } from '../plan-file.ts';
import { digestOf, type State } from '../state.ts';
import { execute, resume } from './execution.ts';
import { planHourly } from './hourly.ts';
import { studyOutcome } from './outcome.ts';
import { Seats } from './seats.ts';
import { Study } from './study.ts';

export interface Serving {
  state: State;
  seams: SeamsFile;
  settings: Settings;
  keys: Keyring;
  address: Address;
  apiPort?: number;
  patienceMs: number;
  horizonHours: number;
  startMs?: number;
  /** The length of a study. Without it, the pool plans by the clock. */
  hours?: number;
  out?: string;
}

/** A party that was not answered asks again within this time. */
const LINGER_MS = 1000;

export async function serve(given: Serving): Promise<void> {
  const { state, seams, keys, address, apiPort, patienceMs, hours, out } = given;
  ports.queue.serve(iterateStandIn);
  executeBy(execute);
  await resume(await grids.get(POOL_GRID));
  const { gridId: poolId, startMs } = await storePool(given);
  const parties = seams.partition.map(({ name }) => name);
  const seats = new Seats(parties, { poolId, start: formatTime(startMs), hours }, state);
  const planFile = new PlanFile(out);
  const listeners: Listener[] = [];
  try {
    listeners.push(await listen(address, seats.app(keys)));
    if (hours === undefined) listeners.push(await serveOperator(api, apiPort));
    say(...listeners.map(({ url }, at) => `${at === 0 ? 'listening' : 'API'} on ${url}`));
    if (hours === undefined) return await planHourly(seats, planFile, patienceMs);
    await new Study(seats, planFile, patienceMs).run(hours);
    const outcome = await studyOutcome(poolId, hours);
    if (out !== undefined) writeOutput(out, formatJson(outcome));
    note(`The study of ${hours} hours is over.`, ...paymentLines(outcome.Settlement));
    seats.ending = { isOver: true };
    await awaitReceipts(parties, state);
  } catch (error) {
    if (!(error instanceof NoScheduleError)) throw error;
    seats.ending = { failure: error.message };
    await sleep(HOLD_MS + LINGER_MS);
    throw error;
  } finally {
    await Promise.all(listeners.map((listener) => listener.close()));
  }
}

/** The command line has the last word at each start. A study cannot change once it has begun. */
async function storePool({ state, seams, settings, horizonHours, startMs, hours }: Serving): Promise<GridRecord> {
  const body = Buffer.from(formatJson(seamsDocument(seams)));
  const digest = digestOf(body);
  const stored = await grids.get(POOL_GRID);
  const refuse = (cause: string) =>
    new InputError(`${state.folder}: it holds ${cause}; give another folder as --state`);
  const { facts } = state;
  if (stored && facts.hours !== hours)
    throw refuse(facts.hours ? `a study of ${facts.hours} hours` : 'a pool that plans by the clock');
  if (stored && hours !== undefined && facts.digest !== digest) throw refuse('a study of other seams');
  if (stored && (startMs ?? stored.startMs) !== stored.startMs)
    throw refuse(`a pool that starts at ${formatTime(stored.startMs)}`);
  const files = { case: { name: 'the seams', bytes: body } };
  if (!stored) {
    state.note({ hours, digest });
    await storeGrid(COORDINATOR, POOL_GRID, files, {
      startMs: startMs ?? hourOf(Date.now()),
      schedule: hours === undefined ? 'on' : 'off',
    });
  } else if (facts.digest !== digest) {
    await replaceCase(COORDINATOR, POOL_GRID, files);
    state.note({ digest });
  }
  const options = { settings, horizonHours };
  return (await grids.change(POOL_GRID, (record) => ({ ...existingGrid(POOL_GRID, record), options }))).after;
}

/** A party may have yet to fetch its last payments. */
async function awaitReceipts(parties: readonly string[], state: State): Promise<void> {
  const missing = () => parties.filter((party) => !state.facts.receipts.includes(party));
  for (let seconds = 0; missing().length > 0; seconds++) {
    if (seconds === 5) note(`Waiting for ${listNames(missing())} to fetch the end of the study.`);
    await sleep(LINGER_MS);
  }
  await sleep(LINGER_MS);
}
