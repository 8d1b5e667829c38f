/** The rows of the reserves that cover the loss of a unit. */
import { productsOf, withHeld } from '../resources/offers.ts';
import type { Site } from '../resources/resource.ts';
import { maxMw } from '../resources/thermal/rules.ts';
import { addForm, type Form, ZERO } from './program.ts';
import { type Cover, type Dispatch, lossPoint, pointCount, type RegionCase } from './region.ts';

/** The most that any of its units could take with it. */
export const greatestLossMw = ({ thermal }: RegionCase, t: number): number =>
  thermal.reduce((most, unit) => Math.max(most, maxMw(unit, t), unit.nonSpinningMw), 0);

/** The regions together can pay for any shortfall, since each can for its own loss. A hard reserve has none. */
export const greatestShortfallMw = (region: RegionCase, { amountMw, shortfallPenalty }: Cover, t: number): number =>
  shortfallPenalty[t] === Infinity ? 0 : Math.max(amountMw[t], greatestLossMw(region, t));

/** The place, among the `Shadows`, of the row that holds a cover's largest loss above that of one unit. */
export const lossShadow = (
  { energyLimits, thermal, steps }: RegionCase,
  cover: number,
  unit: number,
  t: number,
): number => (energyLimits.length + cover * thermal.length + unit) * steps + t;

export function addCovers(region: RegionCase, site: Site, points: Form[]): void {
  const { program } = site;
  region.covers.forEach((cover, c) => {
    for (let t = 0; t < region.steps; t++) {
      const key = site.takeKeys(2 + region.thermal.length);
      const point = t * pointCount(region) + lossPoint(region, c);
      const mostMw = greatestShortfallMw(region, cover, t);
      points[point].push(program.variable(key, 0, 0, greatestLossMw(region, t)), 1);
      points[point + 1].push(mostMw > 0 ? program.variable(key + 1, cover.shortfallPenalty[t], 0, mostMw) : ZERO, 1);
      region.thermal.forEach((unit, g) => {
        const { outputMw, reserveMw = [] } = site.units.get(unit.name) ?? { outputMw: () => [] };
        const lostMw = withHeld(outputMw(t), reserveMw[t], productsOf(unit, region.products), ({ countsToward }) =>
          Number(countsToward.includes(cover.reserve)),
        );
        const row = program.row(key + 2 + g, addForm(points[point].slice(), lostMw, -1), 0, Infinity, true);
        site.shadow(row, lossShadow(region, c, g, t));
      });
    }
  });
}

/** A program need only keep its largest loss high enough. This sets each to the true one. */
export function setLargestLosses(region: RegionCase, { thermalMw, reserveMw, pointMw }: Dispatch): void {
  const { steps, thermal, products } = region;
  region.covers.forEach(({ reserve }, c) => {
    const counted = thermal.map(({ reserves }) => reserves.filter((k) => products[k].countsToward.includes(reserve)));
    for (let t = 0; t < steps; t++) {
      const lostMw = (own: number[], g: number) =>
        own.reduce((mw, k) => mw + reserveMw[(g * products.length + k) * steps + t], thermalMw[g * steps + t]);
      pointMw[t * pointCount(region) + lossPoint(region, c)] = counted.reduce(
        (most, own, g) => Math.max(most, lostMw(own, g)),
        0,
      );
    }
  });
}
