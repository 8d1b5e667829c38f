import { blend } from '../../admm/blend.ts';
import type { Ingredient } from '../../admm/least-squares.ts';
import { clamp, sum, sumOf } from '../../admm/vectors.ts';
import type { Constraint } from '../../protocol/epoch.ts';
import type { Answer } from '../ledger.ts';

/** What a mixture is asked of one constraint. */
export interface Demand {
  index: number;
  targetMw: number;
  /** A mismatch counts as its square over this. */
  weight: number;
  /** What it costs to leave a MW below the target, and above it, without that counting. Undefined where it cannot. */
  belowCost?: number;
  aboveCost?: number;
}

/** The limit that a constraint with this price should meet, or with no price is nearer to, and the prices that go with it. */
export function sideOf({ lowerMw, upperMw, marginMw, priceCap }: Constraint, price: number, totalMw: number) {
  const isLower = price === 0 ? totalMw - lowerMw < upperMw - totalMw : price > 0;
  const isEquality = lowerMw === upperMw;
  const [leastMw, mostMw] = [lowerMw + marginMw, upperMw - marginMw];
  return {
    targetMw: isEquality && price === 0 ? clamp(totalMw, leastMw, mostMw) : isLower ? leastMw : mostMw,
    leastPrice: isLower && !isEquality ? 0 : -priceCap,
    mostPrice: isLower || isEquality ? priceCap : 0,
  };
}

/** Whether every blend of these answers keeps the constraint. */
export function alwaysHolds(groups: readonly Answer[][], { lowerMw, upperMw }: Constraint, index: number): boolean {
  let [leastMw, mostMw] = [0, 0];
  for (const answers of groups) {
    leastMw += Math.min(...answers.map(({ mw }) => mw[index]));
    mostMw += Math.max(...answers.map(({ mw }) => mw[index]));
  }
  return leastMw >= lowerMw && mostMw <= upperMw;
}

export const latestOf = (answers: readonly Answer[]): Answer => answers[answers.length - 1];

export const latestTotalMw = (groups: readonly Answer[][]): Float64Array =>
  sumOf(groups.map((answers) => latestOf(answers).mw));

/**
 * Blends each group's answers so that their cost plus the squares of the mismatches is least. Returns each answer's share,
 * and by demand the MW by which the blend falls short of its target, beyond what it is allowed to leave.
 */
export function mixture(
  groups: readonly Answer[][],
  demands: readonly Demand[],
  costOf: (answer: Answer) => number,
): { shares: number[][]; shortMw: Float64Array } {
  const scales = Float64Array.from(demands, ({ weight }) => weight ** -0.5);
  const totalMw = latestTotalMw(groups);
  const target = scales.map((scale, d) => scale * (demands[d].targetMw - totalMw[demands[d].index]));
  // Each is taken from its group's latest answer, since the differences are many times smaller than the figures.
  const byGroup = groups.map((answers, group) => {
    const latest = latestOf(answers);
    const shareSum = sum(answers.map(({ share = 0 }) => share));
    return answers.map(
      (answer): Ingredient => ({
        vector: scales.map((scale, d) => scale * (answer.mw[demands[d].index] - latest.mw[demands[d].index])),
        cost: costOf(answer) - costOf(latest),
        group,
        share: shareSum > 0 ? (answer.share ?? 0) / shareSum : Number(answer === latest),
      }),
    );
  });
  const least = scales.map((scale, d) => -(demands[d].aboveCost ?? Infinity) / scale);
  const most = scales.map((scale, d) => (demands[d].belowCost ?? Infinity) / scale);
  const left = blend(byGroup.flat(), target, least, most);
  return {
    shares: byGroup.map((ingredients) => ingredients.map(({ share }) => share)),
    shortMw: left.map((entry, d) => entry / scales[d]),
  };
}
