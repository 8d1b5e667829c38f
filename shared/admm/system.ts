import type { Line } from '../grid/case.ts';
import { likelihoodAt, scenarioCount } from '../grid/scenarios.ts';
import type { Opening, System, Terms } from '../protocol/terms.ts';
import { sizeOfRun } from './size.ts';
import { TUNING } from './tuning.ts';
import { quantile, sum, sumOf } from './vectors.ts';

export const isLimited = (line: Line): boolean =>
  !!line.angleRangeRad || line.normalLimitMw.some(Number.isFinite) || line.emergencyLimitMw.some(Number.isFinite);

/** The scales of a run, from the regions' rounded totals. */
export function systemOf({ seams, settings }: Terms, openings: Opening[]): System {
  const loadMw = sumOf(openings.map((opening) => opening.loadMw));
  const capacityMw = sum(openings.map((opening) => opening.capacityMw));
  const meanLoadMw = Math.max(sum(loadMw.map(Math.abs)) / seams.steps, 0.05 * capacityMw) || 1;
  const scales = openings.map((opening) => ({ value: opening.priceScale, weight: opening.capacityMw }));
  const priceScale = quantile(scales, 0.5) || (0.01 * sum(seams.balancePenalty)) / seams.steps || 1;
  return {
    openings,
    loadMw,
    meanLoadMw,
    priceScale,
    ...(seams.scenarios && { likelihoods: loadMw.map((_, t) => likelihoodAt(seams, t)) }),
    weight: settings.rho ? scenarioCount(seams) / settings.rho : (TUNING.elasticity * meanLoadMw) / priceScale,
    shares: openings.map((opening) => (capacityMw > 0 ? opening.capacityMw / capacityMw : 1 / openings.length)),
    hasLimits: seams.ties.some(isLimited) || openings.some((opening) => opening.hasLimits),
    size: sizeOfRun(openings),
  };
}

export const likelihoodOf = ({ likelihoods }: System, step: number): number => likelihoods?.[step] ?? 1;

/** The typical price of one step. */
export const priceScaleAt = (system: System, step: number): number => system.priceScale * likelihoodOf(system, step);

/** The load's worth at a typical price, against which costs are large or small. */
export const costScaleOf = ({ priceScale, meanLoadMw, loadMw }: System): number =>
  priceScale * meanLoadMw * loadMw.length;
