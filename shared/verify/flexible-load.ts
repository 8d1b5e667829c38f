import { type Audit, byStep, priced } from './audit.ts';
import { outside } from './violation.ts';

export function checkFlexibleLoads({ grid, schedule, examine, inject }: Audit) {
  const revenues = grid.flexibleLoads.map((load, d) => {
    const servedMw = schedule.flexibleMw[d];
    const miss = examine('price-sensitive load', load, [servedMw]);
    for (const [t, mw] of servedMw.entries()) miss('demand range', t, outside(mw, 0, load.demandMw[t]));
    inject(load.bus, servedMw, -1);
    return priced(servedMw, load.revenue);
  });
  return { costs: { revenue: byStep(grid, revenues).map((dollars) => 0 - dollars) } };
}
