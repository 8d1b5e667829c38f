import { AT_A_BUS, capped, idle, mean, scaled } from '../common.ts';
import { linearResource } from '../linear.ts';
import { weightedOffers, windowedOffers } from '../offers.ts';
import type { Resource } from '../resource.ts';
import { dispatchTable } from '../tables.ts';
import { addProfiled, output, profiledBound } from './program.ts';
import { schema, virtualSchema } from './schema.ts';
import type { ProfiledUnit } from './unit.ts';

export const profiled = {
  list: 'profiled',
  noun: 'profiled unit',
  schema,
  virtualSchema,
  ...AT_A_BUS,
  ...linearResource(output),
  addToProgram: addProfiled,
  boundTerm: profiledBound,
  window: (unit, cut): ProfiledUnit => ({
    ...unit,
    minMw: cut(unit.minMw),
    maxMw: cut(unit.maxMw),
    cost: cut(unit.cost),
    ...windowedOffers(unit, cut),
  }),
  weighted: (unit, factor): ProfiledUnit => ({
    ...unit,
    cost: scaled(unit.cost, factor),
    ...weightedOffers(unit, factor),
  }),
  forecasts: [
    { quantity: 'minimum', field: 'minMw', prefixes: ['min'], mayBeNegative: true, atMost: 'maxMw' },
    { quantity: 'maximum', field: 'maxMw', prefixes: ['max', 'generator'], mayBeNegative: true, usual: true },
  ],
  outage: { kind: 'generator', apply: idle, derate: capped },
  swingMw: ({ minMw, maxMw }) => mean(maxMw) - mean(minMw),
  meritOrder: ({ cost, maxMw }) => ({ cost: mean(cost), mw: mean(maxMw) }),
  spareMw: ({ bus, maxMw }, g, t, { steps, dispatch, isDeliverable }) =>
    isDeliverable(bus) ? maxMw[t] - dispatch.profiledMw[g * steps + t] : 0,
  freeOutput: {
    field: output.field,
    range: ({ bus, minMw, maxMw, cost }, t) => ({ bus, lowMw: minMw[t], highMw: maxMw[t], cost: cost[t] }),
  },
  decisions: [{ field: output.field, key: 'Profiled production (MW)', injects: output.injects }],
  derived: [],
  tables: [
    dispatchTable<ProfiledUnit>(({ cost, virtual }, g, t, { schedule, derived }) => {
      const powerMw = schedule.profiledMw[g][t];
      return {
        type: virtual ? 'INC' : 'profiled',
        powerMw,
        cost: powerMw * cost[t],
        holding: derived.holdings.profiled[g],
      };
    }),
  ],
} as const satisfies Resource<ProfiledUnit>;
