import { InputError } from '../../errors.ts';
import type { Series } from '../../grid/case.ts';
import type { Component } from './components.ts';
import type { Network } from './network.ts';

/** Stands in for an infinite capacity: more than any grid has. */
export const UNLIMITED = 1e7;

export interface Dispatch {
  capacityMw: number;
  minMw: Series;
  maxMw: Series;
  /** $/MW in each step, with the snapshot's weight. */
  cost: Series;
  /** NaN where the dispatch is free. */
  fixedMw: Series;
}

/** What generators and links share: a range as a share of `p_nom`, which `p_set` may close, and a price. */
export function dispatchOf(component: Component, network: Network): Dispatch {
  const nominalMw = component.capacity('p_nom');
  const capacityMw = Number.isFinite(nominalMw) ? nominalMw : UNLIMITED;
  const [minShares, maxShares] = [component.series('p_min_pu', 0), component.series('p_max_pu', 1)];
  const fixedMw = network.setPoints(component, 'p_set');
  // A committable unit may stay off where it has no range.
  const empty = component.flag('committable') ? -1 : minShares.findIndex((share, t) => share > maxShares[t] + 1e-9);
  component.within('p_min_pu', () => {
    if (empty >= 0)
      throw new InputError(`snapshot ${empty + 1}: ${minShares[empty]} is above p_max_pu, ${maxShares[empty]}`);
  });
  component.within('p_set', () => {
    const fits = (mw: number, t: number) =>
      mw >= minShares[t] * capacityMw - 1e-3 && mw <= maxShares[t] * capacityMw + 1e-3;
    const t = fixedMw.findIndex(
      (mw, t) => !Number.isNaN(mw) && !fits(mw, t) && !(mw === 0 && component.flag('committable')),
    );
    if (t >= 0) throw new InputError(`snapshot ${t + 1}: ${fixedMw[t]} is outside the range of p_min_pu and p_max_pu`);
  });
  component.requireDefaults('A limit on energy', { e_sum_min: -Infinity, e_sum_max: Infinity });
  if (component.flag('maintainable')) component.lacks('Maintenance scheduling');
  const bound = (shares: Series) =>
    shares.map((share, t) => (Number.isNaN(fixedMw[t]) ? share * capacityMw : fixedMw[t]));
  const cost = component.series('marginal_cost', 0).map((price, t) => price * network.snapshots.costHours[t]);
  const [minMw, maxMw] = [bound(minShares), bound(maxShares)];
  return {
    capacityMw,
    minMw: empty < 0 && !component.flag('committable') ? minMw.map((mw, t) => Math.min(mw, maxMw[t])) : minMw,
    maxMw,
    cost,
    fixedMw,
  };
}
