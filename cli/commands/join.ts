import { basename, dirname, join } from 'node:path';
import { listNames, quote } from '../../shared/formats/messages.ts';
import { checkOutputs, isFilePath } from '../files/write.ts';
import type { CaseFlags, ResultFlags } from '../flags.ts';
import { type JoinEvent, joinRun } from '../parties/join.ts';
import { ResultFiles } from '../result-files.ts';
import { note } from '../terminal/print.ts';
import { openProgress } from '../terminal/progress.ts';

interface Flags extends CaseFlags, ResultFlags {
  key: string;
  out: string;
  ca?: string;
  transcript?: string;
  outage?: string[];
}

/** Ctrl-C just ends the process: one party may leave a run, but not cut it short for the others. */
export async function run(url: string, casePath: string, flags: Flags): Promise<void> {
  const { out, report, transcript } = flags;
  const inputs = [casePath, flags.key, flags.ca, flags.profile, flags.units] as const;
  const files = new ResultFiles(flags, inputs);
  checkOutputs({ '--out': out, '--report': report, '--transcript': transcript }, inputs);
  const view = await openProgress('lines');
  try {
    await joinRun(url, casePath, {
      ...flags,
      outages: flags.outage,
      stateFolder: isFilePath(out) ? join(dirname(out), `.${basename(out)}.state`) : undefined,
      onEvent: (event) => note(lineOf(event)),
      onProgress: view.show,
      deliver({ grid, solution, text }) {
        view.clear();
        return files.write(grid, solution, text);
      },
    });
  } finally {
    view.clear();
  }
}

const lineOf = (event: JoinEvent) =>
  event.kind === 'joined' ? `Joined as ${quote(event.party)}.` : `Waiting for ${listNames(event.missing)}.`;
