/** What a thermal unit offers of each reserve product. */
import type { CostCurve, Series } from '../../grid/case.ts';
import { productionCost } from '../../resources/thermal/earnings.ts';
import type { RecordOf } from '../records.ts';
import { compact } from '../ucjl/schema.ts';
import { finite, flag, limit, name, nonNegative, optional } from '../values.ts';
import type { ModelData } from './model-data.ts';
import { PRODUCTS, type ProductName } from './products.ts';
import type { Reserves } from './reserves.ts';

export const offerShape = (data: ModelData) => ({
  area: optional(name),
  zone: optional(name),
  agc_capable: optional(flag, false),
  ramp_agc: data.series(limit, Infinity),
  p_min_agc: optional(data.series(finite)),
  p_max_agc: optional(data.series(finite)),
  agc_fixed_cost: data.series(nonNegative, 0),
  agc_marginal_cost: data.series(nonNegative, 0),
  fixed_regulation: data.series(optional(flag, null)),
  spinning_capacity: data.series(limit, Infinity),
  spinning_cost: data.series(nonNegative, 0),
  fast_start: optional(flag, false),
  non_spinning_capacity: data.series(nonNegative, 0),
  non_spinning_cost: data.series(nonNegative, 0),
  supplemental_start: optional(flag, false),
  supplemental_spinning_capacity: data.series(limit, Infinity),
  supplemental_non_spinning_capacity: data.series(nonNegative, 0),
  supplemental_cost: data.series(nonNegative, 0),
});

type Offer = RecordOf<ReturnType<typeof offerShape>> &
  Record<'ramp_up_60min' | 'ramp_down_60min', number> &
  Record<'p_min' | 'p_max', Series>;

const regulates = (unit: Offer, reserves: Reserves) => unit.agc_capable && reserves.has('regulation up');

const rangeMw = ({ p_min, p_max, p_min_agc = p_min, p_max_agc = p_max }: Offer) => [p_min_agc, p_max_agc];

export function offerKeys(unit: Offer, unitName: string, reserves: Reserves, { stepHours, warnings }: ModelData) {
  const [costs, limits] = [new Map<string, unknown>(), new Map<string, unknown>()];
  const offer = (product: ProductName, cost: Series, limitMw: (t: number) => number, whileOn = false) => {
    if (!reserves.has(product)) return;
    const reserve = reserves.heldBy(product, unit, whileOn);
    costs.set(reserve, compact(cost.map((hourly) => hourly * stepHours)));
    limits.set(reserve, compact(cost.map((_, t) => limitMw(t))));
  };
  const rampMw = (
    product: 'regulation up' | 'regulation down' | 'spinning' | 'flexible ramp up' | 'flexible ramp down',
  ) => ((product.endsWith('down') ? unit.ramp_down_60min : unit.ramp_up_60min) * PRODUCTS[product].minutes) / 60;
  // Egret's capacity for a product also bounds all that stand in for it.
  const slowMw = (t: number) => (reserves.has('supplemental') ? unit.supplemental_spinning_capacity[t] : Infinity);
  const quickMw = (t: number) => Math.min(reserves.has('spinning') ? unit.spinning_capacity[t] : Infinity, slowMw(t));
  const startsSlowly = unit.supplemental_start && reserves.has('supplemental');
  const standbyMw = (t: number) =>
    startsSlowly ? unit.supplemental_non_spinning_capacity[t] : unit.non_spinning_capacity[t];
  const [lowMw, highMw] = rangeMw(unit);
  for (const product of regulates(unit, reserves) ? (['regulation up', 'regulation down'] as const) : []) {
    offer(product, unit.agc_marginal_cost, (t) => {
      const mw = Math.min(PRODUCTS[product].minutes * unit.ramp_agc[t], (highMw[t] - lowMw[t]) / 2, rampMw(product));
      return unit.fixed_regulation[t] === false
        ? 0
        : Math.max(Math.min(mw, product === 'regulation up' ? quickMw(t) : mw), 0);
    });
  }
  offer('spinning', unit.spinning_cost, (t) => Math.min(quickMw(t), rampMw('spinning')));
  if (unit.fast_start)
    offer('non-spinning', unit.non_spinning_cost, (t) => Math.min(unit.non_spinning_capacity[t], standbyMw(t)));
  if (startsSlowly) offer('supplemental', unit.supplemental_cost, standbyMw);
  offer('supplemental', unit.supplemental_cost, slowMw, true);
  for (const product of ['flexible ramp up', 'flexible ramp down'] as const)
    offer(
      product,
      unit.p_min.map(() => 0),
      () => rampMw(product),
    );
  const sharesQuick = regulates(unit, reserves) && reserves.has('spinning');
  const binds = (t: number) =>
    (sharesQuick && quickMw(t) < rampMw('spinning')) ||
    (reserves.has('spinning') && slowMw(t) < unit.ramp_up_60min / 2);
  if (unit.p_min.some((_, t) => binds(t)))
    warnings.add(
      'Unlike in Egret, a capacity for reserve bounds each product that stands in for it, and not their sum',
      unitName,
    );
  const holdsWhileOff = startsSlowly || (unit.fast_start && reserves.has('non-spinning'));
  return {
    'Reserve eligibility': [...(reserves.section.has('reserve') ? ['reserve'] : []), ...costs.keys()],
    'Non-spinning reserve capacity (MW)': holdsWhileOff ? Math.max(...unit.p_min.map((_, t) => standbyMw(t))) : 0,
    'Reserve cost ($/MW)': costs,
    'Reserve limit (MW)': limits,
    ...(regulates(unit, reserves) && {
      'Regulation minimum (MW)': unit.p_min_agc && compact(lowMw),
      'Regulation maximum (MW)': unit.p_max_agc && compact(highMw),
      'Regulation cost ($)': compact(
        unit.agc_fixed_cost.map((cost, t) => (unit.fixed_regulation[t] ? 0 : cost * stepHours)),
      ),
    }),
  };
}

/** Where it must regulate, a unit is on, keeps to its range under control, and pays that cost. */
export function withFixedRegulation(unit: Offer, curves: CostCurve[], reserves: Reserves, { stepHours }: ModelData) {
  const [lowMw, highMw] = rangeMw(unit);
  const isFixed = unit.fixed_regulation.map((fixed) => fixed === true && regulates(unit, reserves));
  const narrowed = curves.map((curve, t) => {
    if (!isFixed[t]) return curve;
    const mw = [...new Set(curve.mw.map((point) => Math.min(Math.max(point, lowMw[t]), highMw[t])))];
    return { mw, cost: mw.map((point) => productionCost(curve, point) + unit.agc_fixed_cost[t] * stepHours) };
  });
  return { curves: narrowed, mustRun: compact(isFixed) };
}
