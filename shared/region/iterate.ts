import type { Party } from '../grid/seams.ts';
import type { Phase } from '../grid/solution.ts';
import { OutOfTime, Solver } from '../model/solver.ts';
import { delayMsOf } from '../protocol/delays.ts';
import type { Message, Ports } from '../protocol/ports.ts';
import { isAlone, MOST_INVOCATIONS } from '../protocol/readiness.ts';
import { openingOf } from './opening.ts';
import { reportOf } from './report.ts';
import { screeningReportOf } from './screening-report.ts';
import { blankState } from './start.ts';
import { type RegionState, type RegionWarmStart, regionStore, solvedAt } from './state.ts';
import { Territory } from './territory.ts';
import { type Invocation, readContext, readWork, type Work } from './work.ts';

export interface IterationOutcome {
  outcome: 'solved' | 'parked' | 'dropped';
  phase?: Phase;
  computeMs: number;
}

const DROPPED: IterationOutcome = { outcome: 'dropped', computeMs: 0 };

/** Stores a region's own case for a run that is open, and sends its first message. */
export async function enrol(
  runId: string,
  region: number,
  party: Party,
  ports: Pick<Ports, 'store' | 'queue'>,
  warm?: RegionWarmStart,
): Promise<void> {
  await regionStore(runId, ports).put(['case', region], 0, { party, warm });
  await ports.queue.send([{ runId, region, sequence: 1 }]);
}

/**
 * One invocation of one region: read the neighbours, solve, publish, and send the next invocation.
 *
 * Every write is conditional on the sequence number. Of two copies of a message, one alone stores its state, and one
 * alone publishes it and goes on. A copy that finds the state stored but not published completes the invocation.
 */
export async function iterate(message: Message, ports: Ports): Promise<IterationOutcome> {
  const { runId, region, sequence } = message;
  const beganMs = ports.now();
  const run = regionStore(runId, ports);
  const [orders, found] = await run.find([['orders'], ['state', region]]);
  if (!orders || orders.stopped) return DROPPED;
  const terms = await run.terms();
  const last = found ?? blankState(terms.seams.parties.length);
  if (sequence < last.publication.sequence || sequence > MOST_INVOCATIONS || beganMs > terms.deadlineMs) return DROPPED;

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
    state: stored,
    territory: await Territory.of(run, terms, region),
  };
  let state: RegionState = stored;
  let computeMs = 0;
  if (sequence > stored.publication.sequence) {
    const work = await readWork(invocation);
    const next = work && (await perform(work, invocation, ports));
    const [startMs, endMs] = next?.spells.at(-1) ?? [0, 0];
    computeMs = endMs - startMs;
    // A slow solver publishes what it worked out from old values, so the delay falls between the read and the write.
    const solves = next && next.publication.iterations > stored.publication.iterations;
    const delayMs = solves ? delayMsOf(terms, region, next.publication.iterations) : 0;
    if (delayMs > 0) await ports.pause?.(delayMs);
    const { publication } = next ?? stored;
    const iterates = terms.settings.mode === 'async' && orders.phase !== 'settle' && orders.epochId > 0;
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
    if (!(await run.put(['state', region], sequence, state))) return DROPPED;
  }

  if (!(await publish(invocation, state))) return DROPPED;
  if (!state.publication.parked) {
    await ports.queue.send([{ ...message, sequence: sequence + 1 }]);
  }
  const solved = state.publication.iterations > stored.publication.iterations;
  return { outcome: solved ? 'solved' : 'parked', phase: orders.phase, computeMs };
}

/** All that leaves a region passes through here. The publication goes last, since it says that the rest is there. */
async function publish(invocation: Invocation, state: RegionState): Promise<boolean> {
  const { run, sequence, territory } = invocation;
  const { region } = territory;
  const { findings, publication } = state;
  if (sequence === 1) await run.put(['opening', region], sequence, openingOf(territory));
  if (publication.reportId === sequence) {
    const context = await readContext(invocation);
    await Promise.all([
      findings?.sequence === sequence &&
        run.put(['screening', region], sequence, screeningReportOf(context, state, findings)),
      run.put(['report', region], sequence, reportOf(context, state)),
    ]);
  }
  return run.put(['publication', region], sequence, publication);
}

/**
 * Undefined if time ran out first, or a copy of the invocation has overtaken this one: the state and the orders are not read
 * at one instant, so those may not fit each other. A crash of the WebAssembly instance gets one more try, on a new one.
 */
async function perform(
  work: Work,
  invocation: Invocation,
  ports: Ports,
  reload = false,
): Promise<RegionState | undefined> {
  const { deadlineMs, limits } = invocation.terms;
  const highs = await ports.highs(reload);
  const startMs = ports.now();
  const untilMs = Math.min(deadlineMs, startMs + limits.solveMs);
  try {
    const next = work(new Solver(highs, () => untilMs - ports.now(), ports.interrupted));
    return { ...next, spells: [...invocation.state.spells, [startMs, ports.now()]] };
  } catch (error) {
    if (error instanceof OutOfTime) return undefined;
    const [latest] = await invocation.run.find([['state', invocation.territory.region]]);
    if (latest && latest.publication.sequence >= invocation.sequence) return undefined;
    if (reload) throw error;
    return perform(work, invocation, ports, true);
  }
}
