import { group, mean, range } from 'd3-array';
import type { PoolStatus } from '../../../shared/api/pool-status.ts';
import { figure, span } from '../../../shared/report/format.ts';
import { type Content, html } from '../../../shared/report/page/html.ts';
import { legend, panel, panels, remark, section, table } from '../../../shared/report/page/parts.ts';
import { stepChart, totalByStep } from '../../../shared/report/page/steps.ts';
import { SERIES_COLORS } from '../../../shared/report/page/style.ts';
import { priceCaution } from '../../../shared/report/schedule/prices.ts';
import { gapText } from '../../../shared/results/gap.ts';
import { endsOf, partyRows, peakOf, tiesOf } from '../../operator/pool.ts';
import { clockOf } from '../../operator/words.ts';
import type { GridView } from '../feed.ts';
import { longTable, presentIn } from './plan.ts';

type PoolPlan = NonNullable<PoolStatus['plan']>;

/** What the parties of a pool all know: who is there, and the flows and prices where they meet. */
export function poolSection({ pool, nowMs, status }: GridView): Content {
  if (!pool)
    return (
      status.role &&
      section('The pool', remark('The coordinator cannot be reached, so nothing is known of the pool now.'))
    );
  const { parties, plan } = pool;
  return section(
    'The pool',
    table([['Party', 'In the latest run', 'Iterations'], ...partyRows(pool)], 2),
    plan !== null && [
      remark(
        `The joint plan, ${clockOf(plan).period}, has ${plan.gap === null ? 'no proven gap' : `a proven gap of ${gapText(plan)}`}.`,
      ),
      priceCaution(plan),
      parties.length <= SERIES_COLORS.length && charts(plan, parties, presentIn(plan, nowMs).hour),
      tables(plan, presentIn(plan, nowMs).step),
    ],
  );
}

function charts(plan: PoolPlan, parties: PoolStatus['parties'], nowHour?: number): Content {
  const steps = plan.times.length;
  const byParty = (caption: string, quantity: string, valuesOf: (party: string) => number[]) => {
    const lines = parties.map(({ name }, at) => ({ label: name, color: SERIES_COLORS[at], values: valuesOf(name) }));
    const drawn = lines.filter(({ values }) => values.length > 0);
    return panel(caption, legend(drawn), stepChart(caption, clockOf(plan), { quantity, lines: drawn, nowHour }));
  };
  const exportMw = (party: string) =>
    totalByStep(
      steps,
      plan.ties.map(({ source, target, flowMw }) =>
        flowMw.map((mw) => mw * (Number(source.party === party) - Number(target.party === party))),
      ),
    );
  const pricesOf = group(plan.prices, ({ party }) => party);
  const meanPrice = (party: string) => {
    const own = pricesOf.get(party);
    return own ? range(steps).map((step) => mean(own, ({ perMwh }) => perMwh[step]) ?? 0) : [];
  };
  return panels(
    'wide',
    byParty('Net export', 'Power (MW)', exportMw),
    byParty('Mean boundary price', 'Price ($/MWh)', meanPrice),
  );
}

function tables(plan: PoolPlan, step: number): Content {
  const now = (values: number[], decimals: number) => (step in values ? figure(values[step], decimals) : '–');
  const ties = tiesOf(plan).map((tie) => [tie.name, endsOf(tie), now(tie.flowMw, 1), span(tie.flowMw), peakOf(tie)]);
  const prices = plan.prices.map(({ party, bus, perMwh }) => [
    html`${party} <small>${bus}</small>`,
    now(perMwh, 2),
    span(perMwh, 2),
  ]);
  return [
    panels(
      'full',
      panel('Tie flows (MW)', longTable(['Tie', 'From and to', 'Now', 'In the plan', 'Peak loading'], ties, 2)),
    ),
    panels('wide', panel('Boundary prices ($/MWh)', longTable(['Party and bus', 'Now', 'In the plan'], prices, 1))),
  ];
}
