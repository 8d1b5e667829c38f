import { systemOf } from '../admm/system.ts';
import { TUNING } from '../admm/tuning.ts';
import type { Solver } from '../model/solver.ts';
import type { Orders } from '../protocol/orders.ts';
import { othersOf } from '../protocol/others.ts';
import type { Publication } from '../protocol/publication.ts';
import { type Board, isAlone, shouldSolve } from '../protocol/readiness.ts';
import type { Terms } from '../protocol/terms.ts';
import { advanceAlone } from './alone.ts';
import { answerBoundRequest } from './bound.ts';
import { type Context, contextOf } from './context.ts';
import { withIteration } from './history.ts';
import { advance, enterEpoch } from './iteration.ts';
import { openingOf } from './opening.ts';
import { answerScreeningRequest } from './screening-report.ts';
import { atStart } from './start.ts';
import type { RegionReader, RegionState } from './state.ts';
import type { Territory } from './territory.ts';

/** What one invocation is to compute, once it has read all that it needs. */
export type Work = (solver: Solver) => RegionState;

export interface Invocation {
  run: RegionReader;
  terms: Terms;
  orders: Orders;
  territory: Territory;
  state: RegionState;
  sequence: number;
  /** By region: those that have been read already. */
  publications: Map<number, Publication | undefined>;
  /** The share of the time allowed that is gone. */
  timeUsed(): number;
}

/** One call reads all that changes in every iteration. The neighbours are those of the last epoch that was read. */
export async function readAtOnce(run: RegionReader, region: number) {
  const regions = [region, ...(run.remembered('epoch')?.neighbours[region] ?? [])];
  const [orders, state, ...found] = await run.find([
    ['orders'],
    ['state', region],
    ...regions.map((r) => ['publication', r] as const),
  ]);
  return { orders, state, publications: new Map(regions.map((r, at) => [r, found[at]])) };
}

/** A region that is alone knows the whole system from its own opening. */
export const readContext = ({
  run,
  terms,
  territory,
}: Pick<Invocation, 'run' | 'terms' | 'territory'>): Promise<Context> =>
  contextOf(run, terms, territory, async () =>
    isAlone(terms) ? systemOf(terms, [openingOf(territory)]) : run.cached('system'),
  );

/** Reads what the orders call for. Undefined if there is nothing to do, or the coordinator is halfway through writing. */
export async function readWork(invocation: Invocation): Promise<Work | undefined> {
  const { run, terms, orders, territory } = invocation;
  const { region } = territory;
  const own = invocation.state.publication;
  if (own.infeasible || invocation.state.alone?.complete !== undefined) return undefined;
  if (isAlone(terms)) {
    const context = await readContext(invocation);
    return (solver) =>
      withIteration(context, advanceAlone(context, invocation.state, solver, invocation.timeUsed), 'alone');
  }
  if (!own.opened || orders.screeningId === 0) return undefined;

  const decides = orders.commands[region].kind !== 'relax' && orders.stage !== 'relax';
  const [context, epoch, screeningRequest, boundRequest] = await Promise.all([
    readContext(invocation),
    orders.epochId > 0 ? run.cached('epoch', undefined, ({ id }) => id >= orders.epochId) : undefined,
    own.screeningId < orders.screeningId || decides
      ? run.cached('screeningRequest', undefined, ({ id }) => id >= orders.screeningId)
      : undefined,
    own.boundId < orders.boundId ? run.cached('boundRequest', undefined, ({ id }) => id >= orders.boundId) : undefined,
  ]);
  if (epoch && epoch.id !== orders.epochId) return undefined;
  const board = await readBoard(invocation, epoch?.neighbours[region] ?? []);
  const others =
    epoch &&
    (epoch.seeds.length === 0
      ? await run.get('others')
      : othersOf(region, board, { orders, epoch, steps: terms.seams.steps }));
  if (others?.epochId !== epoch?.id) return undefined;
  // Once there is a schedule to fall back on, a rough one would gain nothing.
  const isLate = !orders.bestIds && invocation.timeUsed() > TUNING.due.commit;
  const anglesRad = screeningRequest?.anglesRad;
  const reading = epoch && others && { ...context, orders, epoch, board, others, anglesRad, isLate };
  const solves = reading && shouldSolve(reading, region, own);
  const screeningAsked = screeningRequest && own.screeningId < orders.screeningId;
  if (!solves && !screeningAsked && !boundRequest) return undefined;
  return (solver) => {
    let state = invocation.state.proposed.length > 0 ? invocation.state : atStart(context, invocation.state);
    if (epoch && state.epochId !== epoch.id) state = enterEpoch(context, state, epoch);
    if (solves) state = advance(reading, state, solver);
    if (state.publication.iterations > own.iterations) state = withIteration(context, state, orders.stage);
    if (screeningAsked) state = answerScreeningRequest(context, state, screeningRequest, epoch);
    return boundRequest ? answerBoundRequest(context, state, boundRequest, solver) : state;
  };
}

async function readBoard({ run, publications }: Invocation, neighbours: readonly number[]): Promise<Board> {
  const unread = neighbours.filter((other) => !publications.has(other));
  const found = await run.each('publication', unread);
  const board: Board[number][] = [];
  for (const other of neighbours) board[other] = publications.get(other) ?? found[unread.indexOf(other)];
  return board;
}
