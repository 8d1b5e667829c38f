import { TUNING } from '../admm/tuning.ts';
import { clamp, sum } from '../admm/vectors.ts';
import { lossyFlowPoint } from '../model/region.ts';
import type { ScreeningRequest } from '../protocol/screening.ts';
import type { System } from '../protocol/terms.ts';
import { coarseCapacityMw } from './opening.ts';
import type { RegionState } from './state.ts';
import type { Territory } from './territory.ts';

/** By step and point: the MW that it is expected to move per $/MW, before any evidence. */
export function nominalWeights(territory: Territory, { weight, shares, likelihoods }: System): Float32Array {
  const { own, region, terminals } = territory;
  const capacityMw = coarseCapacityMw(territory);
  const ownMw = sum(capacityMw) || 1;
  const idle = TUNING.idleWeight / shares.length / capacityMw.length;
  const buses = capacityMw.map((mw) => weight * ((shares[region] * mw) / ownMw + idle));
  const step = new Float32Array(terminals.pointCount).fill(weight / shares.length);
  step.set(buses);
  step.fill(TUNING.reserveWeight * sum(buses), buses.length, lossyFlowPoint(own, 0));
  step.fill(TUNING.lossyFlowWeight * weight, lossyFlowPoint(own, 0), lossyFlowPoint(own, own.losses.length));
  const weights = new Float32Array(step.length * own.steps);
  for (let t = 0; t < own.steps; t++)
    weights.set(likelihoods ? step.map((even) => even / likelihoods[t]) : step, t * step.length);
  return weights;
}

/**
 * A point that moved further than its weight expected gains, and one that stayed put while its marginal cost changed
 * loses. So the penalty learns which units are at the margin.
 */
export function adaptedWeights(
  { weights, travel }: RegionState,
  nominal: Float32Array,
  adaptation: ScreeningRequest['adaptation'],
): Float32Array {
  if (!travel || adaptation === 'none') return weights;
  const { movedMw, expectedMw } = travel;
  const { weightGain, mostWeight } = TUNING;
  const mostChange = adaptation === 'quick' ? TUNING.pricingWeightChange : TUNING.mostWeightChange;
  const leastChange = adaptation === 'rising' ? 1 : 1 / mostChange;
  const leastWeight =
    adaptation === 'floored'
      ? TUNING.leastSweptWeight
      : adaptation === 'rising'
        ? TUNING.leastSteeredWeight
        : TUNING.leastWeight;
  const adapted = new Float32Array(weights.length);
  for (let i = 0; i < weights.length; i++) {
    const floorMw = 0.01 * (movedMw[i] + expectedMw[i]) + 1e-9;
    const ratio = (movedMw[i] + floorMw) / (expectedMw[i] + floorMw);
    const factor = clamp(ratio ** weightGain, leastChange, mostChange);
    adapted[i] = clamp(weights[i] * factor, leastWeight * nominal[i], mostWeight * nominal[i]);
  }
  return adapted;
}
