import { max, sum } from 'd3-array';
import type { Table } from '../../grid/schedule.ts';
import type { StepOutage, Summary } from '../../grid/solution.ts';
import { gapText, isWideGap } from '../../results/gap.ts';
import { whyStopped } from '../../results/stop-cause.ts';
import { TOLERANCE_MW } from '../../verify/violation.ts';
import { amount, counted, dollars, duration, figure } from '../format.ts';
import { onTheClock } from '../on-the-clock.ts';
import type { Content } from '../page/html.ts';
import { notices, remark, type Tile, tiles } from '../page/parts.ts';
import { moneyTiles, savingOf, savingTile, settlementSection } from '../settlement.ts';
import { isPooled } from './reserves.ts';
import type { Subject } from './subject.ts';

/** For a result that does not say why it stopped. `converged` alone claims nothing. */
const ENDINGS: Partial<Record<Summary['status'], string>> = {
  'time-limit': 'The run was cut short.',
  degraded: 'A region fell silent.',
  infeasible: 'The run found the case infeasible.',
};

export function subtitle({ grid, regionNames, summary, clock }: Subject): string {
  const { length } = grid.contingencies;
  const security = length > 0 ? counted(length, 'contingency', 'contingencies') : 'intact grid';
  return [
    `${clock.period}, in ${counted(grid.steps, 'step')} of ${grid.stepMinutes} min`,
    counted(grid.buses.length, 'bus', 'buses'),
    counted(grid.thermal.length + grid.profiled.filter(({ virtual }) => !virtual).length, 'unit'),
    ...(summary.party === undefined
      ? [counted(regionNames.length, 'region'), security]
      : [`the part of party ${summary.party}`]),
    ...(summary.seconds > 0 ? [`solved in ${duration(summary.seconds)} (${summary.settings.mode})`] : []),
  ].join(' · ');
}

/** What an operator asks first. `risks` are the tiles after those of money. */
export function overview(
  subject: Subject,
  risks = [shedding, overloads, reserves].flatMap((tile) => tile(subject) ?? []),
): Content {
  const { verdict, summary, stepHours, clock, cautions } = subject;
  const outage = ({ kind, name, fromStep, untilStep }: StepOutage) =>
    `${kind} ${name}, ${clock.between(fromStep * stepHours, untilStep * stepHours)}`;
  const ending = summary.stoppedBy
    ? `The run stopped ${whyStopped(summary.stoppedBy, summary)}.`
    : ENDINGS[summary.status];
  const broken = verdict.violations.map((violation) => violation.message);
  const told = (message: string) => onTheClock(message, clock.zone, (step) => clock.at(step * stepHours));
  const warnings = [...new Set([...summary.warnings, ...verdict.warnings])].map(told);
  return [
    tiles([validity(subject), ...money(subject), gap(subject), ...risks]),
    ending && remark(ending),
    notices('Before you rely on this plan', cautions.map(told)),
    notices('Broken rules', broken),
    notices('Outages', summary.outages.map(outage)),
    notices('Warnings', warnings),
    [...broken, ...warnings].some((line) => /\bsteps? \d/.test(line)) &&
      remark(`Steps count from 1: step 1 is ${clock.between(0, stepHours)}.`),
  ];
}

function validity({ verdict, summary }: Subject): Tile {
  const label = 'Schedule';
  if (!verdict.valid) {
    return { label, value: '✗ Not valid', detail: counted(verdict.violations.length, 'broken rule'), tone: 'bad' };
  }
  const tone = summary.status === 'converged' ? 'good' : 'caution';
  return {
    label,
    value: '✓ Valid',
    detail: summary.party === undefined ? 'every rule holds' : 'its own rules hold',
    tone,
  };
}

const costsAgree = ({ verdict, summary }: Subject) =>
  Math.abs(verdict.cost - summary.cost) <= 0.01 + 1e-6 * Math.abs(verdict.cost);

