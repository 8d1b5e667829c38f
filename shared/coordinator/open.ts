import type { Seams } from '../grid/seams.ts';
import type { SearchName, Settings } from '../grid/solution.ts';
import { weightedRow, weightedRows, weightedSeams } from '../grid/weighted.ts';
import { PROTOCOL_VERSION } from '../protocol/items.ts';
import type { Limits, Ports } from '../protocol/ports.ts';
import type { Terms } from '../protocol/terms.ts';
import { seededRandom, shuffled } from '../random.ts';
import { coordinatorStore, firstLedger, firstOrders, type WarmPrices } from './ledger.ts';

export interface Meeting {
  seams: Seams;
  settings: Settings;
  warm?: WarmPrices;
  /** The part of the time limit to leave for what follows the run, such as checking a large result. */
  reservedMs?: number;
  oneRound?: boolean;
  withoutSearches?: SearchName[];
}

/** Opens a run on the seams alone. Each region then joins it with `enrol`. */
export async function openRun(
  runId: string,
  meeting: Meeting,
  ports: Pick<Ports, 'store' | 'now'>,
  limits: Limits,
): Promise<void> {
  const { settings, warm, reservedMs = 0, oneRound = false } = meeting;
  const seams = weightedSeams(meeting.seams);
  const startedAtMs = ports.now();
  const regions = seams.parties.map((_, region) => region);
  const slow = shuffled(regions, seededRandom(settings.seed)).slice(0, Math.floor(regions.length / 2));
  const terms: Terms = {
    formatVersion: PROTOCOL_VERSION,
    seams: settings.contingencies === 'off' ? { ...seams, contingencies: [] } : seams,
    settings,
    limits,
    startedAtMs,
    deadlineMs: startedAtMs + 1000 * settings.timeLimitSeconds - reservedMs,
    warm: warm !== undefined,
    oneRound,
    delaysMs: regions.map((region) => (slow.includes(region) ? 1000 * settings.slowHalfSeconds : 0)),
  };
  const run = coordinatorStore(runId, ports);
  await Promise.all([
    run.put(['terms'], 0, terms),
    run.put(['ledger'], 1, firstLedger(terms, meeting.withoutSearches)),
    warm &&
      run.put(['warm'], 0, {
        energy: weightedRow(seams, warm.energy),
        reserves: warm.reserves.map((row) => weightedRow(seams, row)),
        ties: weightedRows(seams, warm.ties),
      }),
  ]);
  await run.put(['orders'], 1, firstOrders(regions.length));
}

/** Stops every region. The highest version outranks whatever a monitor, or a late `openRun`, still writes. */
export async function cancel(runId: string, ports: Pick<Ports, 'store'>): Promise<void> {
  const run = coordinatorStore(runId, ports);
  const [orders = firstOrders(0)] = await run.find([['orders']]);
  const version = Number.MAX_SAFE_INTEGER;
  await run.put(['orders'], version, { ...orders, version, stopped: true });
}
