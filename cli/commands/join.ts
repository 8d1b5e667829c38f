import { basename, dirname, join } from 'node:path';
import { InputError } from '../../shared/errors.ts';
import { listNames, quote } from '../../shared/formats/messages.ts';
import type { PartyOutput } from '../../shared/parties/party-output.ts';
import { checkOutputs, isFilePath } from '../files/write.ts';
import type { ResultFlags } from '../flags.ts';
import { type JoinEvent, joinRun } from '../parties/join.ts';
import type { PoolFlags } from '../pool/command.ts';
import { ResultFiles } from '../result-files.ts';
import { note } from '../terminal/print.ts';
import { openProgress } from '../terminal/progress.ts';

interface Flags extends ResultFlags, Omit<PoolFlags, 'party'> {
  key?: string;
  party?: string;
  out: string;
  ca?: string;
  state?: string;
  apiPort?: number;
}

type Output = PartyOutput & { plan?: object };

const textOf = ({ text, plan }: Output) => (plan ? `${JSON.stringify(plan)}\n` : text);

/** Ctrl-C just ends the process: one party may leave a run, but not cut it short for the others. */
export async function run(url: string, casePath: string, flags: Flags): Promise<void> {
  const { out, report, trace, transcript, key, party } = flags;
  const inputs = [casePath, flags.key, flags.ca, flags.profile, flags.units] as const;
  const files = new ResultFiles(flags, inputs);
  checkOutputs(
    { '--out': out, '--report': report, '--trace': trace, '--transcript': transcript, '--case-out': flags.caseOut },
    inputs,
  );
  if (flags.state !== undefined) {
    if (key === undefined) throw new InputError('give --key FILE');
    const { stayInPool } = await import('../service/party/command.ts');
    if (await stayInPool(url, casePath, { ...flags, key, state: flags.state }, files)) return;
  }
  if (flags.apiPort !== undefined)
    throw new InputError('--api-port is for a pool that plans by the clock, with --state');
  const view = await openProgress('lines');
  const stateFolder = flags.state ?? (isFilePath(out) ? join(dirname(out), `.${basename(out)}.state`) : undefined);
  const hooks = {
    stateFolder,
    onProgress: view.show,
    onSchedule(output: Output) {
      view.clear();
      files.keepSchedule(textOf(output));
    },
    deliver: (output: Output) => files.write(output.grid, output.solution, textOf(output)),
  };
  try {
    if (party !== undefined)
      return await (await import('../pool/command.ts')).joinOnAws(url, casePath, { ...flags, party }, hooks);
    if (key === undefined) throw new InputError('give --key FILE, or for a coordinator on AWS --party NAME');
    await joinRun(url, casePath, {
      ...flags,
      ...hooks,
      key,
      waitsForEver: flags.state !== undefined,
      outages: flags.outage,
      onEvent: (event) => note(lineOf(event)),
    });
  } finally {
    view.clear();
  }
}

const lineOf = (event: JoinEvent) =>
  event.kind === 'joined' ? `Joined as ${quote(event.party)}.` : `Waiting for ${listNames(event.missing)}.`;
