import { stringify } from 'csv-stringify/sync';
import type { Case } from '../grid/case.ts';
import type { Solution } from '../grid/solution.ts';
import { checkSchedule } from '../verify/check.ts';
import type { TableName } from './table-names.ts';

type Cell = string | number;

/** A result as tidy CSV tables, by file name: one row for each element and step. Steps count from 1. */
export function resultTables(grid: Case, { schedule, prices, ties }: Solution): Map<TableName, string> {
  const derived = checkSchedule(grid, schedule);
  const busName = (bus: number) => grid.buses[bus].name;
  const rows = rowWriter(grid.steps);

  const commitment = rows(grid.thermal, (_, g, t) => {
    const { switchOn, switchOff, startupCost } = derived.thermal[g];
    return [schedule.on[g][t], switchOn[t], switchOff[t], startupCost[t]];
  });
  const thermal = rows(grid.thermal, ({ bus }, g, t) => {
    const reserveMw = schedule.reserveMw[g].reduce((sum, held) => sum + held[t], 0);
    return ['thermal', busName(bus), schedule.thermalMw[g][t], reserveMw, derived.thermal[g].productionCost[t], ''];
  });
  const profiled = rows(grid.profiled, ({ bus, cost }, g, t) => {
    const mw = schedule.profiledMw[g][t];
    return ['profiled', busName(bus), mw, 0, mw * cost[t], ''];
  });
  const storage = rows(grid.storage, ({ bus, charge, discharge }, s, t) => {
    const [inMw, outMw] = [schedule.chargeMw[s][t], schedule.dischargeMw[s][t]];
    const cost = inMw * charge.cost[t] + outMw * discharge.cost[t];
    return ['storage', busName(bus), outMw - inMw, 0, cost, derived.storageLevelMwh[s][t]];
  });
  const flexible = rows(grid.flexibleLoads, ({ bus, revenue }, d, t) => {
    const mw = schedule.flexibleMw[d][t];
    return ['price-sensitive load', busName(bus), -mw, 0, -mw * revenue[t], ''];
  });
  const flows = rows(grid.lines, ({ from, to, normalLimitMw }, line, t) => {
    const limitMw = normalLimitMw[t] === Infinity ? '' : normalLimitMw[t];
    return [busName(from), busName(to), derived.flowMw[line][t], limitMw, derived.overflowMw[line][t]];
  });
  const buses = rows(grid.buses, ({ loadMw }, bus, t) => [
    prices[bus][t],
    loadMw[t],
    schedule.shedMw[bus][t],
    schedule.surplusMw[bus][t],
  ]);

  const trades = rows(ties ?? [], ({ neighbour, bus, exportMw, revenue }, _, t) => [
    neighbour,
    busName(bus),
    exportMw[t],
    prices[bus][t],
    revenue[t],
  ]);

  const tables = new Map<TableName, string>([
    ['commitment.csv', csv('unit,step,on,switch_on,switch_off,startup_cost', commitment)],
    [
      'dispatch.csv',
      csv('unit,step,type,bus,power_mw,reserve_mw,cost,level_mwh', thermal.concat(profiled, storage, flexible)),
    ],
    ['flows.csv', csv('line,step,source_bus,target_bus,flow_mw,limit_mw,overflow_mw', flows)],
    ['prices.csv', csv('bus,step,price_per_mw,load_mw,shed_mw,surplus_mw', buses)],
  ]);
  return ties ? tables.set('ties.csv', csv('tie,step,neighbour,bus,export_mw,price_per_mw,revenue', trades)) : tables;
}

/** A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first. Numbers stay numbers. */
const asText = (cell: string) => (/^(\s*[=+\-@＝＋－＠]|[\t\r])/.test(cell) ? `'${cell}` : cell);

/** Writes an element's rows as text. Each name is quoted only once: a large grid has a million rows. */
function rowWriter(steps: number) {
  const quoted = new Map<string, string>();
  const format = (cell: Cell) => {
    if (typeof cell === 'number') return Math.round(cell * 1e6) / 1e6;
    // Where the list separator is a semicolon or a tab, an unquoted one would start a new cell.
    if (!quoted.has(cell)) quoted.set(cell, stringify([[asText(cell)]], { eof: false, quoted_match: /[;\t\r]/ }));
    return quoted.get(cell);
  };
  return <T extends { name: string }>(
    elements: readonly T[],
    cells: (element: T, index: number, t: number) => Cell[],
  ) =>
    elements.map((element, index) => {
      const row = (t: number) => [element.name, t + 1, ...cells(element, index, t)].map(format).join();
      return Array.from({ length: steps }, (_, t) => row(t)).join('\n');
    });
}

function csv(header: string, rows: string[]): string {
  const text = `${[header, ...rows].join('\n')}\n`;
  // Excel takes a file for UTF-8 only if it starts with a byte-order mark, which plain ASCII can do without.
  return /\P{ASCII}/u.test(text) ? `\uFEFF${text}` : text;
}
