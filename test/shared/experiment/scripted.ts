import { DEFAULT_SETTINGS } from '../../../shared/grid/default-settings.ts';

export const problem = {
  partition: [{ name: 'north' }, { name: 'south' }],
  settings: { ...DEFAULT_SETTINGS, slowHalfSeconds: 0.2 },
};

/** Stands in for the engine, with times and costs that follow from the mode and the seed. */
export function scriptedSolver(onSolve = () => {}) {
  return async ({ settings }) => {
    onSolve(settings);
    const isAsync = settings.mode === 'async';
    const seconds = isAsync ? settings.seed : 5;
    const region = {
      iterations: 10,
      computeSeconds: seconds / 2,
      communicationSeconds: seconds / 4,
      idleSeconds: seconds / 4,
    };
    const cost = 1000 + (isAsync ? settings.seed : 0);
    const asynchrony = isAsync ? 0.5 : 1;
    return {
      summary: { status: 'converged', seconds, cost, gap: 0.01, asynchrony, regions: [region, region], warnings: [] },
    };
  };
}
