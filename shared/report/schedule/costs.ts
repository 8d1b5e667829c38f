import { maxIndex, range, sum } from 'd3-array';
import type { Verdict } from '../../verify/check.ts';
import { dollars, figure, percent } from '../format.ts';
import { type Content, html } from '../page/html.ts';
import { panel, panels, remark, section, table } from '../page/parts.ts';
import type { Subject } from './subject.ts';

const MOST_UNITS = 8;
const HALF_CENT = 0.005;

const PARTS: Record<keyof Verdict['costs'], string> = {
  production: 'Thermal production',
  startup: 'Starts',
  shutdown: 'Shutdowns',
  reserve: 'Reserves held',
  dcLines: 'DC lines and UTCs',
  profiled: 'Profiled production and INCs',
  storage: 'Storage',
  revenue: 'Revenue from price-sensitive loads and DECs',
  balance: 'Penalty for shed load and surplus',
  shortfall: 'Penalty for short reserves',
  overflow: 'Penalty for overloads',
  energyLimits: 'Penalty for missed energy limits',
};

const UNIT_COSTS = ['productionCost', 'startupCost', 'shutdownCost', 'reserveCost'] as const;

export function costsSection(subject: Subject): Content {
  return section('Cost', dearestHour(subject), panels('wide', partsPanel(subject), unitsPanel(subject)));
}

function dearestHour({ verdict, stepHours, clock }: Subject): Content {
  const stepsPerHour = Math.round(1 / stepHours);
  const { stepCosts } = verdict;
  const hourly = range(0, stepCosts.length, stepsPerHour).map((first) =>
    sum(stepCosts.slice(first, first + stepsPerHour)),
  );
  const hour = maxIndex(hourly);
  const when = clock.between(hour, Math.min(hour + 1, clock.hours));
  return hourly.length > 1 && remark(`The dearest hour is ${when}, which costs ${dollars(hourly[hour])}.`);
}

/** A label names virtual transactions only where the case has some. */
function partsPanel({ grid, verdict: { cost, costs } }: Subject): Content {
  const hasVirtual = [grid.profiled, grid.flexibleLoads, grid.dcLines].some((list) =>
    list.some(({ virtual }) => virtual),
  );
  const parts = Object.entries(PARTS)
    .map(([part, label]) => ({
      label: hasVirtual ? label : label.replace(/ and [A-Z]{3}s$/, ''),
      cost: costs[part as keyof typeof PARTS],
    }))
    .filter((part) => Math.abs(part.cost) >= HALF_CENT);
  const spent = sum(parts, (part) => Math.max(0, part.cost));
  return panel(
    'By kind',
    table([
      ['Part', 'Cost', 'Share'],
      ...parts.map((part) => [part.label, dollars(part.cost), part.cost > 0 ? percent(part.cost / spent, 1) : '–']),
      [html`<strong>Total</strong>`, html`<strong>${dollars(cost)}</strong>`, ''],
    ]),
  );
}

function unitsPanel({ grid, schedule, verdict, stepHours }: Subject): Content {
  const units = grid.thermal
    .map(({ name }, unit) => ({
      name,
      energyMwh: stepHours * sum(schedule.thermalMw[unit]),
      cost: sum(UNIT_COSTS, (part) => sum(verdict.thermal[unit][part])),
    }))
    .filter(({ cost }) => cost >= HALF_CENT)
    .sort((a, b) => b.cost - a.cost);
  if (units.length === 0) return undefined;
  const rows = units
    .slice(0, MOST_UNITS)
    .map(({ name, energyMwh, cost }) => [
      name,
      figure(energyMwh, 1),
      dollars(cost),
      energyMwh >= 0.05 ? figure(cost / energyMwh, 2) : '–',
    ]);
  return panel(
    'By thermal unit, all in',
    table([['Unit', 'Energy (MWh)', 'Cost', '$/MWh'], ...rows]),
    units.length > MOST_UNITS &&
      remark(`The ${MOST_UNITS} that cost most, of ${figure(units.length)} that cost anything.`),
  );
}
