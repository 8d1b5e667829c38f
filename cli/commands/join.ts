import { basename, dirname, join } from 'node:path';
import { InputError } from '../../shared/errors.ts';
import { listNames, quote } from '../../shared/formats/messages.ts';
import { isFilePath, writeOutput } from '../files/write.ts';
import type { CaseFlags, ResultFlags } from '../flags.ts';
import { extraFiles } from '../flags.ts';
import type { Line } from '../parties/connection.ts';
import type { Output } from '../parties/entry.ts';
import { type JoinEvent, joinRun } from '../parties/join.ts';
import { keyedLine } from '../parties/keyed-line.ts';
import { readPlan } from '../parties/pool-entry.ts';
import { transcribeTo } from '../parties/transcript.ts';
import { ResultFiles } from '../result-files.ts';
import { note } from '../terminal/print.ts';
import { openProgress } from '../terminal/progress.ts';

interface Flags extends ResultFlags, CaseFlags {
  key?: string;
  party?: string;
  out: string;
  ca?: string;
  awsProfile?: string;
  previous?: string;
  caseOut?: string;
  transcript?: string;
  outage?: string[];
  state?: string;
  apiPort?: number;
}

const textOf = ({ text, plan }: Output) => (plan ? `${JSON.stringify(plan)}\n` : text);

/** Ctrl-C just ends the process: one party may leave a run, but not cut it short for the others. */
export async function run(url: string, casePaths: string[], flags: Flags): Promise<void> {
  const { out, transcript, key, party } = flags;
  const inputs = [...casePaths, flags.key, flags.ca, ...extraFiles(flags)] as const;
  const files = new ResultFiles(flags, inputs, { '--transcript': transcript, '--case-out': flags.caseOut });
  if (flags.state !== undefined) {
    if (key === undefined) throw new InputError('give --key FILE');
    const { stayInPool } = await import('../service/party/command.ts');
    if (await stayInPool(url, casePaths, { ...flags, key, state: flags.state }, files)) return;
  }
  if (flags.apiPort !== undefined)
    throw new InputError('--api-port is for a pool that plans by the clock, with --state');
  const view = await openProgress('lines');
  const stateFolder = flags.state ?? (isFilePath(out) ? join(dirname(out), `.${basename(out)}.state`) : undefined);
  const previous = flags.previous === undefined ? undefined : await readPlan(flags.previous, party ?? '');
  try {
    await joinRun(() => lineTo(url, flags), casePaths, {
      ...flags,
      stateFolder,
      previous,
      waitsForEver: flags.state !== undefined,
      outages: flags.outage,
      onEvent: (event) => note(lineOf(event)),
      onProgress: view.show,
      onSchedule(output) {
        view.clear();
        if (flags.caseOut !== undefined && output.caseText !== undefined) writeOutput(flags.caseOut, output.caseText);
        files.keepSchedule(textOf(output));
      },
      deliver: (output) => files.write(output.grid, output.solution, textOf(output)),
    });
  } finally {
    view.clear();
  }
}

async function lineTo(url: string, { key, ca, party, awsProfile, transcript }: Flags): Promise<Line> {
  if (key !== undefined) return keyedLine(url, { key, ca, transcript });
  if (party === undefined) throw new InputError('give --key FILE, or for a coordinator on AWS --party NAME');
  const [{ connect }, { SignedLine }] = await Promise.all([
    import('../remote/connect.ts'),
    import('../parties/signed-line.ts'),
  ]);
  return new SignedLine(await connect({ endpoint: url, awsProfile }), party, transcribeTo(transcript));
}

function lineOf(event: JoinEvent): string {
  if (event.kind === 'joined') return `Joined as ${quote(event.party)}.`;
  if (event.kind === 'waiting') return `Waiting for ${listNames(event.missing)}.`;
  return `Waiting for the pool's next run${event.cause ? `: ${event.cause}` : ''}.`;
}
