import type { CsvRow } from '../csv/rows.ts';
import type { Warnings } from '../messages.ts';
import type { Table } from './table.ts';

/** An element of Egret's model. */
export type Keys = Record<string, unknown>;

const RENEWABLE = /^(wind|hydro|rtpv|pv|ror)$/i;

/** To so many decimals, as Python does it: an exact half goes to the even side. */
function rounded(value: number, decimals: number): number {
  const isHalf = (value * 2 ** (decimals + 1)) % 2 === 1;
  return isHalf ? (2 * Math.round((value * 10 ** decimals) / 2)) / 10 ** decimals : Number(value.toFixed(decimals));
}

/** A row of `gen.csv`. Undefined for a unit that Egret's parser leaves out. */
export function unitKeys(table: Table, row: CsvRow, name: string, warnings: Warnings): Keys | undefined {
  const type = table.text(row, 'Unit Type');
  if (/^(csp|storage)$/i.test(type) || table.read(row, 'Fuel', (fuel) => fuel === 'Storage'))
    return void warnings.add('As in Egret, storage and concentrating solar units were left out', name);
  const range = { p_min: table.maybe(row, 'PMin MW') ?? 0, p_max: table.maybe(row, 'PMax MW') ?? 0 };
  if (RENEWABLE.test(type)) return { generator_type: 'renewable', ...range };
  const [upHours, downHours, rampMw] = ['Min Up Time Hr', 'Min Down Time Hr', 'Ramp Rate MW/Min'].map((column) =>
    table.number(row, column),
  );
  if (table.maybe(row, 'VOM') || table.maybe(row, 'Non Fuel Shutdown Cost $'))
    warnings.add('As in Egret, "VOM" and "Non Fuel Shutdown Cost $" were not read', name);
  return {
    generator_type: 'thermal',
    ...range,
    p_fuel: fuelCurve(table, row, table.number(row, 'PMax MW')),
    fuel_cost: table.number(row, 'Fuel Price $/MMBTU'),
    startup_fuel: startupFuel(table, row, downHours),
    non_fuel_startup_cost: table.maybe(row, 'Non Fuel Start Cost $'),
    ramp_up_60min: 60 * rampMw,
    ramp_down_60min: 60 * rampMw,
    startup_capacity: range.p_min,
    shutdown_capacity: range.p_min,
    min_up_time: upHours,
    min_down_time: downHours,
    agc_capable: true,
    ramp_agc: rampMw,
    initial_status: upHours + 1,
    initial_p_output: range.p_min,
  };
}

/** MMBtu an hour, from the average heat rate at the first point and the incremental ones after it, in Btu/kWh. */
function fuelCurve(table: Table, row: CsvRow, maxMw: number): Keys | undefined {
  const points: number[][] = [];
  let [lastMw, fuel] = [0, 0];
  for (let at = 0; table.maybe(row, `Output_pct_${at}`) !== undefined; at++) {
    const mw = rounded(table.number(row, `Output_pct_${at}`) * maxMw, 1);
    fuel += (mw - lastMw) * (table.number(row, at === 0 ? 'HR_avg_0' : `HR_incr_${at}`) / 1000);
    if (at === 0 || mw !== lastMw) points.push([mw, rounded(fuel, 2)]);
    lastMw = mw;
  }
  return points.length > 0 ? { data_type: 'fuel_curve', values: points } : undefined;
}

/** Hours off and MMBtu, from hot to cold. None comes before the minimum downtime, and the first comes with it. */
function startupFuel(table: Table, row: CsvRow, downHours: number): number[][] | undefined {
  const byHours = new Map<number, number>();
  for (const state of ['Hot', 'Warm', 'Cold']) {
    const [hours, fuel] = [table.maybe(row, `Start Time ${state} Hr`), table.maybe(row, `Start Heat ${state} MBTU`)];
    if (hours !== undefined && fuel !== undefined) byHours.set(Math.max(hours, downHours), fuel);
  }
  return byHours.size > 0 ? [...byHours].map(([hours, fuel], at) => [at === 0 ? downHours : hours, fuel]) : undefined;
}

/** `initial_status.csv` has a column for each unit, with its hours on or off, and below them its output. */
export function setInitialStates(units: Map<string, Keys>, table: Table, warnings: Warnings): void {
  const [statuses, outputs] = table.rows;
  for (const [name, unit] of units) {
    if (unit.generator_type !== 'thermal') continue;
    if (!statuses || !table.has(name)) {
      warnings.add(`Units that ${table.name} leaves out begin on, at their minimum`, name);
      continue;
    }
    const hours = table.number(statuses, name);
    unit.initial_status = hours;
    unit.initial_p_output = hours < 0 ? 0 : outputs ? table.number(outputs, name) : unit.p_min;
  }
}
