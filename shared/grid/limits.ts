import type { Line } from './case.ts';

type Angles = Pick<Line, 'susceptance' | 'phaseShiftRad' | 'angleRangeRad'>;
export type LineLimits = Angles & Pick<Line, 'normalLimitMw' | 'tripped'>;

/** The flows that a line's angle limits allow. */
export function angleLimitsMw({ susceptance, phaseShiftRad, angleRangeRad }: Angles): [lowMw: number, highMw: number] {
  if (!angleRangeRad || susceptance === 0) return [-Infinity, Infinity];
  const [a, b] = angleRangeRad.map((angleRad) => susceptance * (angleRad - phaseShiftRad));
  return [Math.min(a, b), Math.max(a, b)];
}

/** The least and the most that may flow from source to target in the intact grid. The range need not hold 0. */
export function intactLimitsMw(line: LineLimits, step: number): [lowMw: number, highMw: number] {
  const limitMw = line.normalLimitMw[step];
  if (!line.angleRangeRad || line.tripped?.[step]) return [-limitMw, limitMw];
  const rated = (mw: number) => Math.min(Math.max(mw, -limitMw), limitMw);
  const [lowMw, highMw] = angleLimitsMw(line);
  return [rated(lowMw), rated(highMw)];
}
