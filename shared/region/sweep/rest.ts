import { capacityByBus } from '../../model/aggregates.ts';
import { pointCount, type RegionCase } from '../../model/region.ts';
import { RegionProgram } from '../../model/region-program.ts';
import { fullScope } from '../../model/scope.ts';
import { elementsOf, listsOf, RESOURCES } from '../../resources/list.ts';
import type { MoveInput } from '../move.ts';
import { type ProximalStep, proximalStep } from '../proximal.ts';

/** The rest of a region: what no merit order can dispatch, such as stores and DC lines. `shares` are its part of each bus's capacity. */
interface Rest {
  region: RegionCase;
  shares: number[];
}

const rests = new WeakMap<RegionCase, Rest | undefined>();

function restOf(own: RegionCase): Rest | undefined {
  if (rests.has(own)) return rests.get(own);
  const noLoad = own.balancePenalty.map(() => 0);
  const region: RegionCase = {
    ...own,
    ...listsOf((resource) =>
      resource.list === 'thermal' || resource.freeOutput ? [] : [...elementsOf(own, resource)],
    ),
    buses: own.buses.map((bus) => ({ ...bus, loadMw: noLoad })),
    holderCount: 0,
    bottlenecks: [],
  };
  const wholeMw = capacityByBus(own);
  const shares = capacityByBus(region).map((mw, bus) => mw / wholeMw[bus] || 0);
  rests.set(
    own,
    RESOURCES.some((resource) => elementsOf(region, resource).length > 0) ? { region, shares } : undefined,
  );
  return rests.get(own);
}

/** Equation (2) for the rest alone, as a small linear program, with the weights that it has taken. Undefined if there is none. */
export function dispatchRest(
  { system, territory: { own }, state, solver }: MoveInput,
  prices: Float64Array,
  pricesBefore: Float64Array,
): (ProximalStep & { fromMw: Float64Array; weights: Float32Array }) | undefined {
  const rest = restOf(own);
  if (!rest) return undefined;
  const count = pointCount(own);
  const weights = state.weights.map((weight, i) => weight * (rest.shares[i % count] ?? 0));
  const buses = rest.shares.flatMap((share, bus) => (share > 0 ? [[bus]] : []));
  const scope = fullScope(rest.region);
  const region = new RegionProgram(rest.region, { ...scope, relief: scope.relief.fill(0) });
  const from = {
    ...(state.sweep?.rest ?? { pointMw: new Float64Array(prices.length), marginalCosts: pricesBefore }),
    prices: pricesBefore,
  };
  const step = proximalStep(
    {
      region,
      keyCount: region.keyCount,
      read: ({ values }) => ({ dispatch: region.read(values), ownPrices: new Float64Array() }),
    },
    from,
    prices,
    { groups: own.balancePenalty.map(() => buses), weights, priceScale: system.priceScale },
    solver,
  );
  return step && { ...step, fromMw: from.pointMw, weights };
}
