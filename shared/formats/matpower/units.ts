import { InputError } from '../../errors.ts';
import { heatRateValue } from '../../resources/thermal/heat-rate.ts';
import { type CostFunction, polynomial } from '../cost-functions.ts';
import { columnNamed, findColumns } from '../csv/columns.ts';
import type { Worth } from '../csv/measures.ts';
import { CsvTable } from '../csv/read.ts';
import type { CsvRow } from '../csv/rows.ts';
import { placeOf } from '../csv/rows.ts';
import type { InputFile } from '../input-file.ts';
import { quote, type Warnings, within } from '../messages.ts';
import { NameIndex } from '../names.ts';
import { initialStatus } from '../ucjl/horizon.ts';
import { finite, limit, mismatch, nonNegative, optional, type Reader } from '../values.ts';
import { busNumber, type Tables } from './tables.ts';

/** The keys of the native format are understood too. */
const COLUMNS = {
  unit: /^(unit|gen|generator)(id|row|index)?$/,
  id: /^(id|genuid)$/,
  name: /^(unit|gen|generator)?name$/,
  type: /^(unit|gen)?(type|carrier)$/,
  bus: /^(gen)?bus$/,
  ramp: /^ramp(limit|rate)?(mw|mwh|mwperh|mwperhour)?$/,
  ramp_up: /^rampup(limit|rate)?(mw|mwh|mwperh|mwperhour)?$/,
  ramp_down: /^rampdown(limit|rate)?(mw|mwh|mwperh|mwperhour)?$/,
  startup_limit: /^start(up)?limit(mw)?$/,
  shutdown_limit: /^shutdownlimit(mw)?$/,
  min_up: /^min(imum)?up(time)?(h|hours)?$/,
  min_down: /^min(imum)?down(time)?(h|hours)?$/,
  startup_cost: /^start(up)?costs?(usd)?$/,
  shutdown_cost: /^shutdowncosts?(usd)?$/,
  initial_status: /^init(ial)?(status|state)(h|hours)?$/,
  initial_power: /^init(ial)?(power|output|mw)(mw)?$/,
  must_run: /^mustrun$/,
  cost: /^(marginal|variable|linear|energy|incremental)?cost(usd)?(permwh|mwh)?$|^vom$/,
  no_load_cost: /^noload(cost)?(usd)?(perh|h)?$/,
  quadratic_cost: /^quad(ratic)?(cost)?$/,
  heat_rate: /^heatrate$/,
  fuel_price: /^fuel(price|cost)$/,
};

type Columns = Partial<Record<keyof typeof COLUMNS, number>>;

/** What the table says of one unit. Ramps are in MW per hour. */
export type UnitData = Partial<ReturnType<typeof dataOf>>;

/** By unit name. A row names its unit as `g3` or `3`, for the third row of `mpc.gen`; in a RAW file, by bus and id. */
export function readUnits(file: InputFile, tables: Tables, warnings: Warnings): Map<string, UnitData> {
  return within(file.name, () => {
    const table = new CsvTable(file, (key) => columnNamed(COLUMNS, key) !== undefined, 'unit,ramp_up,min_up');
    const columns = findColumns(table, COLUMNS);
    // Beside a column "unit", a name is a remark. An index of bare numbers may count from 0, and so names no unit.
    const labels = table.indexColumns.find((column) => table.cellsOf(column).every((cell) => /^\D/.test(cell)));
    const unitColumn = columns.unit ?? columns.id ?? columns.name ?? labels;
    if (unitColumn === undefined) throw new InputError('the column "unit" is missing');
    const busOf = new Map(tables.generators.map(({ name, bus }) => [name, bus]));
    const maxMwOf = new Map(tables.generators.map(({ name, maxMw }) => [name, maxMw]));
    const names = new NameIndex('unit', tables.unitNames);
    const units = new Map<string, UnitData>();
    for (const row of table.rows) {
      const bus = columns.bus === undefined ? undefined : table.text(row, columns.bus, busOfCell);
      const name = table.text(row, unitColumn, (cell) => unitName(cell, bus, names));
      if (units.has(name)) throw new InputError(`${placeOf(row)}: unit "${name}" is defined twice`);
      if (!busOf.has(name)) warnings.add('Rows of the units table for units out of service were skipped', name);
      if (bus !== undefined && busOf.has(name) && bus !== busOf.get(name)) {
        throw new InputError(`${placeOf(row)}: unit "${name}" is at bus ${busOf.get(name)}, not at bus ${bus}`);
      }
      units.set(name, dataOf(table, row, columns, maxMwOf.get(name) ?? 1));
    }
    for (const name of busOf.keys()) if (!units.has(name)) warnings.add('Units with no row in the units table', name);
    return units;
  });
}

