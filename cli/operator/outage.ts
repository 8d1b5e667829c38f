import { InputError } from '../../shared/errors.ts';
import { quote } from '../../shared/formats/messages.ts';
import { fold } from '../../shared/formats/names.ts';
import type { AnswerTo, Service } from '../remote/service.ts';
import { Desk, type DeskFlags, patchOf } from './desk.ts';
import { elementsNamed } from './elements.ts';
import { listing } from './lines.ts';
import { timeFlag } from './time-flag.ts';
import {
  outageEffect,
  outageNames,
  outagePeriod,
  outageState,
  planningWords,
  type ShownOutage,
  ZONE,
} from './words.ts';

interface Flags extends DeskFlags {
  from?: string;
  until?: string;
  limitMw?: number;
  reason?: string;
}

export async function list(grid: string, flags: DeskFlags): Promise<void> {
  const desk = await Desk.open(flags);
  const answer = await desk.service.call('listOutages', { grid });
  const rows = [...answer.outages, ...(answer.tieOutages ?? [])].map((outage: ShownOutage) => [
    outage.outageId ?? 'of the pool',
    outageNames(outage),
    outageEffect(outage) + (outageState(outage, Date.now()) === 'ended' ? ', but that has ended' : ''),
    outagePeriod(outage),
    outage.reason ?? '',
  ]);
  desk.show(answer, listing(['outage', 'what', 'how', `when (${ZONE.name})`, 'reason'], rows, 'Nothing is out.'));
}

export async function report(grid: string, names: string[], flags: Flags): Promise<void> {
  const fields = fieldsOf(flags);
  const desk = await Desk.open(flags);
  const json = { ...elementsNamed(names, await desk.service.call('listElements', { grid })), ...fields };
  await showReplanning(desk, 'Reported', await desk.service.call('postOutage', { grid }, { json }));
}

export async function edit(grid: string, outage: string, flags: Flags & { reset?: string[] }): Promise<void> {
  const json = patchOf(fieldsOf(flags), flags.reset);
  if (Object.keys(json).length === 0) throw new InputError('give something to change, such as --until or --reason');
  const desk = await Desk.open(flags);
  const outageId = await idOf(desk.service, grid, outage);
  await showReplanning(desk, 'Changed', await desk.service.call('patchOutage', { grid, outageId }, { json }));
}

export async function clear(grid: string, outage: string, flags: DeskFlags): Promise<void> {
  const desk = await Desk.open(flags);
  const outageId = await idOf(desk.service, grid, outage);
  await showReplanning(desk, 'Cleared', await desk.service.call('clearOutage', { grid, outageId }));
}

function fieldsOf({ from, until, limitMw, reason }: Flags) {
  return { from: timeFlag('--from', from), until: timeFlag('--until', until), limitMw, reason };
}

function showReplanning(desk: Desk, done: string, answer: AnswerTo<'postOutage'>): Promise<void> {
  return desk.showStarted(answer, [
    `${done} outage ${answer.outageId}. ${planningWords(answer)}, as run ${answer.runId}.`,
  ]);
}

/** A name stands for an outage only where it can mean nothing else, and puts nothing else back in service. */
async function idOf(service: Service, grid: string, idOrName: string): Promise<string> {
  const { outages } = await service.call('listOutages', { grid });
  const naming = outages.filter(({ generators, lines }) =>
    [...generators, ...lines].map(fold).includes(fold(idOrName)),
  );
  if (naming.length === 0) return idOrName;
  const [{ outageId, generators, lines }] = naming;
  if (naming.length === 1 && generators.length + lines.length === 1) return outageId;
  const choices = naming.map((outage) => `${outage.outageId} (${outageNames(outage)}; ${outagePeriod(outage)})`);
  throw new InputError(
    [`${quote(idOrName)} does not have one outage to itself, so give an id:`, ...choices].join('\n'),
  );
}
