import { InputError } from '../../shared/errors.ts';
import { duration } from '../../shared/report/format.ts';
import { gapText } from '../../shared/results/gap.ts';
import { requireResult } from '../remote/follow.ts';
import { Desk, type DeskFlags } from './desk.ts';
import { checkDocuments, type DocumentFlags, writeDocuments } from './documents.ts';
import { listing, runLines } from './lines.ts';
import { givenSettings } from './settings.ts';
import { CAUSES, costWords, localTime, outcomeWords, ZONE } from './words.ts';

export async function list(grid: string, flags: DeskFlags & { limit: number }): Promise<void> {
  const desk = await Desk.open(flags);
  const runs = await desk.service.runs(grid, flags.limit);
  const rows = runs.map((run) => [
    localTime(run.started),
    run.runId,
    CAUSES[run.kind],
    outcomeWords(run),
    duration(run.seconds),
    run.cost === null ? '–' : costWords(run.cost, run.held),
    gapText(run) ?? '–',
  ]);
  const headings = [`started (${ZONE.name})`, 'run', 'cause', 'status', 'time', 'cost', 'gap'];
  desk.show({ runs }, listing(headings, rows, 'There are no runs yet.', ['time', 'cost', 'gap']));
}

export async function show(runId: string, flags: DeskFlags): Promise<void> {
  const desk = await Desk.open(flags);
  const run = await (flags.wait ? desk.ended(runId) : desk.service.call('describeRun', { runId }));
  desk.show(run, runLines(run));
  if (flags.wait) requireResult(run);
}

export async function start(
  grid: string,
  flags: DeskFlags & { regions?: number | string; outage?: string[]; warmStart?: string },
): Promise<void> {
  if (typeof flags.regions === 'string' && flags.regions !== 'areas') {
    throw new InputError('--regions: a study takes a number or "areas"; "tieline grid set --regions" stores a file');
  }
  const desk = await Desk.open(flags);
  const json = { ...givenSettings(flags), outages: flags.outage, warmStart: flags.warmStart };
  const answer = await desk.service.call('startStudy', { grid }, { json });
  await desk.showStarted(answer, [`Started run ${answer.runId}.`]);
}

export async function result(runId: string, flags: DeskFlags & DocumentFlags): Promise<void> {
  checkDocuments(flags);
  const desk = await Desk.open(flags);
  const run = await (flags.wait ? desk.ended(runId) : desk.service.call('describeRun', { runId }));
  if (run.status === 'running') throw new InputError('the run has no result yet; add --wait');
  requireResult(run);
  const text = await desk.service.text(run.kind === 'study' ? 'getResult' : 'getRunPlan', { runId });
  if (flags.json || (flags.out ?? flags.case ?? flags.report) === undefined) process.stdout.write(text);
  await writeDocuments(desk.service, run, text, flags);
}

export async function settle(runId: string, flags: DeskFlags): Promise<void> {
  const desk = await Desk.open(flags);
  const answer = await desk.service.call('settleRun', { runId });
  await desk.showStarted(answer, [`Asked run ${runId} to end on its best schedule so far.`]);
}

export async function cancel(runId: string, flags: DeskFlags & { purge?: boolean }): Promise<void> {
  const desk = await Desk.open(flags);
  const run = await desk.service.call('cancelRun', { runId }, { query: { purge: flags.purge } });
  const state = run.status === 'cancelled' ? 'is cancelled' : `had ended already (${run.status})`;
  desk.show(run, [`Run ${runId} ${state}${flags.purge ? ', and is now removed' : ''}.`]);
}
