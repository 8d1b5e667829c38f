import type { Settings } from './solution.ts';

export const DEFAULT_SETTINGS: Settings = {
  mode: 'async',
  coupling: 'shared',
  contingencies: 'on',
  gap: 0.0004,
  timeLimitSeconds: 600,
  seed: 1,
  slowHalfSeconds: 0,
};
