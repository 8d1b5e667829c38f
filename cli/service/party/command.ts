import { install } from '../../../functions/server/host.ts';
import { InputError } from '../../../shared/errors.ts';
import { writeCase } from '../../../shared/formats/write-case.ts';
import { toWire } from '../../../shared/protocol/wire.ts';
import { readSource } from '../../files/read.ts';
import type { CaseFlags } from '../../flags.ts';
import { keyedLine } from '../../parties/keyed-line.ts';
import { transcribeTo } from '../../parties/transcript.ts';
import type { ResultFiles } from '../../result-files.ts';
import { Pool } from '../../runtime/pool.ts';
import { loadCase, loadExtras } from '../../study.ts';
import { withRuntime } from '../../with-runtime.ts';
import { type Welcome, welcome } from '../calls.ts';
import { noteFault } from '../faults.ts';
import { State } from '../state.ts';
import { Line, NotHourly } from './line.ts';

export interface StayingFlags extends CaseFlags {
  key: string;
  state: string;
  out: string;
  ca?: string;
  transcript?: string;
  apiPort?: number;
  outage?: string[];
  trace?: string;
}

/** `tieline join --state`: takes part in every run of a study, or of a pool that plans by the clock. False for a single run. */
export async function stayInPool(
  url: string,
  casePaths: string[],
  flags: StayingFlags,
  results: ResultFiles,
): Promise<boolean> {
  const given = { case: await readSource(casePaths, 'case'), ...(await loadExtras(flags)) };
  // A pool stores files, and no flag.
  const converted =
    (flags.losses || flags.hours || flags.start) &&
    new TextEncoder().encode(writeCase(await loadCase(casePaths, flags)));
  const files = converted ? { case: { name: given.case.name, bytes: converted } } : given;
  const connection = await keyedLine(url, flags);
  const transcribe = transcribeTo(flags.transcript);
  const line = new Line(connection, transcribe && ((path, json) => transcribe(path, toWire(json))));
  const state = await State.open(flags.state, 'party');
  const solver = new Pool(1);
  try {
    // After its first start it knows who it is, and serves its plan even with the coordinator away.
    let first: Welcome | undefined;
    while (state.facts.party === undefined && !first) first = await line.attempt('GET', 'seat', welcome);
    if (flags.outage !== undefined || flags.trace !== undefined)
      throw new InputError('--outage and --trace are for a single run, and this pool plans hour by hour');
    if (casePaths.length > 1 || flags.scenarios !== undefined)
      throw new InputError(
        'this pool plans hour by hour, so send its scenarios as forecasts, or give one JSON file with a list of cases',
      );
    await withRuntime(1, async (runtime) => {
      install({
        folder: state.folder,
        names: [first?.party ?? state.facts.party ?? ''],
        silentAfterMs: Infinity,
        onFault: noteFault,
        party: {
          send: (call) => line.send(call),
          solve: (problem) => runtime.solve(problem),
          solver,
          onSend: transcribe,
        },
      });
      const { Attendance } = await import('./attendance.ts');
      await new Attendance({ state, line, files, results, out: flags.out }).stay(flags.apiPort, first);
    });
    return true;
  } catch (error) {
    if (error instanceof NotHourly && state.facts.party === undefined) return false;
    throw error;
  } finally {
    connection.close();
    await solver.close();
  }
}
