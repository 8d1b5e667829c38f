import type { ServedPlan } from '../../../shared/api/answers.ts';
import type { PoolStatus } from '../../../shared/api/pool-status.ts';
import { amount, counted, dollars } from '../../../shared/report/format.ts';
import { pageCautions } from '../../../shared/report/occasion.ts';
import { type Content, html } from '../../../shared/report/page/html.ts';
import { notices, type Tile, tiles } from '../../../shared/report/page/parts.ts';
import { moneyTiles, savingTile } from '../../../shared/report/settlement.ts';
import { gapText } from '../../../shared/results/gap.ts';
import * as words from '../../operator/words.ts';
import type { GridView } from '../feed.ts';
import { failureOf, told } from '../messages.ts';
import { presentIn } from './plan.ts';

/** What must be known before the plan is followed. */
export function overview(view: GridView): Content {
  const { plan, runs, status } = view;
  const replan = runs.find(({ kind }) => kind !== 'study');
  const hasFailed = replan && ['failed', 'infeasible'].includes(replan.status);
  const alert = (tone: string, text: string) => html`<p class="alert ${tone}">${text}</p>`;
  return [
    plan && pageCautions(plan).map((text) => alert(text.startsWith('Stale') ? 'bad' : 'caution', told(text))),
    !plan && status.unreachable && alert('bad', `No plan can be made: ${told(status.unreachable)}.`),
    hasFailed && alert('bad', `The last re-plan gave no plan: ${failureOf(replan, status) ?? replan.status}`),
    tiles([
      standing(view),
      ...(plan ? money(plan) : []),
      ...(plan && words.hasUnits(plan) ? [shedding(plan), nextSwitch(plan, view.nowMs)] : []),
      ...(view.pool ? [presence(view.pool)] : []),
      outages(view),
    ]),
    notices('Warnings', plan ? words.warningsOf(plan).map((warning) => told(warning, plan)) : []),
  ];
}

function standing({ plan, nowMs, status }: GridView): Tile {
  const label = 'Plan';
  if (!plan) {
    return {
      label,
      value: 'None yet',
      detail: status.runningRunId ? 'one is being made' : 'use Plan now',
      tone: 'caution',
    };
  }
  const detail = `made ${words.ago(plan.made, nowMs)}`;
  if (plan.stale) return { label, value: '✗ Stale', detail, tone: 'bad' };
  return plan.provisional
    ? { label, value: 'Provisional', detail, tone: 'caution' }
    : { label, value: '✓ Current', detail, tone: 'good' };
}

function money(plan: ServedPlan): Tile[] {
  const [own, payments] = [words.statementIn(plan), words.paymentsIn(plan)];
  return own ? moneyTiles(own) : [cost(plan), ...(payments ? [savingTile(payments.saving)] : [])];
}

function cost({ Summary, held = [] }: ServedPlan): Tile {
  const { cost, gap, tieRevenue } = Summary;
  const detail = gap === null ? 'no gap is proven' : `proven gap ${gapText(Summary)}`;
  const value = dollars(cost);
  if (held.length > 0) return { label: `Cost without ${held.join(', ')}`, value, detail, tone: 'caution' };
  if (tieRevenue === undefined) return { label: 'Cost', value, detail };
  const trade = `over the ties it ${tieRevenue < 0 ? 'pays' : 'earns'} ${dollars(Math.abs(tieRevenue))}`;
  return { label: 'Own cost', value, detail: `not settled yet; ${trade}`, tone: 'caution' };
}

function shedding(plan: ServedPlan): Tile {
  const shedMwh = words.shedMwh(plan);
  const tile = { label: 'Load shed', detail: 'over the whole plan' };
  return shedMwh > 0
    ? { ...tile, value: `${amount(shedMwh)} MWh`, tone: 'bad' }
    : { ...tile, value: 'None', tone: 'good' };
}

function nextSwitch(plan: ServedPlan, nowMs: number): Tile {
  const label = 'Next start or stop';
  const rows = words.switchRows(plan, presentIn(plan, nowMs).step + 1);
  if (rows.length === 0) return { label, value: 'None', detail: 'in the rest of the plan' };
  const [[time, unit, change]] = rows;
  const others = rows.filter(([other]) => other === time).length - 1;
  return { label, value: time, detail: `${unit} ${change}${others > 0 ? `, with ${counted(others, 'other')}` : ''}` };
}

function presence({ parties }: PoolStatus): Tile {
  const named = (state: string) => parties.filter(({ presence }) => presence === state).map(({ name }) => name);
  const missing = ['absent', 'awaited'].filter((state) => named(state).length > 0);
  return {
    label: 'Parties present',
    value: `${named('present').length} of ${parties.length}`,
    detail: missing.map((state) => `${state}: ${named(state).join(', ')}`).join('; ') || 'in the latest run',
    tone: named('absent').length > 0 ? 'bad' : undefined,
  };
}

function outages({ outages, nowMs, knowsTies }: GridView): Tile {
  const count = (state: string) => outages.filter((outage) => words.outageState(outage, nowMs) === state).length;
  const [inForce, coming] = [count('in force'), count('to come')];
  const [value, detail] = [String(inForce || 'None'), `in force; ${coming || 'none'} to come`];
  return { label: knowsTies ? 'Outages' : 'Own outages', value, detail, tone: inForce > 0 ? 'caution' : undefined };
}
