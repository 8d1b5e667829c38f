import { InputError } from '../../shared/errors.ts';
import { formatJson } from '../../shared/formats/json-write.ts';
import { LIMITS, refuseAbove } from '../../shared/formats/limits.ts';
import { listNames, quote, within } from '../../shared/formats/messages.ts';
import { DEFAULT_HORIZON_HOURS, readHorizon } from '../../shared/operations/options.ts';
import type { Outcome } from '../../shared/parties/outcome-file.ts';
import { readSeams } from '../../shared/parties/seams-book.ts';
import { withTiesOut } from '../../shared/parties/seams-file.ts';
import { readSource } from '../files/read.ts';
import { checkOutputs, writeOutput } from '../files/write.ts';
import type { SolverFlags } from '../flags.ts';
import { timeFlag } from '../operator/time-flag.ts';
import { coordinateRun, type MeetingEvent } from '../parties/coordinate.ts';
import { Keyring } from '../parties/keys.ts';
import { type Address, checkAddress } from '../parties/server.ts';
import { State } from '../service/state.ts';
import { settingsFrom } from '../settings.ts';
import { note, warningLine } from '../terminal/print.ts';
import { paymentLines } from '../terminal/statement.ts';
import { summaryLines } from '../terminal/summary.ts';
import { watch } from '../terminal/watch.ts';

interface Flags extends SolverFlags, Address {
  keys: string;
  out?: string;
  outage?: string[];
  patience: number;
  state?: string;
  hours?: number;
  hourly?: boolean;
  horizon?: number;
  start?: string;
  apiPort?: number;
}

export async function run(seamsPath: string, flags: Flags): Promise<void> {
  const settings = settingsFrom(flags);
  checkAddress(flags);
  const hourly = hourlyTerms(flags);
  const seams = withTiesOut(readSeams(await readSource(seamsPath, 'seams')), flags.outage ?? []);
  const parties = seams.partition.map(({ name }) => name);
  const keys = await Keyring.open(flags.keys, parties);
  checkOutputs({ '--out': flags.out }, [seamsPath, flags.tlsCert, flags.tlsKey, ...keys.paths]);
  note(...[...seams.grid.warnings, ...keys.warnings].map(warningLine));
  note(...keys.made.map((path) => `Wrote ${path}: give it to that party alone.`));

  if (hourly) {
    refuseAbove(LIMITS.steps, ((hourly.hours ?? 0) * 60) / seams.grid.stepMinutes, 'steps in the study');
    const { coordinatePool } = await import('../service/coordinator/command.ts');
    const { out, apiPort, patience } = flags;
    return coordinatePool(hourly.state, {
      ...hourly,
      seams,
      settings,
      keys,
      address: flags,
      apiPort,
      patienceMs: 1000 * patience,
      out,
    });
  }

  if (flags.state !== undefined) await State.open(flags.state, 'coordinator');
  const keep = (outcome: Outcome) => flags.out !== undefined && writeOutput(flags.out, formatJson(outcome));
  const { Summary, Settlement } = await watch('lines', ({ say, onProgress, signal }) =>
    coordinateRun({
      seams,
      settings,
      keys,
      address: flags,
      patienceSeconds: flags.patience,
      stateFolder: flags.state,
      onEvent: (event) => say(lineOf(event, flags.patience)),
      onOutcome: keep,
      onProgress,
      signal,
    }),
  );
  note(
    ...(Settlement ? paymentLines(Settlement) : []),
    ...summaryLines(Summary, flags.out === undefined ? [] : [flags.out]),
  );
}

/** Undefined for a single run. */
function hourlyTerms({ state, hours, hourly, horizon, start, apiPort }: Flags) {
  if ([hours, hourly, horizon, start, apiPort].every((flag) => flag === undefined)) return undefined;
  if (state === undefined || (hours === undefined && !hourly))
    throw new InputError('a pool that plans hour by hour needs --state DIR, and either --hourly or --hours N');
  const startTime = timeFlag('--start', start);
  const horizonHours = within('--horizon', () => readHorizon(horizon ?? DEFAULT_HORIZON_HOURS));
  return { state, hours, horizonHours, startMs: startTime === undefined ? undefined : Date.parse(startTime) };
}

function lineOf(event: MeetingEvent, patienceSeconds: number): string {
  if (event.kind === 'listening') return `listening on ${event.url}`;
  if (event.kind === 'refused') return warningLine(event.reason);
  const missing = listNames(event.missing);
  switch (event.kind) {
    case 'awaiting':
      return `The run is decided. Waiting up to ${patienceSeconds} s for ${missing} to fetch the decision.`;
    case 'unfetched':
      return warningLine(`${missing} did not fetch the decision within ${patienceSeconds} s.`);
    case 'rejoined afresh':
      return `${quote(event.party)} rejoined without its state, so the run starts again in the time that is left.`;
    default:
      return `${quote(event.party)} ${event.kind}; ${missing ? `waiting for ${missing}` : 'all are here'}.`;
  }
}
