import { formatJson } from '../../shared/formats/json-write.ts';
import { listNames, quote } from '../../shared/formats/messages.ts';
import type { Outcome } from '../../shared/parties/outcome-file.ts';
import { readSeams, withTiesOut } from '../../shared/parties/seams-file.ts';
import { readSource } from '../files/read.ts';
import { checkOutputs, writeOutput } from '../files/write.ts';
import type { SolverFlags } from '../flags.ts';
import { coordinateRun, type MeetingEvent } from '../parties/coordinate.ts';
import { Keyring } from '../parties/keys.ts';
import { type Address, checkAddress } from '../parties/server.ts';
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
}

export async function run(seamsPath: string, flags: Flags): Promise<void> {
  const settings = settingsFrom(flags);
  checkAddress(flags);
  const seams = withTiesOut(readSeams(await readSource(seamsPath, 'seams')), flags.outage ?? []);
  const parties = seams.partition.map(({ name }) => name);
  const keys = await Keyring.open(flags.keys, parties);
  checkOutputs({ '--out': flags.out }, [seamsPath, flags.tlsCert, flags.tlsKey, ...keys.paths]);
  note(...[...seams.grid.warnings, ...keys.warnings].map(warningLine));
  note(...keys.made.map((path) => `Wrote ${path}: give it to that party alone.`));

  const keep = (outcome: Outcome) => flags.out !== undefined && writeOutput(flags.out, formatJson(outcome));
  const { Summary, Settlement } = await watch('lines', ({ say, onProgress, signal }) =>
    coordinateRun({
      seams,
      settings,
      keys,
      address: flags,
      patienceSeconds: flags.patience,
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
