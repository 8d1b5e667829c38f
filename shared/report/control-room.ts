/** A result as the sheets that a control room reads: a row for each element, and a column for each step on the clock. */

import type { Table, Value } from '../formats/book/xlsx-write.ts';
import type { Case } from '../grid/case.ts';
import type { Solution } from '../grid/solution.ts';
import { HOUR_MS, MINUTE_MS } from '../operations/time.ts';
import type { Element } from '../resources/element.ts';
import type { PricedOutcome } from '../results/network-tables.ts';
import { paymentRows } from '../results/statement-tables.ts';
import { TABLES } from '../results/table-names.ts';
import { solvedScenarios } from '../results/verdict.ts';
import type { Figures, Statement } from '../settlement/statement.ts';
import { checkSchedule } from '../verify/check.ts';
import { Clock, type Zone } from './clock.ts';
import { percent } from './format.ts';

/** When the first step begins. Without it, times count from 00:00 of day 1. */
export interface SheetClock {
  startMs: number;
  zone: Zone;
}

export const FIGURE_LABELS: Record<keyof Figures, string> = {
  netCost: 'Net cost ($)',
  benefit: 'Benefit ($)',
  aloneCost: 'Cost alone ($)',
  alonePenalties: 'Penalties in the cost alone ($)',
  cost: 'Cost in the pool ($)',
  payment: 'Payment received ($)',
  energyPayment: 'For energy ($)',
  reservePayment: 'For reserve ($)',
  contractPayment: 'For contracts ($)',
  topUp: 'Top-up ($)',
};

export const figureValues = (figures: Partial<Figures>): Value[] =>
  Object.keys(FIGURE_LABELS).map((key) => figures[key as keyof Figures] ?? undefined);

export const wallDate = (timeMs: number, zone: Zone): Date => new Date(timeMs + zone.offsetMs(timeMs));

export const FORMATS = { power: '#,##0.0', money: '#,##0.00' };

/** An element's figure in a step, by its column in the CSV tables, so that both always agree. */
type Figure = (column: string, step?: number) => Value;

class Sheets {
  private readonly outcome: PricedOutcome;
  private readonly times: Value[];

  constructor(
    private readonly grid: Case,
    private readonly solution: Solution,
    private readonly clock?: SheetClock,
  ) {
    this.outcome = { ...solution, grid, derived: checkSchedule(grid, solution.schedule) };
    const undated = new Clock((grid.steps * grid.stepMinutes) / 60);
    this.times = Array.from({ length: grid.steps }, (_, step) => {
      const sinceMs = step * grid.stepMinutes * MINUTE_MS;
      return clock ? wallDate(clock.startMs + sinceMs, clock.zone) : undated.at(sinceMs / HOUR_MS);
    });
  }

  /** Of the whole result, which may have scenarios. */
  summary({ summary, statements }: Solution, cautions: readonly string[]): Table {
    const { status, cost, gap, party, priceQuality, warnings, scenarios } = summary;
    const own = party === undefined ? undefined : statements?.[0];
    const rows: Value[][] = [
      ['Party', party],
      ...cautions.map((caution) => ['Caution', caution]),
      ['Status', status],
      ['First step begins', this.times[0]],
      ['Clock', this.clock?.zone.name ?? 'from the start'],
      ['Step (min)', this.grid.stepMinutes],
      [FIGURE_LABELS.netCost, own?.netCost],
      [FIGURE_LABELS.benefit, own?.benefit ?? undefined],
      [party === undefined ? 'Cost ($)' : 'Own cost ($)', cost],
      ['Scenarios', scenarios && `The amounts above are expected values over ${scenarios.length} scenarios.`],
      ...(scenarios ?? []).map((one) => [
        `Cost in ${one.name}, with a probability of ${percent(one.probability, 1)} ($)`,
        one.cost,
      ]),
      ['Proven gap (%)', gap === null ? 'not proven' : 100 * gap],
      ['Prices', priceQuality],
      ...warnings.map((warning) => ['Warning', warning]),
    ];
    return {
      name: 'Summary',
      format: FORMATS.money,
      rows: [['Item', 'Value'], ...rows.filter(([, value]) => value !== undefined)],
    };
  }

  units(): Table {
    const { on } = this.solution.schedule;
    const thermal = new Map<Element, number>(this.grid.thermal.map((unit, at) => [unit, at]));
    const rows = this.rowsOf('dispatch.csv', (element, figure) => {
      const mw = this.byStep(figure, 'power_mw').map((value, t) =>
        on[thermal.get(element) ?? -1]?.[t] === 0 ? 'off' : value,
      );
      return [[element.name, figure('type'), figure('bus'), ...mw]];
    });
    const buses = this.grid.buses.map((_, bus) => bus);
    const total = (name: string, mwOf: (bus: number, t: number) => number) => [
      name,
      'total',
      '',
      ...this.times.map((_, t) => buses.reduce((sum, bus) => sum + mwOf(bus, t), 0)),
    ];
    const totals = [
      total('Load', (bus, t) => this.grid.buses[bus].loadMw[t]),
      total('Load shed', (bus, t) => this.solution.schedule.shedMw[bus][t]),
    ];
    return {
      name: 'Units',
      format: FORMATS.power,
      rows: [['Unit (MW)', 'Type', 'Bus', ...this.times], ...rows, [], ...totals],
    };
  }