/** A party that has a statement is shown what it pays in the end. */
function money(subject: Subject): Tile[] {
  const { statements, summary } = subject;
  if (!statements || !costsAgree(subject)) return [cost(subject)];
  return summary.party === undefined ? [cost(subject), savingTile(savingOf(statements))] : moneyTiles(statements[0]);
}

function cost(subject: Subject): Tile {
  const tile = { label: subject.verdict.scenarios ? 'Expected cost' : 'Cost', value: dollars(subject.verdict.cost) };
  const { ties } = subject;
  const revenue = sum(ties ?? [], (tie) => sum(tie.revenue));
  const trade = `its own; over the ties it ${revenue < 0 ? 'pays' : 'earns'} ${dollars(Math.abs(revenue))}`;
  if (costsAgree(subject)) return { ...tile, detail: ties ? trade : 'recomputed from the schedule' };
  return { ...tile, detail: `but the result claims ${dollars(subject.summary.cost)}`, tone: 'bad' };
}

function gap(subject: Subject): Tile {
  const { summary } = subject;
  const { gap, lowerBound, party } = summary;
  const label = 'Proven gap';
  if (gap === null || (lowerBound === null && party === undefined) || !subject.verdict.valid || !costsAgree(subject)) {
    return { label, value: 'None', detail: 'no bound is proven for this schedule' };
  }
  const detail =
    lowerBound === null ? 'for all parties together' : `no schedule costs less than ${dollars(lowerBound)}`;
  return { label, value: gapText(summary) ?? 'None', detail, tone: isWideGap(summary) ? 'caution' : undefined };
}

export function reliefOf({ schedule, stepHours }: Subject): { shedMwh: number; spilledMwh: number } {
  const energyMwh = (table: Table) => stepHours * sum(table, (row) => sum(row, (mw) => (mw > TOLERANCE_MW ? mw : 0)));
  return { shedMwh: energyMwh(schedule.shedMw), spilledMwh: energyMwh(schedule.surplusMw) };
}

function shedding(subject: Subject): Tile {
  const { shedMwh, spilledMwh } = reliefOf(subject);
  return {
    label: 'Load shed',
    value: shedMwh > 0 ? `${amount(shedMwh)} MWh` : 'None',
    detail: spilledMwh > 0 ? `${amount(spilledMwh)} MWh of surplus spilled` : 'no surplus spilled',
    tone: shedMwh > 0 ? 'bad' : spilledMwh > 0 ? 'caution' : 'good',
  };
}

function overloads({ verdict, grid }: Subject): Tile {
  const label = grid.interfaces.length > 0 ? 'Overloads' : 'Lines overloaded';
  const excessMw = [...verdict.overflowMw, ...verdict.interfaceOverflowMw]
    .map((row) => max(row) ?? 0)
    .filter((mw) => mw > TOLERANCE_MW);
  const states = grid.contingencies.length > 0 ? 'intact or after a contingency' : 'in the intact grid';
  const scope = grid.outside ? 'of its own' : states;
  if (excessMw.length === 0) return { label, value: 'None', detail: scope, tone: 'good' };
  const detail = `by up to ${amount(max(excessMw) ?? 0)} MW, ${scope}`;
  return { label, value: figure(excessMw.length), detail, tone: 'bad' };
}

function reserves({ grid, verdict }: Subject): Tile | undefined {
  const own = grid.reserves.filter((reserve) => !isPooled(grid, reserve));
  if (own.length === 0) return undefined;
  const label = grid.outside ? 'Own reserves' : 'Reserves';
  const shortMw = verdict.shortfallMw.map((row) => max(row) ?? 0).filter((mw) => mw > TOLERANCE_MW);
  if (shortMw.length === 0) return { label, value: 'Held', detail: 'in full, in every step', tone: 'good' };
  const detail = `of ${figure(own.length)}, by up to ${amount(max(shortMw) ?? 0)} MW`;
  return { label, value: `${figure(shortMw.length)} short`, detail, tone: 'bad' };
}

export const statementsSection = ({ statements, clock, stepHours }: Subject): Content =>
  statements && settlementSection(statements, (step) => clock.at((step - 1) * stepHours));
