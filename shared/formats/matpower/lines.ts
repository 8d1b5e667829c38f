import { lossKeys } from '../loss-curves.ts';
import { RADIANS_PER_DEGREE } from '../native-keys.ts';
import type { Branch } from './tables.ts';

/** A branch as a native line. Its susceptance is in MW per radian, so that the phase shift keeps its meaning. */
export function lineKeys(branch: Branch, baseMva: number, overflowPenalty: number, withLosses = false) {
  const susceptance = baseMva / (branch.reactance * branch.tap);
  return {
    'Source bus': branch.from,
    'Target bus': branch.to,
    'Susceptance (S)': susceptance,
    'Phase shift (deg)': branch.shiftDeg,
    'Normal flow limit (MW)': branch.normalMw,
    ...angleKeys(branch, susceptance),
    'Emergency flow limit (MW)': branch.emergencyMw,
    'Flow limit penalty ($/MW)': overflowPenalty,
    ...(withLosses && lossKeys(branch.resistance() / baseMva, susceptance, branch.normalMw)),
  };
}

/** The limits on the angle difference that are tighter than the rating. Both at 0, or one at a full turn, are none. */
function angleKeys({ normalMw, shiftDeg, minAngleDeg, maxAngleDeg }: Branch, susceptance: number) {
  if ((minAngleDeg === 0 && maxAngleDeg === 0) || susceptance === 0) return {};
  const ratingDeg = normalMw / Math.abs(susceptance * RADIANS_PER_DEGREE);
  const bindsBelow = minAngleDeg > Math.max(-360, shiftDeg - ratingDeg);
  const bindsAbove = maxAngleDeg < Math.min(360, shiftDeg + ratingDeg);
  return {
    'Minimum angle difference (rad)': bindsBelow ? minAngleDeg * RADIANS_PER_DEGREE : undefined,
    'Maximum angle difference (rad)': bindsAbove ? maxAngleDeg * RADIANS_PER_DEGREE : undefined,
  };
}
