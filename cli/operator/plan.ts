import { InputError } from '../../shared/errors.ts';
import { formatJson } from '../../shared/formats/json-write.ts';
import { quote } from '../../shared/formats/messages.ts';
import { amount } from '../../shared/report/format.ts';
import { planCautions } from '../../shared/report/occasion.ts';
import { gapText } from '../../shared/results/gap.ts';
import { note, say } from '../terminal/print.ts';
import { Desk, type DeskFlags } from './desk.ts';
import { checkDocuments, type DocumentFlags, writeDocuments } from './documents.ts';
import { listing, planLines } from './lines.ts';
import { CAUSES, changesInBrief, fetchPlan, localTime, planCostWords, planningWords, ZONE } from './words.ts';

export async function show(
  grid: string,
  flags: DeskFlags & DocumentFlags & { finished?: boolean; run?: string },
): Promise<void> {
  checkDocuments(flags);
  const { service } = await Desk.open(flags);
  const which = flags.run === undefined ? { grid, provisional: !flags.finished } : { runId: flags.run };
  const plan = await fetchPlan(service, which);
  if (plan.grid !== grid) throw new InputError(`--run: that is a plan of ${quote(plan.grid)}, not of ${quote(grid)}`);
  const text = formatJson(plan);
  if (flags.json) {
    note(...planCautions(plan));
    process.stdout.write(text);
  } else {
    say(...(await planLines(service, plan)));
  }
  await writeDocuments(service, plan, text, flags);
}

export async function now(grid: string, flags: DeskFlags): Promise<void> {
  const desk = await Desk.open(flags);
  const answer = await desk.service.call('planNow', { grid });
  await desk.showStarted(answer, [`${planningWords(answer)}, as run ${answer.runId}.`]);
}

export async function history(grid: string, flags: DeskFlags & { limit: number }): Promise<void> {
  const desk = await Desk.open(flags);
  const plans = await desk.service.plans(grid, flags.limit);
  const rows = plans.map((plan) => [
    localTime(plan.made),
    plan.runId,
    CAUSES[plan.kind],
    planCostWords(plan),
    gapText(plan) ?? '–',
    plan.shedMwh > 0 ? `${amount(plan.shedMwh)} MWh` : '–',
    changesInBrief(plan.changes),
  ]);
  const headings = [`made (${ZONE.name})`, 'run', 'cause', 'cost', 'gap', 'shed', 'changed'];
  desk.show({ plans }, listing(headings, rows, 'There are no plans yet.', ['cost', 'gap', 'shed']));
}
