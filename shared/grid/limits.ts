import type { Line } from './case.ts';

export type LineLimits = Pick<Line, 'susceptance' | 'phaseShiftRad' | 'normalLimitMw' | 'angleRangeRad' | 'tripped'>;

/** The least and the most that may flow from source to target in the intact grid. The range need not hold 0. */
export function intactLimitsMw(line: LineLimits, step: number): [lowMw: number, highMw: number] {
  const limitMw = line.normalLimitMw[step];
  if (!line.angleRangeRad || line.susceptance === 0 || line.tripped?.[step]) return [-limitMw, limitMw];
  const [a, b] = line.angleRangeRad.map((angleRad) => line.susceptance * (angleRad - line.phaseShiftRad));
  return [Math.max(-limitMw, Math.min(a, b)), Math.min(limitMw, Math.max(a, b))];
}
