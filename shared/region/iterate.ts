import type { Party } from '../grid/seams.ts';
import type { Phase } from '../grid/solution.ts';
import { OutOfTime, Solver } from '../model/solver.ts';
import { type Batch, type Write, writeAll } from '../protocol/batch.ts';
import { delayMsOf } from '../protocol/delays.ts';
import type { IterationPorts, Key, Message, Ports } from '../protocol/ports.ts';
import type { Publication } from '../protocol/publication.ts';
import { blankPublication, isAlone, MOST_INVOCATIONS } from '../protocol/readiness.ts';
import { phaseOf, takesTurns } from '../protocol/stages.ts';
import { withSpell } from './history.ts';
import { openingOf } from './opening.ts';
import { reportOf } from './report.ts';
import { screeningReportOf } from './screening-report.ts';
import { blankState } from './start.ts';
import { type RegionState, type RegionWarmStart, regionReader, solvedAt } from './state.ts';
import { Territory } from './territory.ts';
import { type Invocation, readAtOnce, readContext, readWork, type Work } from './work.ts';

export interface IterationOutcome {
  outcome: 'solved' | 'parked' | 'dropped';
  phase?: Phase;
  computeMs: number;
}

const DROPPED: IterationOutcome = { outcome: 'dropped', computeMs: 0 };

/** A region's own case for a run that is open, and its first message. */
export function enrolment(runId: string, region: number, party: Party, warm?: RegionWarmStart): Required<Batch> {
  const key: Key = { runId, shelf: 'private', name: 'case', region };
  return { writes: [{ key, version: 0, value: { party, warm } }], next: { runId, region, sequence: 1 } };
}

/** A repeat stores nothing anew, and sends the first message again. */
export async function enrol(
  runId: string,
  region: number,
  party: Party,
  ports: Pick<Ports, 'store' | 'queue'>,
  warm?: RegionWarmStart,
): Promise<void> {
  const batch = enrolment(runId, region, party, warm);
  await writeAll(batch, ports.store);
  await ports.queue.send([batch.next]);
}

/** `iterate`, with its batch written and its next message sent. */
export async function iterateAndWrite(message: Message, ports: Ports): Promise<IterationOutcome> {
  const { batch, ...outcome } = await iterate(message, ports);
  const goOn = async () => batch?.next && ports.queue.send([batch.next]);
  return !batch || (await writeAll(batch, ports.store, goOn)) ? outcome : DROPPED;
}

/**
 * One invocation of one region: it reads its neighbours, solves, and returns what is to be written and sent. Every write
 * is conditional on the sequence number. Whatever an earlier invocation has stored but not published, this one publishes.
 */
export async function iterate(message: Message, ports: IterationPorts): Promise<IterationOutcome & { batch?: Batch }> {
  const { runId, region } = message;
  const beganMs = ports.now();
  const run = regionReader(runId, ports);
  const { orders, state: found, publications } = await readAtOnce(run, region);
  if (!orders || orders.stopped) return DROPPED;
  const terms = await run.terms();
  const last = found ?? blankState(terms.seams.parties.length);
  const sequence = Math.max(message.sequence, last.publication.sequence);
  const shown = publications.get(region) ?? blankPublication(terms.seams.parties.length);
  // An invocation that found nothing to do has left only its publication.
  const isPast = message.sequence < shown.sequence + Number(last.publication.sequence < shown.sequence);
  if (isPast || sequence > MOST_INVOCATIONS || beganMs > terms.deadlineMs) return DROPPED;

  const alone = isAlone(terms);
  const stored = { ...last, kept: (alone ? undefined : solvedAt(last, orders.bestIds?.[region])) ?? last.kept };
  const isInterrupted = () => orders.interrupted || ports.interrupted?.();
  const timeUsed = () =>
    isInterrupted() ? 1 : (ports.now() - terms.startedAtMs) / (terms.deadlineMs - terms.startedAtMs);
  const invocation: Invocation = {
    run,
    terms,
    orders,
    sequence,
    timeUsed,
    publications,
    state: stored,
    territory: await Territory.of(run, terms, region),
  };
  let state: RegionState = stored;
  let computeMs = 0;
  const writes: Write[] = [];
  if (sequence > stored.publication.sequence) {
    const work = await readWork(invocation);
    const next = work && (await perform(work, invocation, ports));
    const [startMs, endMs] = next?.spells.subarray(-2) ?? [0, 0];
    computeMs = endMs - startMs;
    // A slow solver publishes what it worked out from old values, so the delay falls between the read and the write.
    const solves = next && next.publication.iterations > stored.publication.iterations;
    const delayMs = solves ? delayMsOf(terms, region, next.publication.iterations) : 0;
    if (delayMs > 0) await ports.pause?.(delayMs);
    const { publication } = next ?? stored;
    const iterates = terms.settings.mode === 'async' && !takesTurns(orders.stage) && orders.epochId > 0;
    const goesOn = next && !publication.infeasible && (alone ? next.alone?.complete === undefined : iterates);
    state = {
      ...(next ?? stored),
      publication: {
        ...publication,
        sequence,
        reportId: next ? sequence : publication.reportId,
        parked: !goesOn,
        opened: true,
      },
      communicationMs: stored.communicationMs + ports.now() - beganMs - computeMs - (ports.pause ? delayMs : 0),
    };
    if (next || !found) writes.push(run.writeOf(['state', region], sequence, state));
  }

  writes.push(...(await unpublished(invocation, state, shown)));
  const next = state.publication.parked ? undefined : { ...message, sequence: sequence + 1 };
  const solved = state.publication.iterations > stored.publication.iterations;
  return { outcome: solved ? 'solved' : 'parked', phase: phaseOf(orders.stage), computeMs, batch: { writes, next } };
}

/** All that leaves a region passes through here: what its last publication, `shown`, does not vouch for. */
async function unpublished(invocation: Invocation, state: RegionState, shown: Publication): Promise<Write[]> {
  const { run, sequence, territory } = invocation;
  const { region } = territory;
  const { findings, publication } = state;
  const context = publication.reportId > shown.reportId && (await readContext(invocation));
  return [
    !shown.opened && run.writeOf(['opening', region], sequence, openingOf(territory)),
    context &&
      findings !== undefined &&
      findings.id > shown.screeningId &&
      run.writeOf(['screening', region], sequence, screeningReportOf(context, state, findings)),
    context && run.writeOf(['report', region], sequence, reportOf(context, state)),
    run.writeOf(['publication', region], sequence, publication),
  ].filter((write) => write !== false);
}

/**
 * Undefined if time ran out first, or a copy of the invocation has overtaken this one: the state and the orders are not read
 * at one instant, so those may not fit each other. A crash of the WebAssembly instance gets one more try, on a new one.
 */
async function perform(
  work: Work,
  invocation: Invocation,
  ports: IterationPorts,
  reload = false,
): Promise<RegionState | undefined> {
  const { deadlineMs, limits } = invocation.terms;
  const highs = await ports.highs(reload);
  const startMs = ports.now();
  const untilMs = Math.min(deadlineMs, startMs + limits.solveMs);
  try {
    const next = work(new Solver(highs, () => untilMs - ports.now(), ports.interrupted));
    return withSpell(next, startMs, ports.now());
  } catch (error) {
    if (error instanceof OutOfTime) return undefined;
    const [latest] = await invocation.run.find([['state', invocation.territory.region]]);
    if (latest && latest.publication.sequence >= invocation.sequence) return undefined;
    if (reload) throw error;
    return perform(work, invocation, ports, true);
  }
}
