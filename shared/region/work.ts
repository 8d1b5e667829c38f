import { systemOf } from '../admm/system.ts';
import { TUNING } from '../admm/tuning.ts';
import type { Solver } from '../model/solver.ts';
import type { Orders } from '../protocol/orders.ts';
import { type Board, isAlone, shouldSolve } from '../protocol/readiness.ts';
import type { Terms } from '../protocol/terms.ts';
import { advanceAlone } from './alone.ts';
import { answerProof } from './bound.ts';
import { type Context, contextOf } from './context.ts';
import { advance, enterEpoch } from './iteration.ts';
import { answerSurvey } from './offer.ts';
import { openingOf } from './opening.ts';
import { atStart } from './start.ts';
import type { RegionState, RegionStore } from './state.ts';
import type { Territory } from './territory.ts';

/** What one link is to compute, once it has read all that it needs. */
export type Work = (solver: Solver) => RegionState;

export interface Link {
  run: RegionStore;
  terms: Terms;
  orders: Orders;
  territory: Territory;
  state: RegionState;
  sequence: number;
  /** The share of the time allowed that is gone. */
  timeUsed(): number;
}

/** A region that is alone knows the whole system from its own opening. */
export const readContext = ({ run, terms, territory }: Pick<Link, 'run' | 'terms' | 'territory'>): Promise<Context> =>
  contextOf(run, terms, territory, async () =>
    isAlone(terms) ? systemOf(terms, [openingOf(territory)]) : run.cached('system'),
  );

/** Reads what the orders call for. Undefined if there is nothing to do, or the coordinator is halfway through writing. */
export async function readWork(link: Link): Promise<Work | undefined> {
  const { run, terms, orders, territory, sequence } = link;
  const { region } = territory;
  const own = link.state.publication;
  if (own.infeasible || link.state.alone?.complete !== undefined) return undefined;
  if (isAlone(terms)) {
    const context = await readContext(link);
    return (solver) => advanceAlone(context, link.state, solver, link.timeUsed);
  }
  if (!own.opened || orders.surveyId === 0) return undefined;

  const decides = orders.commands[region].kind !== 'relax' && orders.phase !== 'relax';
  const [context, epoch, survey, proof] = await Promise.all([
    readContext(link),
    orders.epochId > 0 ? run.cached('epoch', undefined, ({ id }) => id >= orders.epochId) : undefined,
    own.surveyId < orders.surveyId || decides
      ? run.cached('survey', undefined, ({ id }) => id >= orders.surveyId)
      : undefined,
    own.proofId < orders.proofId ? run.cached('proof', undefined, ({ id }) => id >= orders.proofId) : undefined,
  ]);
  if (epoch && epoch.id !== orders.epochId) return undefined;
  const board = await readBoard(run, epoch?.neighbours[region] ?? []);
  // Once there is a schedule to fall back on, a rough one would gain nothing.
  const isLate = !orders.bestIds && link.timeUsed() > TUNING.due.commit;
  const reading = epoch && { ...context, orders, epoch, board, anglesRad: survey?.anglesRad, isLate };
  const solves = reading && shouldSolve(reading, region, own);
  const surveyed = survey && own.surveyId < orders.surveyId;
  if (!solves && !surveyed && !proof) return undefined;
  return (solver) => {
    let state = link.state.offered.length > 0 ? link.state : atStart(context, link.state);
    if (epoch && state.epochId !== epoch.id) state = enterEpoch(context, state, epoch);
    if (solves) state = advance(reading, state, solver);
    if (surveyed) state = answerSurvey(context, state, survey, epoch, sequence);
    return proof ? answerProof(context, state, proof, solver) : state;
  };
}

async function readBoard(run: RegionStore, neighbours: readonly number[]): Promise<Board> {
  const board: Board[number][] = [];
  for (const [at, publication] of (await run.each('publication', neighbours)).entries())
    board[neighbours[at]] = publication;
  return board;
}
