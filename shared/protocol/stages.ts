import type { Phase } from '../grid/solution.ts';

/** The stages of a run, each with the phase that a user is shown for it. `coordinator/stage.ts` has their order. */
const PHASES = {
  open: 'relax',
  alone: 'relax',
  sweep: 'commit',
  relax: 'relax',
  commit: 'commit',
  convex: 'relax',
  'non-convex': 'commit',
  dispatch: 'dispatch',
  price: 'dispatch',
  recover: 'settle',
  trial: 'settle',
  done: 'settle',
} as const satisfies Record<string, Phase>;

export type StageName = keyof typeof PHASES;

export const STAGE_NAMES = Object.keys(PHASES) as StageName[];

export const phaseOf = (stage: StageName): Phase => PHASES[stage];

/** In these stages one region solves at a time, with all the others held. */
export const takesTurns = (stage: StageName): boolean => stage === 'recover' || stage === 'trial';
