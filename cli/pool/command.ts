import { InputError } from '../../shared/errors.ts';
import { textOf } from '../../shared/formats/input-file.ts';
import { quote, within } from '../../shared/formats/messages.ts';
import type { Plan } from '../../shared/operations/plan-types.ts';
import { readSource } from '../files/read.ts';
import { writeOutput } from '../files/write.ts';
import type { CaseFlags } from '../flags.ts';
import { transcribeTo } from '../parties/transcript.ts';
import { connect } from '../remote/connect.ts';
import { loadExtras } from '../study.ts';
import { note } from '../terminal/print.ts';
import { joinPool, type PoolJoining } from './join-pool.ts';

export interface PoolFlags extends CaseFlags {
  party: string;
  awsProfile?: string;
  previous?: string;
  caseOut?: string;
  transcript?: string;
  outage?: string[];
}

/** `tieline join --party`: the coordinator is on AWS, and knows the party by its signature. */
export async function joinOnAws(
  endpoint: string,
  casePath: string,
  flags: PoolFlags,
  hooks: Pick<PoolJoining, 'stateFolder' | 'onProgress' | 'onSchedule' | 'deliver'>,
): Promise<void> {
  const { party, awsProfile, transcript } = flags;
  const transcribe = transcript === undefined ? undefined : transcribeTo(transcript);
  const joining: PoolJoining = {
    ...hooks,
    party,
    file: await readSource(casePath, 'case'),
    extras: await loadExtras(flags),
    outages: flags.outage ?? [],
    previous: flags.previous === undefined ? undefined : await readPlan(flags.previous, party),
    onSend: transcribe && ((bytes) => transcribe('write', bytes)),
    onNote: note,
    onCase: (text) => flags.caseOut !== undefined && writeOutput(flags.caseOut, text),
  };
  await joinPool(await connect({ endpoint, awsProfile }), joining);
}

async function readPlan(path: string, party: string): Promise<Plan> {
  const file = await readSource(path, 'plan');
  return within(file.name, () => {
    const text = textOf(file);
    try {
      const plan: Plan = JSON.parse(text);
      if (plan.initialState && plan['Is on'] && plan.Summary.party === party) return plan;
    } catch {
      // Said below, with what is wanted.
    }
    throw new InputError(
      `this is not a plan of party ${quote(party)}, as an earlier \`tieline join --party\` wrote it`,
    );
  });
}
