import { sum } from '../admm/vectors.ts';
import { dispatchFrom } from '../model/assembly.ts';
import type { Dispatch } from '../model/region.ts';
import { blankPublication } from '../protocol/readiness.ts';
import type { Context } from './context.ts';
import { coarseCapacityMw } from './opening.ts';
import type { RegionState } from './state.ts';

export function blankState(regionCount: number): RegionState {
  const none = new Float64Array();
  return {
    publication: blankPublication(regionCount),
    iterate: { pointMw: none, prices: none, marginalCosts: none },
    epochId: 0,
    weights: new Float32Array(),
    proposed: [],
    aliases: { flows: [], elements: [] },
    spells: none,
    history: none,
    communicationMs: 0,
  };
}

export const warmDispatch = ({ territory: { party, own, warm } }: Context): Dispatch | undefined =>
  warm && dispatchFrom(party.grid, [...own.buses.keys()], own, warm.schedule);

/** Cold, every bus runs at the system's load factor. Warm, the last run says better. The first epoch brings the prices. */
export function atStart(context: Context, state: RegionState): RegionState {
  const guess = warmDispatch(context);
  const pointMw = guess?.pointMw ?? proRata(context);
  const prices = new Float64Array(pointMw.length);
  return {
    ...state,
    iterate: { pointMw, prices, marginalCosts: prices },
    weights: context.nominalWeights,
    current: guess && { id: 0, dispatch: guess, ownPrices: new Float64Array() },
  };
}

function proRata({ terms, system, territory }: Context): Float64Array {
  const { own, party, region, terminals } = territory;
  const capacityMw = coarseCapacityMw(territory);
  const share = system.shares[region];
  const ownMw = sum(capacityMw) || 1;
  const pointMw = new Float64Array(own.steps * terminals.pointCount);
  for (let t = 0; t < own.steps; t++) {
    const first = t * terminals.pointCount;
    for (const [bus, { loadMw }] of own.buses.entries()) {
      pointMw[first + bus] = (system.loadMw[t] * share * capacityMw[bus]) / ownMw - loadMw[t];
    }
    for (const [k, reserve] of party.pooled.entries()) {
      pointMw[first + own.buses.length + reserve] = share * terms.seams.reserves[k].amountMw[t];
    }
  }
  return pointMw;
}
