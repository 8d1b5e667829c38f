/** A heat rate with a fuel price: another way to give a cost curve. */
import { InputError } from '../../errors.ts';
import type { Horizon } from '../../formats/ucjl/horizon.ts';
import { type Fields, maybe, orAbsent, series } from '../../formats/ucjl/schema.ts';
import { finite, listOf, numberWhere } from '../../formats/values.ts';
import type { Series } from '../../grid/case.ts';

/** No plant is as poor as 1,000 MMBtu/MWh, and none as good as 1,000 Btu/kWh. */
export const heatRateValue = numberWhere(
  'a heat rate in MMBtu/MWh, such as 9.5 for 9,500 Btu/kWh',
  (rate) => rate >= 0 && rate < 1000,
);

const readRates = listOf(heatRateValue, 'point');

export const HEAT_RATE_KEYS = {
  heatRates: maybe('Heat rate (MMBtu/MWh)', (value) => readRates(typeof value === 'number' ? [value] : value), {
    own: true,
    note: 'In the place of the costs: the average at each point, or one for all.',
  }),
  fuelPrice: orAbsent(series('Fuel price ($/MMBtu)', finite, { own: true, note: 'With a heat rate.' }), 'none'),
  variableCost: orAbsent(series('Variable cost ($/MWh)', finite, { own: true, note: 'On top of the fuel.' }), '0'),
};

type Point = number | Series;

/** The cost of a step at each point of the curve: as given, or from the heat rates. */
export function costPoints(
  {
    curveMw,
    curveCost,
    heatRates,
    fuelPrice,
    variableCost,
  }: Fields<typeof HEAT_RATE_KEYS> & { curveMw: Point[]; curveCost?: Point[] },
  horizon: Horizon,
): Point[] {
  const [rateKey, priceKey] = [HEAT_RATE_KEYS.heatRates.name, HEAT_RATE_KEYS.fuelPrice.name];
  if (curveCost) {
    if (!(heatRates ?? fuelPrice ?? variableCost)) return curveCost;
    throw new InputError('give "Production cost curve ($)", or a heat rate with its prices, and not both');
  }
  if (!heatRates && !fuelPrice)
    throw new InputError(`"Production cost curve ($)": it is missing; give it, or "${rateKey}" with "${priceKey}"`);
  if (!heatRates || !fuelPrice) throw new InputError(`"${heatRates ? priceKey : rateKey}": it is missing`);
  if (heatRates.length !== 1 && heatRates.length !== curveMw.length)
    throw new InputError(`"${rateKey}" has ${heatRates.length} points, but the curve has ${curveMw.length}`);
  horizon.spend(curveMw.length);
  return curveMw.map((mw, point) =>
    fuelPrice.map((price, t) => {
      const perMwh = (heatRates[point] ?? heatRates[0]) * price + (variableCost?.[t] ?? 0);
      return ((typeof mw === 'number' ? mw : mw[t]) * perMwh * horizon.stepMinutes) / 60;
    }),
  );
}
