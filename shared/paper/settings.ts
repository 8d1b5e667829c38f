/** Algorithm 1 of Ramanan, Yildirim, Chow and Gebraeel, as written. `docs/method.md` says what the paper leaves open. */
import type { Settings } from '../grid/solution.ts';
import type { StageName } from '../protocol/stages.ts';
import type { System } from '../protocol/terms.ts';

const DEFAULTS = {
  /** The paper's own thresholds, taken as MW. */
  alpha: 5,
  beta: 10,
  maxIterations: 1000,
  /** The paper gives no ρ. This is a multiple of the one from which our own method starts. */
  rhoFactor: 10,
};

export const isPaperStage = (stage: StageName): boolean => stage === 'convex' || stage === 'non-convex';

export function paperSettings(settings: Settings, { weight }: System) {
  const { alpha = DEFAULTS.alpha, beta = DEFAULTS.beta, maxIterations = DEFAULTS.maxIterations } = settings;
  return { alpha, beta, maxIterations, rho: settings.rho ?? DEFAULTS.rhoFactor / weight };
}

/** A region's iterations by the end of that phase, at most. The convex one leaves half of them to the other. */
export const mostIterationsBy = (stage: StageName, { maxIterations = DEFAULTS.maxIterations }: Settings): number =>
  stage === 'convex' ? Math.floor(maxIterations / 2) : maxIterations;
