import type { Series } from '../../grid/case.ts';
import type { Component } from './components.ts';
import type { Network } from './network.ts';

/** Stands in for an infinite capacity: more than any grid has. */
const UNLIMITED = 1e7;
const TOLERANCE_MW = 1e-3;

export const bounded = (value: number): number => (Number.isFinite(value) ? value + 0 : Math.sign(value) * UNLIMITED);

/** No share of an infinite capacity is nothing. */
export const shareOf = (share: number, capacity: number): number =>
  share === 0 || capacity === 0 ? 0 : share * capacity;

/** $/MW in each step, with the snapshot's weight. */
export const pricesOf = (component: Component, { snapshots }: Network): Series =>
  component.series('marginal_cost', 0).map((price, t) => price * snapshots.costHours[t]);

/** In the component's own terms, before any `sign`. Its capacity and its range may be infinite. */
export interface Dispatch {
  capacityMw: number;
  minMw: Series;
  maxMw: Series;
  cost: Series;
  /** Of a committable unit: the status that its range or its `p_set` leaves it, or null for either. */
  status: Series<boolean | null>;
}

/** What generators and links share: a range as a share of `p_nom`, which `p_set` may close, and a price. */
export function dispatchOf(component: Component, network: Network): Dispatch {
  const capacityMw = component.capacity('p_nom');
  const isCommittable = component.flag('committable');
  if (isCommittable && capacityMw === Infinity) component.refuse('p_nom', 'a committable unit needs a finite capacity');
  const [minShares, maxShares] = [component.series('p_min_pu', 0), component.series('p_max_pu', 1)];
  const steps = network.fixedPowers(component, 0, 22).map((fixedMw, t) => {
    const [lowMw, highMw] = [shareOf(minShares[t], capacityMw), shareOf(maxShares[t], capacityMw)];
    const isEmpty = lowMw > highMw && minShares[t] > maxShares[t] + 1e-9;
    if (isEmpty && !isCommittable)
      component.refuse('p_min_pu', `${minShares[t]} is above p_max_pu, ${maxShares[t]}`, t);
    if (lowMw === Infinity || highMw === -Infinity) {
      component.refuse('p_nom', 'it is infinite, and so is the least power that p_min_pu and p_max_pu allow', t);
    }
    const free = { minMw: Math.min(lowMw, highMw), maxMw: highMw, status: isEmpty ? false : null };
    if (Number.isNaN(fixedMw)) return free;
    // At 0 MW a unit may be on as well as off.
    if (fixedMw >= lowMw - TOLERANCE_MW && fixedMw <= highMw + TOLERANCE_MW) {
      return { minMw: fixedMw, maxMw: fixedMw, status: fixedMw === 0 ? null : true };
    }
    if (fixedMw === 0 && isCommittable) return { ...free, status: false };
    return component.refuse('p_set', `${fixedMw} is outside the range of p_min_pu and p_max_pu`, t);
  });
  return {
    capacityMw,
    minMw: steps.map(({ minMw }) => minMw),
    maxMw: steps.map(({ maxMw }) => maxMw),
    cost: pricesOf(component, network),
    status: steps.map(({ status }) => status),
  };
}
