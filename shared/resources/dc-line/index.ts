import type { Series } from '../../grid/case.ts';
import { mean, scaled, trip } from '../common.ts';
import { type Linear, linearResource } from '../linear.ts';
import type { Resource } from '../resource.ts';
import type { CsvTable } from '../tables.ts';
import type { DcLine } from './line.ts';
import { schema, virtualSchema } from './schema.ts';

const flow: Linear<DcLine> = {
  field: 'dcFlowMw',
  buses: ({ from, to }) => [from, to],
  injects: ({ efficiency }) => [-1, efficiency],
  lowMw: (line, t) => (line.tripped?.[t] ? 0 : line.minMw[t]),
  highMw: (line, t) => (line.tripped?.[t] ? 0 : line.maxMw[t]),
  cost: (line, t) => line.cost[t],
};

function derate(line: DcLine, limitMw: Series): DcLine {
  const within = (mw: number, t: number) => Math.min(Math.max(mw, -limitMw[t]), limitMw[t]);
  return { ...line, minMw: line.minMw.map(within), maxMw: line.maxMw.map(within) };
}

const table: CsvTable<DcLine> = {
  file: 'dc-lines.csv',
  header: 'line,step,type,source_bus,target_bus,flow_mw,delivered_mw,min_mw,max_mw,cost',
  rare: true,
  cells(line, index, t, { grid, schedule }) {
    const mw = schedule.dcFlowMw[index][t];
    const ends = flow.buses(line).map((bus) => grid.buses[bus].name);
    const range = [flow.lowMw(line, t), flow.highMw(line, t)];
    return [line.virtual ? 'UTC' : 'DC', ...ends, mw, line.efficiency * mw, ...range, mw * line.cost[t]];
  },
};

export const dcLine = {
  list: 'dcLines',
  noun: 'DC line',
  schema,
  virtualSchema,
  buses: flow.buses,
  renumbered: (line, busAt): DcLine => ({ ...line, from: busAt(line.from), to: busAt(line.to) }),
  ...linearResource(flow),
  window: (line, cut): DcLine => ({
    ...line,
    minMw: cut(line.minMw),
    maxMw: cut(line.maxMw),
    cost: cut(line.cost),
    ...(line.tripped && { tripped: cut(line.tripped) }),
  }),
  weighted: (line, factor): DcLine => ({ ...line, cost: scaled(line.cost, factor) }),
  forecasts: [
    { quantity: 'dc-minimum', field: 'minMw', prefixes: ['dcmin'], mayBeNegative: true, atMost: 'maxMw' },
    { quantity: 'dc-maximum', field: 'maxMw', prefixes: ['dcmax'], mayBeNegative: true },
  ],
  outage: { kind: 'line', apply: trip, derate },
  swingMw: ({ minMw, maxMw }) => (mean(maxMw) - mean(minMw)) / 2,
  decisions: [{ field: flow.field, key: 'DC line flow (MW)', injects: flow.injects }],
  derived: [],
  tables: [table],
} as const satisfies Resource<DcLine>;
