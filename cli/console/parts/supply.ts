import { max } from 'd3-array';
import type { ServedPlan } from '../../../shared/api/answers.ts';
import { NOW } from '../../../shared/report/page/chart.ts';
import type { Content } from '../../../shared/report/page/html.ts';
import { legend, panel, remark } from '../../../shared/report/page/parts.ts';
import { stepChart, totalByStep } from '../../../shared/report/page/steps.ts';
import { COLORS } from '../../../shared/report/page/style.ts';
import type { TableKey } from '../../../shared/results/sections.ts';
import { TOLERANCE_MW } from '../../../shared/verify/violation.ts';
import { clockOf } from '../../operator/words.ts';

export function supplyPanel(plan: ServedPlan, nowHour?: number): Content {
  const steps = plan.times.length;
  // A plan of an earlier release lacks some tables.
  const total = (key: TableKey) => totalByStep(steps, Object.values(plan[key] ?? {}));
  const isSome = (values: number[]) => (max(values) ?? 0) > TOLERANCE_MW;
  const own = [
    { label: 'Thermal', color: COLORS.sky, values: total('Thermal production (MW)') },
    { label: 'Profiled', color: COLORS.green, values: total('Profiled production (MW)') },
    { label: 'Storage', color: COLORS.orange, values: total('Storage discharging rates (MW)') },
  ];
  const shed = { label: 'Shed', color: COLORS.vermilion, values: total('Load curtail (MW)') };
  // A plan holds no loads. What its buses inject in all leaves over the ties, and the rest of the supply is the load.
  const [exportMw, surplusMw] = [total('Net injection (MW)'), total('Surplus (MW)')];
  const suppliedMw = totalByStep(
    steps,
    [...own, shed].map(({ values }) => values),
  );
  const load = {
    label: isSome(total('Storage charging rates (MW)')) ? 'Load and charging' : 'Load',
    color: COLORS.ink,
    values: suppliedMw.map((mw, step) => mw - surplusMw[step] - exportMw[step]),
  };
  const imported = { label: 'Net import', color: COLORS.blue, values: exportMw.map((mw) => Math.max(0, -mw)) };
  const areas = [...own, imported, shed].filter(({ values }) => isSome(values));
  return panel(
    'Supply against load',
    legend([...areas, load, ...(nowHour === undefined ? [] : [NOW])]),
    stepChart('The planned supply', clockOf(plan), { quantity: 'Power (MW)', areas, lines: [load], nowHour }),
    isSome(exportMw) && remark('What is supplied above the load is exported.'),
  );
}
