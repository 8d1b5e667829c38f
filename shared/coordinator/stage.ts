import { TUNING } from '../admm/tuning.ts';
import type { Phase, PriceQuality, StopCause } from '../grid/solution.ts';
import type { Turn } from '../protocol/orders.ts';
import { phaseOf } from '../protocol/stages.ts';

/** A stage in which all regions iterate at once. */
interface Iterating {
  /** The epochs drawn since it began. */
  epochs: number;
  /** While a repair is under way, by step: whether its prices had spiked, and must be brought down after it. */
  spiked?: boolean[];
}

/** The turns of primal recovery so far. */
export interface Recovery {
  /** The regions that have had a turn since the avoidable penalties last halved, and those that have had a closing turn. */
  tried: number[];
  closed: number[];
  avoidableCost: number;
  /** The screenings of the dispatch as it now stands. */
  audits: number;
  /** The turns so far in which a region's losses caught up with the flows. */
  lossTurns?: number;
  /** What closing turns had to shed or spill, in $, and in which steps. */
  forced?: { cost: number; steps: number[] };
}

export interface Ending {
  stoppedBy: StopCause;
  /** The regions that fell silent, and those that found their own rules impossible. */
  silent: number[];
  infeasible: number[];
}

export type TrialTurn = Omit<Turn, 'id'>;

/** Where a run stands, with the data that only that stage needs. */
export type Stage =
  | { name: 'open' }
  | { name: 'alone'; phase: Phase; iterations: number }
  | ({ name: 'sweep' | 'relax' | 'commit' | 'dispatch' } & Iterating)
  /** `notedSolves` are the regions' solves when their progress, or their answers, were last noted. */
  | { name: 'convex'; notedSolves: number }
  | { name: 'non-convex'; notedSolves: number; hasConvexConverged: boolean }
  | ({ name: 'price'; notedSolves: number } & Iterating)
  | { name: 'recover'; turns?: Recovery; priced?: PriceQuality }
  | { name: 'trial'; turns: TrialTurn[] }
  | { name: 'done'; phase: Phase; ending: Ending };

export type IteratingStage = Extract<Stage, Iterating>;

/** What has just happened. */
export type Event =
  | { kind: 'opened'; sweeps: boolean }
  | { kind: 'has one region' }
  | { kind: 'opened for the paper' }
  | { kind: 'convex phase over'; hasConverged: boolean }
  | { kind: 'wave ordered' }
  | { kind: 'all committed' }
  | { kind: 'repaired' }
  | { kind: 'converged' }
  | { kind: 'last pass' }
  | { kind: 'priced'; quality: PriceQuality }
  | { kind: 'mismatch left'; spiked?: boolean[] }
  | { kind: 'round'; relaxes: boolean }
  | { kind: 'trial'; turns: TrialTurn[] }
  | { kind: 'trial promises' }
  | { kind: 'search over' }
  | { kind: 'stopped'; ending: Ending };

/** A pass ends in one of these: with a schedule, or as soon as it cannot beat the best, or need not. */
const PASS_ENDS = ['relax', 'commit', 'dispatch', 'recover', 'trial'];

/** Every transition of a run. It throws for an event that cannot happen in that stage. */
export function nextStage(stage: Stage, event: Event): Stage {
  const from = (names: readonly string[], next: Stage): Stage => {
    if (names.includes(stage.name)) return next;
    throw new Error(`A run in the stage "${stage.name}" cannot meet the event "${event.kind}".`);
  };
  switch (event.kind) {
    case 'opened':
      return from(['open'], { name: event.sweeps ? 'sweep' : 'relax', epochs: 0 });
    case 'has one region':
      return from(['open'], { name: 'alone', phase: 'relax', iterations: 0 });
    case 'opened for the paper':
      return from(['open'], { name: 'convex', notedSolves: 0 });
    case 'convex phase over':
      return from(['convex'], { name: 'non-convex', notedSolves: 0, hasConvexConverged: event.hasConverged });
    case 'wave ordered':
      return from(['relax', 'commit'], { name: 'commit', epochs: 0 });
    case 'all committed':
      return from(['sweep', 'relax', 'commit', 'non-convex'], { name: 'dispatch', epochs: 0 });
    case 'repaired':
      return from(['commit', 'dispatch'], { name: stage.name === 'commit' ? 'commit' : 'dispatch', epochs: 0 });
    case 'converged':
      return from(['dispatch'], { name: 'recover' });
    case 'last pass':
      return from(['dispatch'], { name: 'price', epochs: 0, notedSolves: 0 });
    case 'priced':
      return from(['price'], { name: 'recover', priced: event.quality });
    case 'mismatch left':
      return from(['recover'], { name: 'dispatch', epochs: 0, spiked: event.spiked });
    case 'round':
      return from(PASS_ENDS, { name: event.relaxes ? 'relax' : 'dispatch', epochs: 0 });
    case 'trial':
      return from(PASS_ENDS, { name: 'trial', turns: event.turns });
    case 'trial promises':
      return from(['trial'], { name: 'dispatch', epochs: 0 });
    case 'search over':
      return from(PASS_ENDS, { name: 'price', epochs: 0, notedSolves: 0 });
    case 'stopped':
      return stage.name === 'done' ? stage : { name: 'done', phase: shownPhase(stage), ending: event.ending };
  }
}

/** Whether the bundle method sets the prices. */
export const isSteered = (stage: Stage): boolean => stage.name === 'price' && stage.epochs >= TUNING.plainPricingEpochs;

/** A region that is alone goes through the phases by itself, and a run that is over stays in its last. */
export const shownPhase = (stage: Stage): Phase => ('phase' in stage ? stage.phase : phaseOf(stage.name));
