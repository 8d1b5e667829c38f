import { loadCase, loadPartition } from '../cli/study.ts';
import { DEFAULT_SETTINGS } from '../shared/grid/default-settings.ts';
import { windowOf } from '../shared/grid/window.ts';
import { highsLoader } from '../shared/model/highs.ts';
import { buildProblem } from '../shared/operations/problem.ts';
import { replay } from '../shared/study/replay.ts';
import { casePath, regionsPath } from './data.ts';

const HOP_MS = 30;

/** Solves a case on a simulated clock, with a core per region and measured solve times. Contingencies are off. */
export async function replayCase(name: string, changes: { regions?: number; steps?: number } = {}) {
  const whole = await loadCase(casePath(name), {});
  const grid = changes.steps ? windowOf(whole, 0, changes.steps) : whole;
  const partition = await loadPartition(grid, changes.regions ?? regionsPath(name));
  const problem = buildProblem(grid, { partition, settings: { ...DEFAULT_SETTINGS, contingencies: 'off' } });
  const startedMs = performance.now();
  const outcome = await replay(problem, { highs: highsLoader(), hopMs: HOP_MS });
  return { ...outcome, grid, oneCoreSeconds: (performance.now() - startedMs) / 1000 };
}