function unitName(cell: string | undefined, bus: string | undefined, units: NameIndex): string {
  if (cell === undefined) throw new InputError('it is missing');
  const { names } = units;
  if (names.length > 0 && names[0] !== 'g1') {
    const id = cell.replace(/^'\s*|\s*'$/g, '');
    return names[units.find(`${bus}_${id}`) ?? units.indexOf(id.replace(/^(\d+)[-\s.:/]+/, '$1_'))];
  }
  const row = Number(/^(?:g|gen|unit)?[ _]?(\d+)(?:[.,]0+)?$/i.exec(cell)?.[1]);
  if (row >= 1 && row <= names.length) return `g${row}`;
  throw new InputError(
    `unknown unit ${quote(cell)}; units go by their row in mpc.gen, from "g1" to "g${names.length}"`,
  );
}

function busOfCell(cell: string | undefined): string | undefined {
  return cell && (busNumber(cell) ?? mismatch('a bus number', cell));
}

function yesOrNo(cell: string | undefined): boolean | undefined {
  if (cell === undefined) return undefined;
  if (/^(true|yes|y|1([.,]0+)?)$/i.test(cell)) return true;
  return /^(false|no|n|0([.,]0+)?)$/i.test(cell) ? false : mismatch('true or false', cell);
}

/** A share is of the unit's maximum output. A ramp with no time in its unit is per hour. */
function dataOf(table: CsvTable, row: CsvRow, columns: Columns, maxMw: number) {
  const number = (column: number | undefined, read: Reader<number>, worth: Worth) =>
    column === undefined ? undefined : table.number(row, column, optional(read), worth);
  const power = { plain: 1, power: 1, share: maxMw };
  // People write MWh for MW per hour.
  const ramp = { ...power, powerRate: 1, shareRate: maxMw, energy: 1 };
  const [hours, money] = [
    { plain: 1, time: 1 },
    { plain: 1, money: 1 },
  ];
  return {
    rampMw: number(columns.ramp, limit, ramp),
    rampUpMw: number(columns.ramp_up, limit, ramp),
    rampDownMw: number(columns.ramp_down, limit, ramp),
    startupLimitMw: number(columns.startup_limit, limit, power),
    shutdownLimitMw: number(columns.shutdown_limit, limit, power),
    minUpHours: number(columns.min_up, nonNegative, hours),
    minDownHours: number(columns.min_down, nonNegative, hours),
    startupCost: number(columns.startup_cost, nonNegative, money),
    shutdownCost: number(columns.shutdown_cost, nonNegative, money),
    initialHours: number(columns.initial_status, initialStatus, hours),
    initialMw: number(columns.initial_power, finite, power),
    cost: costIn(number, columns, row),
    mustRun: columns.must_run === undefined ? undefined : table.text(row, columns.must_run, yesOrNo),
  };
}

type NumberIn = (column: number | undefined, read: Reader<number>, worth: Worth) => number | undefined;

/** In $/h. Undefined if the row gives no part of it. */
function costIn(number: NumberIn, columns: Columns, row: CsvRow): CostFunction | undefined {
  const heatRate = number(columns.heat_rate, heatRateValue, { plain: 1, heatRate: 1 });
  const fuelPrice = number(columns.fuel_price, finite, { plain: 1, money: 1, fuelPrice: 1 });
  if ((heatRate === undefined) !== (fuelPrice === undefined))
    throw new InputError(`${placeOf(row)}: give both "heat_rate" and "fuel_price", or neither`);
  const quadratic = number(columns.quadratic_cost, nonNegative, { plain: 1, curvature: 1 });
  const linear = number(columns.cost, finite, { plain: 1, money: 1, price: 1 });
  const noLoad = number(columns.no_load_cost, finite, { plain: 1, money: 1, moneyRate: 1 });
  if ((quadratic ?? linear ?? noLoad ?? heatRate) === undefined) return undefined;
  return polynomial([quadratic ?? 0, (linear ?? 0) + (heatRate ?? 0) * (fuelPrice ?? 0), noLoad ?? 0]);
}
