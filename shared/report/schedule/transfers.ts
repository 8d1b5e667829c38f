import { max, min, sum } from 'd3-array';
import type { Series } from '../../grid/case.ts';
import { TOLERANCE_MW } from '../../verify/violation.ts';
import { amount, counted, span } from '../format.ts';
import { type Content, html } from '../page/html.ts';
import { legend, panel, panels, remark, section, table } from '../page/parts.ts';
import { stepChart } from '../page/steps.ts';
import { COLORS } from '../page/style.ts';
import type { Subject } from './subject.ts';

const MOST_DRAWN = 8;
const MOST_LISTED = 50;
/** A limit this many times the largest flow would flatten the chart, and is left out of it. */
const FAR_LIMIT = 4;
const FLOW = { label: 'Flow', color: COLORS.blue };
const LIMIT = { label: 'Limit', color: COLORS.vermilion };

/** A flow with limits of its own, beside those of the lines. */
export interface Transfer {
  name: string;
  kind: 'DC line' | 'Interface';
  /** Its buses or its lines. */
  over: string;
  flowMw: Series;
  lowMw: Series;
  highMw: Series;
  /** By step: how far the flow is beyond a limit, and so negative where there is room. */
  excessMw: number[];
}

/** The fullest first. */
export function transfersOf({ grid, schedule, verdict }: Subject): Transfer[] {
  const dcLines = grid.dcLines.flatMap(({ name, from, to, minMw, maxMw, virtual }, line) => {
    const over = `${grid.buses[from].name} → ${grid.buses[to].name}`;
    return virtual
      ? []
      : [{ name, kind: 'DC line', over, flowMw: schedule.dcFlowMw[line], lowMw: minMw, highMw: maxMw } as const];
  });
  const interfaces = grid.interfaces.map(({ name, lines, lowerMw: lowMw, upperMw: highMw }, at) => {
    const over =
      lines.length > 3 ? counted(lines.length, 'line') : lines.map(({ line }) => grid.lines[line].name).join(', ');
    return { name, kind: 'Interface', over, flowMw: verdict.interfaceFlowMw[at], lowMw, highMw } as const;
  });
  return [...dcLines, ...interfaces]
    .map((transfer) => ({
      ...transfer,
      excessMw: transfer.flowMw.map((mw, step) => Math.max(transfer.lowMw[step] - mw, mw - transfer.highMw[step])),
    }))
    .sort((a, b) => (max(b.excessMw) ?? 0) - (max(a.excessMw) ?? 0) || 0);
}

export function transfersSection(subject: Subject): Content {
  const transfers = transfersOf(subject);
  if (transfers.length === 0) return undefined;
  const bound = (mw = 0) => (Number.isFinite(mw) ? amount(mw) : 'none');
  const rows = transfers
    .slice(0, MOST_LISTED)
    .map(({ name, kind, over, flowMw, lowMw, highMw }) => [
      html`${name} <small>${kind}: ${over}</small>`,
      span(flowMw),
      `${bound(min(lowMw))} to ${bound(max(highMw))}`,
      amount(subject.stepHours * sum(flowMw)),
    ]);
  const charts = transfers
    .filter(({ flowMw }) => flowMw.some((mw) => Math.abs(mw) > TOLERANCE_MW))
    .slice(0, MOST_DRAWN)
    .map((transfer) => transferPanel(subject, transfer));
  return section(
    'DC lines and interfaces',
    charts.length > 0 && [legend([FLOW, LIMIT]), panels('small', charts)],
    table([['Name', 'Flow (MW)', 'Limits (MW)', 'Net (MWh)'], ...rows]),
    transfers.length > MOST_DRAWN && remark(`The fullest of ${transfers.length} are shown.`),
  );
}

function transferPanel({ clock }: Subject, { name, flowMw, lowMw, highMw }: Transfer): Content {
  const reachMw = FAR_LIMIT * (max(flowMw, Math.abs) ?? 0) + TOLERANCE_MW;
  const limits = [lowMw, highMw]
    .filter((limitMw) => limitMw.every((mw) => Math.abs(mw) <= reachMw))
    .map((values) => ({ ...LIMIT, values, dashed: true }));
  const lines = [{ ...FLOW, values: flowMw }, ...limits];
  return panel(name, stepChart('A flow against its limits', clock, { quantity: 'Flow (MW)', lines, small: true }));
}