  switches(statements: readonly Statement[] = []): Table {
    const starts = new Map(statements.flatMap(({ units }) => units.map(({ name, starts }) => [name, starts] as const)));
    const rows = this.times.flatMap((time, t) =>
      this.grid.thermal.flatMap(({ name, initialSteps }, unit) => {
        const on = this.solution.schedule.on[unit];
        if (on[t] === (t === 0 ? Number(initialSteps > 0) : on[t - 1])) return [];
        return [[time, name, on[t] ? 'start' : 'stop', starts.get(name)?.find(({ step }) => step === t + 1)?.why]];
      }),
    );
    return { name: 'Starts and stops', rows: [['Time', 'Unit', 'Action', 'Why'], ...rows] };
  }

  /** A party's exports; or the lines between regions, which in one region are all its lines. */
  ties(): Table {
    const { ties, trace, summary } = this.solution;
    const regionOf = new Map(
      trace?.regionBuses.flatMap((buses, region) => buses.map((bus) => [bus as Value, region] as const)),
    );
    const isWhole = regionOf.size === 0 || summary.regions.length < 2 || summary.automaticRegions;
    const flows = (element: Element, figure: Figure) => {
      const [from, to] = [figure('source_bus'), figure('target_bus')];
      return isWhole || regionOf.get(from) !== regionOf.get(to)
        ? [[element.name, from, to, ...this.byStep(figure, 'flow_mw')]]
        : [];
    };
    const rows = ties
      ? this.rowsOf('ties.csv', ({ name }, figure) => [
          [name, figure('bus'), figure('neighbour'), ...this.byStep(figure, 'export_mw')],
        ])
      : [...this.rowsOf('flows.csv', flows), ...this.rowsOf('dc-lines.csv', flows)];
    return { name: 'Ties', format: FORMATS.power, rows: [['Line (MW)', 'From', 'To', ...this.times], ...rows] };
  }

  prices(): Table {
    const rows = this.rowsOf('prices.csv', ({ name }, figure) => [[name, ...this.byStep(figure, 'price_per_mwh')]]);
    return { name: 'Prices', format: FORMATS.money, rows: [[`Bus (${this.priceUnit})`, ...this.times], ...rows] };
  }

  reserves(): Table {
    const labels = {
      amount_mw: 'needed (MW)',
      held_mw: 'held (MW)',
      shortfall_mw: 'short (MW)',
      price_per_mwh: `price (${this.priceUnit})`,
    };
    const rows = this.rowsOf('reserves.csv', ({ name }, figure) =>
      Object.entries(labels).map(([column, label]) => [name, label, ...this.byStep(figure, column)]),
    );
    return { name: 'Reserves', format: FORMATS.money, rows: [['Reserve', 'Figure', ...this.times], ...rows] };
  }

  private get priceUnit(): string {
    return this.solution.summary.priceQuality === 'rough' ? '$/MWh, rough' : '$/MWh';
  }

  private byStep(figure: Figure, column: string): Value[] {
    return this.times.map((_, step) => figure(column, step));
  }

  private rowsOf(file: string, rows: (element: Element, figure: Figure) => Value[][]): Value[][] {
    return TABLES.filter(({ table }) => table.file === file).flatMap(({ table, elementsIn }) => {
      const columns = table.header.split(',').slice(2);
      return elementsIn(this.outcome).flatMap((element, index) =>
        rows(element, (column, step = 0) => {
          const cell = table.cells(element, index, step, this.outcome)[columns.indexOf(column)];
          return typeof cell === 'number' ? Math.round(cell * 1e6) / 1e6 : cell;
        }),
      );
    });
  }
}

function statementSheets(statements: readonly Statement[]): Table[] {
  if (statements.length === 0) return [];
  const totals = statements.map((one) => [one.party, ...figureValues(one), one.rule, one.notes.join(' ')]);
  return [
    {
      name: 'Statement',
      format: FORMATS.money,
      rows: [['Party', ...Object.values(FIGURE_LABELS), 'Rule', 'Notes'], ...totals],
    },
    {
      name: 'Payments',
      format: FORMATS.money,
      rows: [['Party', 'For', 'Name', 'With', 'Received ($)'], ...paymentRows(statements)],
    },
  ];
}

export function controlRoomTables(
  grid: Case,
  solution: Solution,
  clock?: SheetClock,
  cautions: readonly string[] = [],
): Table[] {
  const all = solvedScenarios(grid, solution).map((one) => new Sheets(one.grid, one.solution, clock));
  const byScenario = (sheetOf: (sheets: Sheets) => Table): Table => {
    const tables = all.map(sheetOf);
    const rows = grid.scenarios?.flatMap(({ name }, s) =>
      tables[s].rows.slice(1).map((row) => (row.length > 0 ? [name, ...row] : row)),
    );
    return rows ? { ...tables[0], rows: [['Scenario', ...tables[0].rows[0]], ...rows] } : tables[0];
  };
  return [
    all[0].summary(solution, cautions),
    byScenario((sheets) => sheets.units()),
    all[0].switches(solution.statements),
    byScenario((sheets) => sheets.ties()),
    byScenario((sheets) => sheets.prices()),
    byScenario((sheets) => sheets.reserves()),
    ...statementSheets(solution.statements ?? []),
  ];
}
