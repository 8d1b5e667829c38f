import type { Run, ServedPlan } from '../../shared/api/answers.ts';
import { amount, dollars, duration, figure } from '../../shared/report/format.ts';
import { planCautions } from '../../shared/report/occasion.ts';
import { benefitWords } from '../../shared/report/statement-rows.ts';
import { gapText } from '../../shared/results/gap.ts';
import { whyStopped } from '../../shared/results/stop-cause.ts';
import type { Service } from '../remote/service.ts';
import { columns, warningLine } from '../terminal/print.ts';
import { paymentLines, statementLines } from '../terminal/statement.ts';
import { partyRows, priceRows, tieRows } from './pool.ts';
import * as words from './words.ts';

const MOST_ROWS = 20;

const indented = (lines: string[]) => lines.map((line) => `  ${line}`);

/** Labels and their values, leaving out those that have none. */
export function facts(entries: Record<string, string | false | null | undefined>): string[] {
  const rows = Object.entries(entries).flatMap(([label, value]) => (value ? [[label, value]] : []));
  return indented(columns(rows, () => true));
}

/** A table under its headings, or `none` if it has no rows. Columns headed by one of `figures` are set to the right. */
export function listing(headings: string[], rows: string[][], none: string, figures: string[] = []): string[] {
  return rows.length === 0 ? [none] : columns([headings, ...rows], (column) => !figures.includes(headings[column]));
}

function block(title: string, rows: string[][]): string[] {
  const more = rows.length - MOST_ROWS;
  const lines = [...columns(rows.slice(0, MOST_ROWS), () => true), ...(more > 0 ? [`and ${figure(more)} more`] : [])];
  return rows.length === 0 ? [] : [title, ...indented(lines)];
}

/** A plan of a pool is shown with the pool's status, if that is still of this plan. */
export async function planLines(service: Service, plan: ServedPlan): Promise<string[]> {
  const { Summary: summary, changes } = plan;
  const pool = words.isOfPool(plan) ? await service.pool(plan.grid) : undefined;
  const [own, payments] = [words.statementIn(plan), words.paymentsIn(plan)];
  const shedMwh = words.hasUnits(plan) ? words.shedMwh(plan) : undefined;
  return [
    `Plan of ${plan.grid}, ${words.clockOf(plan).period}`,
    ...planCautions(plan),
    ...facts({
      made: `${words.localTime(plan.made)} (${words.ago(plan.made, Date.now())}), by run ${plan.runId}`,
      cost: !own && words.costWords(summary.cost, plan.held),
      'net cost': own && dollars(own.netCost),
      benefit: own && benefitWords(own),
      payments: pool && !own && !payments && 'not settled yet',
      'proven gap': gapText(summary) ?? '–',
      stopped: !plan.provisional && summary.stoppedBy && whyStopped(summary.stoppedBy, summary),
      'load shed': shedMwh !== undefined && (shedMwh > 0 ? `${amount(shedMwh)} MWh` : 'none'),
      changed: changes && words.changesInBrief(changes),
    }),
    ...(own ? statementLines([own]) : []),
    ...(payments ? paymentLines(payments) : []),
    ...block(
      'Outages that it honours',
      plan.outages.map((outage) => [words.outageNames(outage), words.outageEffect(outage), words.outagePeriod(outage)]),
    ),
    ...(words.hasUnits(plan) ? unitLines(plan) : []),
    ...(pool?.plan?.runId === plan.runId
      ? [
          ...block(
            'Parties',
            partyRows(pool).map((row) => row.slice(0, 2)),
          ),
          ...block('Tie flows, and their peak loading', tieRows(pool.plan)),
          ...block('Boundary prices', priceRows(pool.plan)),
        ]
      : []),
    ...words.warningsOf(plan).map(warningLine),
  ];
}

function unitLines(plan: ServedPlan): string[] {
  const { changes } = plan;
  const switches = words
    .switchRows(plan)
    .map(([time, unit, change, until]) => [time, unit, `${change}, until ${until}`]);
  return [
    ...(switches.length > 0 ? block('Starts and stops', switches) : ['No unit starts or stops.']),
    ...block('Changes of status from the last plan', changes ? words.statusChangeRows(plan, changes) : []),
    ...block('Changes of output, at their largest and in all', changes ? words.outputChangeRows(plan, changes) : []),
  ];
}

export function runLines(run: Run): string[] {
  const isRunning = run.status === 'running' && !run.queued;
  return [
    `Run ${run.runId} of ${run.grid} (${words.CAUSES[run.kind]}): ${words.outcomeWords(run)}`,
    ...facts({
      because: run.message,
      started: `${words.localTime(run.started)} ${words.ZONE.name}`,
      time: duration(run.seconds),
      phase: isRunning && run.phase,
      residual: isRunning && run.residualMw !== null && `${figure(run.residualMw, 2)} MW`,
      cost: run.cost !== null && words.costWords(run.cost, run.held),
      'proven gap': run.cost !== null && (gapText(run) ?? '–'),
      iterations: run.regions.map(({ name, iterations }) => `${name} ${figure(iterations)}`).join(', '),
    }),
  ];
}
