import { TUNING } from '../admm/tuning.ts';
import { isPaperStage, mostIterationsBy } from '../paper/settings.ts';
import type { Contribution, Epoch } from './epoch.ts';
import type { Command, Orders } from './orders.ts';
import type { Publication } from './publication.ts';
import { takesTurns } from './stages.ts';
import type { System, Terms } from './terms.ts';

/** With the deadline, this stops every region even if the coordinator is dead. */
export const MOST_INVOCATIONS = 20_000;

/** Publications by region. A region fills in only its neighbours'. */
export type Board = readonly (Publication | undefined)[];

/** What is taken of a region that has not yet published. */
export function blankPublication(regionCount: number): Publication {
  return {
    sequence: 0,
    reportId: 0,
    iterations: 0,
    epochIterations: 0,
    parked: false,
    opened: false,
    epochId: 0,
    screeningId: 0,
    boundId: 0,
    sweep: 0,
    commandId: 0,
    turnId: 0,
    revision: 0,
    seen: new Array<number>(regionCount).fill(0),
    changeMw: 0,
    infeasible: false,
  };
}

export const isAlone = ({ seams }: Terms): boolean => seams.parties.length === 1;

/** Whether the command is one that the region has yet to carry out. */
export const isPending = (command: Command, own: Publication): boolean =>
  'id' in command && command.id !== own.commandId;

export const owesAnswer = (orders: Orders, own: Publication): boolean =>
  own.screeningId < orders.screeningId || own.boundId < orders.boundId;

/** A region's weight in its neighbours' eyes, half by capacity and half by count. */
export const influence = ({ shares }: System, region: number): number => shares[region] + 1 / shares.length;

/** Whether a region has reason to solve. The region asks on each message, and the coordinator of one that is parked. */
export function shouldSolve(
  { terms, system, orders, epoch, board }: { terms: Terms; system: System; orders: Orders; epoch: Epoch; board: Board },
  region: number,
  own: Publication,
): boolean {
  if (takesTurns(orders.stage)) {
    const command = orders.commands[region];
    const isRecalled = command.kind === 'recall' && isPending(command, own);
    return isRecalled || (orders.turn?.region === region && orders.turn.id !== own.turnId);
  }
  const isPaper = isPaperStage(orders.stage);
  if (isPaper && own.iterations >= mostIterationsBy(orders.stage, terms.settings)) return false;
  if (own.sweep < orders.sweep) return true;
  if (terms.settings.mode !== 'async') return false;
  const hasNews = (other: number) => (board[other]?.revision ?? 0) > own.seen[other];
  // The paper's regions wait for nobody. Only one that has converged, and has heard nothing since, has nothing to do.
  if (isPaper) return !own.local?.hasConverged || epoch.neighbours[region].some(hasNews);
  if (own.epochId === epoch.id && own.epochIterations >= TUNING.mostEpochIterations) return false;
  let [all, fresh] = [0, 0];
  for (const other of epoch.neighbours[region]) {
    all += influence(system, other);
    if (hasNews(other)) fresh += influence(system, other);
  }
  return fresh > 0 && fresh >= TUNING.newsShare * all;
}

/** A region's latest contribution in this epoch. */
export function contributionIn(epoch: Epoch, region: number, publication: Publication | undefined): Contribution {
  const published = publication?.epochId === epoch.id ? publication.contribution : undefined;
  const fits =
    published?.mw.length === epoch.constraints.length && published.interceptMw.length === epoch.constraints.length;
  return fits ? published : epoch.seeds[region];
}

/** What a region that iterates in sync mode keeps of its last publication. */
export const beforeBarrier = (own: Publication, orders: Orders): Publication['before'] => ({
  ordersVersion: orders.version,
  contribution: own.epochId === orders.epochId ? own.contribution : undefined,
  spareMw: own.spareMw,
});

/** A neighbour's values at the last barrier, even if it has iterated since. In async mode they are its latest. */
export function atBarrier(publication: Publication | undefined, orders: Orders): Publication | undefined {
  if (publication?.before?.ordersVersion !== orders.version) return publication;
  return { ...publication, contribution: publication.before.contribution, spareMw: publication.before.spareMw };
}
