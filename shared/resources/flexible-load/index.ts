import { AT_A_BUS, mean, scaled } from '../common.ts';
import { type Linear, linearResource } from '../linear.ts';
import type { Resource } from '../resource.ts';
import { dispatchTable } from '../tables.ts';
import type { FlexibleLoad } from './load.ts';
import { schema, virtualSchema } from './schema.ts';

const served: Linear<FlexibleLoad> = {
  field: 'flexibleMw',
  buses: AT_A_BUS.buses,
  injects: () => [-1],
  lowMw: () => 0,
  highMw: (load, t) => load.demandMw[t],
  cost: (load, t) => -load.revenue[t],
};

export const flexibleLoad = {
  list: 'flexibleLoads',
  noun: 'price-sensitive load',
  schema,
  virtualSchema,
  ...AT_A_BUS,
  ...linearResource(served),
  window: (load, cut): FlexibleLoad => ({ ...load, demandMw: cut(load.demandMw), revenue: cut(load.revenue) }),
  weighted: (load, factor): FlexibleLoad => ({ ...load, revenue: scaled(load.revenue, factor) }),
  swingMw: ({ demandMw }) => mean(demandMw),
  spareMw: (_, d, t, { steps, dispatch }) => dispatch.flexibleMw[d * steps + t],
  decisions: [{ field: served.field, key: 'Price-sensitive loads (MW)', injects: served.injects }],
  derived: [],
  tables: [
    dispatchTable<FlexibleLoad>(({ revenue, virtual }, d, t, { schedule }) => {
      const powerMw = -schedule.flexibleMw[d][t];
      return { type: virtual ? 'DEC' : 'price-sensitive load', powerMw, cost: powerMw * revenue[t] };
    }),
  ],
} as const satisfies Resource<FlexibleLoad>;
