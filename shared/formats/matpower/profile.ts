import { sum } from 'd3-array';
import { InputError } from '../../errors.ts';
import { columnNamed, findColumns } from '../csv/columns.ts';
import { headerKey } from '../csv/headers.ts';
import type { Worth } from '../csv/measures.ts';
import { CsvTable } from '../csv/read.ts';
import { placeOf } from '../csv/rows.ts';
import type { InputFile } from '../input-file.ts';
import { LIMITS, refuseAbove } from '../limits.ts';
import { quote, type Warnings, within } from '../messages.ts';
import { NameIndex } from '../names.ts';
import { finite, nonNegative } from '../values.ts';
import { TIME_COLUMNS, type Timeline, timelineOf, withTimeIndex } from './profile-times.ts';
import { busNumber } from './tables.ts';

const COLUMNS = {
  ...TIME_COLUMNS,
  load: /^(system|total)?(load|demand|pd|system|total|mw)(mw)?$/,
  factor: /^(load)?(factor|scale|multiplier|pu)$/,
  bus: /^bus(i|id|number)?$/,
};

/** A peak load beyond these multiples of the case's own is more likely in a wrong unit than meant. */
const PLAUSIBLE_PEAK = { least: 0.05, most: 4 };

/** The buses of a case in any format, each with the load that factors and shares go by. */
type Tables = Record<'buses' | 'isolatedBuses', { name: string; area: string; demandMw: number }[]>;

/** The bus, and the area, that a label names. */
type Places = Record<'busOf' | 'areaOf', (label: string) => string | undefined>;

function placesIn({ buses }: Tables): Places {
  const [names, areas] = [
    NameIndex.of('bus', buses),
    new NameIndex('area', [...new Set(buses.map(({ area }) => area))]),
  ];
  return {
    busOf: (label) => names.names[names.find(label) ?? -1] ?? busNumber(label),
    areaOf(label) {
      const [, area] = /^area[ _]?(.+)$/i.exec(label) ?? [];
      return area && (areas.names[areas.find(area) ?? -1] ?? /^0*(\d{1,15})$/.exec(area)?.[1]);
    },
  };
}

export interface Profile {
  steps: number;
  stepMinutes: number;
  /** Each bus's PD, by step. */
  demandMw: number[][];
}

/** By bus number: the loads that the table gives. */
type Given = Map<string, number[]>;

interface Sheet extends Timeline, Places {
  table: CsvTable;
  tables: Tables;
  warnings: Warnings;
}

/** Reads loads over time: for the system (in MW, or as a factor), in a column for each bus or area, or in rows by bus. */
export function readProfile(
  file: InputFile,
  tables: Tables,
  warnings: Warnings,
): Profile & { isGiven(bus: string): boolean } {
  return within(file.name, () => {
    const [places, busKeys] = [placesIn(tables), new Set(tables.buses.map(({ name }) => headerKey(name)))];
    const isKnown = (key: string) =>
      columnNamed(COLUMNS, key) !== undefined || /^(b|bus|area)\d/.test(key) || (/\D/.test(key) && busKeys.has(key));
    const table = new CsvTable(file, isKnown, 'hour,load');
    const isPlace = ({ label }: { label: string }) => Boolean(places.busOf(label) ?? places.areaOf(label));
    const { load, factor, bus, ...named } = findColumns(table, COLUMNS, isPlace);
    const times = withTimeIndex(table, named);
    if ([load !== undefined, factor !== undefined, table.headers.some(isPlace)].filter(Boolean).length !== 1) {
      throw new InputError('give the loads in one way: a column "load", a column "factor", or a column for each bus');
    }
    if (bus !== undefined && (load === undefined || Object.keys(times).length === 0)) {
      throw new InputError('a column "bus" needs the columns "hour" (or "time") and "load" beside it');
    }
    const sheet = { ...timelineOf(table, times, bus !== undefined, warnings), ...places, table, tables, warnings };
    const { steps, stepMinutes } = sheet;
    refuseAbove(LIMITS.cells, steps * tables.buses.length, 'buses times steps');
    const given = loadsOf(sheet, load, factor, bus);
    warnIfImplausible(sheet, given, factor !== undefined);
    return { steps, stepMinutes, demandMw: withOtherBuses(sheet, given), isGiven: (name) => given.has(name) };
  });
}

function loadsOf(sheet: Sheet, load?: number, factor?: number, bus?: number): Given {
  const { table, tables } = sheet;
  if (factor !== undefined) {
    const factors = table.rows.map((row) => table.number(row, factor, nonNegative, { plain: 1, share: 1 }));
    return scaled(tables.buses, factors);
  }
  if (load === undefined) return fromColumns(sheet);
  return bus === undefined ? shared(sheet, load, tables.buses, "the case's loads") : fromRows(sheet, bus, load);
}

/** A load is in MW, or is the energy of its step, or a share of `caseMw`. */
function loadWorth({ stepMinutes }: Sheet, caseMw: number): Worth {
  return { plain: 1, power: 1, energy: 60 / stepMinutes, share: caseMw };
}

const scaled = (buses: Tables['buses'], factors: number[]): Given =>
  new Map(buses.map(({ name, demandMw }) => [name, factors.map((factor) => factor * demandMw)]));

/** Shares a column's load among `buses`, in proportion to their PD. */
function shared(sheet: Sheet, column: number, buses: Tables['buses'], whose: string): Given {
  const totalMw = sum(buses, ({ demandMw }) => demandMw);
  if (totalMw <= 0) throw new InputError(`${whose} sum to 0 or less, so a total cannot be shared; give it by bus`);
  const worth = loadWorth(sheet, totalMw);
  const factors = sheet.table.rows.map((row) => sheet.table.number(row, column, nonNegative, worth) / totalMw);
  return scaled(buses, factors);
}

function fromColumns(sheet: Sheet): Given {
  const { table, tables } = sheet;
  const caseMw = demandByBus(tables);
  const byArea = numbersAreAreas(sheet, caseMw);
  const given: Given = new Map();
  const add = (bus: string, loadMw: number[]) => {
    if (given.has(bus)) throw new InputError(`the column of bus ${bus} is defined twice`);
    given.set(bus, loadMw);
  };
  for (const [column, { label }] of table.headers.entries()) {
    const bus = sheet.busOf(label);
    const area = byArea ? bus : sheet.areaOf(label);
    if (area !== undefined) {
      const buses = tables.buses.filter((one) => one.area === area);
      if (buses.length === 0) throw new InputError(`unknown area ${area}: no bus of the case is in it`);
      for (const [name, loadMw] of shared(sheet, column, buses, `the loads of area ${area}`)) add(name, loadMw);
    } else if (bus !== undefined) {
      const worth = loadWorth(sheet, caseMw.get(bus) ?? 0);
      add(
        bus,
        table.rows.map((row) => table.number(row, column, finite, worth)),
      );
    }
  }
  return given;
}

/** RTS-GMLC heads its loads with the bare numbers of its areas, none of which is a bus. */
function numbersAreAreas({ table, tables, warnings }: Sheet, caseMw: Map<string, number>): boolean {
  const areas = new Set(tables.buses.map(({ area }) => area));
  const labels = table.headers.map(({ label }) => label).filter(busNumber);
  if (labels.length === 0 || !labels.every((label) => areas.has(label) && !caseMw.has(label))) return false;
  for (const label of labels) warnings.add('Columns that name no bus were read as the loads of areas', label);
  return true;
}

const demandByBus = ({ buses, isolatedBuses }: Tables): Map<string, number> =>
  new Map([...buses, ...isolatedBuses].map(({ name, demandMw }) => [name, demandMw]));

function fromRows(sheet: Sheet, busColumn: number, loadColumn: number): Given {
  const { table, steps, stepOfRow } = sheet;
  const caseMw = demandByBus(sheet.tables);
  const loads = new Map<string, Map<number, number>>();
  for (const [index, row] of table.rows.entries()) {
    const label = row.cells[busColumn] ?? '';
    const bus = sheet.busOf(label);
    if (bus === undefined) throw new InputError(`${placeOf(row)}: ${quote(label)} is not a bus number or a bus's name`);
    const byStep = loads.get(bus) ?? new Map<number, number>();
    if (byStep.has(stepOfRow[index])) {
      throw new InputError(
        `line ${row.line}: bus ${bus} is given twice for this time; across a clock change, give times with their offsets`,
      );
    }
    const mw = table.number(row, loadColumn, finite, loadWorth(sheet, caseMw.get(bus) ?? 0));
    loads.set(bus, byStep.set(stepOfRow[index], mw));
  }
  const series = (bus: string, byStep: Map<number, number>) =>
    Array.from({ length: steps }, (_, step) => {
      const mw = byStep.get(step);
      if (mw === undefined) throw new InputError(`bus ${bus} has no row for step ${step + 1}`);
      return mw;
    });
  return new Map([...loads].map(([bus, byStep]) => [bus, series(bus, byStep)]));
}

function warnIfImplausible({ table, tables, steps, warnings }: Sheet, given: Given, isFactor: boolean): void {
  const buses = tables.buses.filter(({ name }) => given.has(name));
  const caseMw = sum(buses, ({ demandMw }) => demandMw);
  const totalsMw = Array.from({ length: steps }, (_, step) => sum(buses, ({ name }) => given.get(name)?.[step]));
  const ratios = totalsMw.map((mw) => Number((mw / caseMw).toPrecision(4)));
  const peak = Math.max(...ratios);
  if (caseMw <= 0 || peak === 0 || (peak >= PLAUSIBLE_PEAK.least && peak <= PLAUSIBLE_PEAK.most)) return;
  const first = ratios.find((ratio) => ratio > PLAUSIBLE_PEAK.most);
  const advice =
    isFactor && first && !table.headers.some(({ unit }) => unit === '%')
      ? `If a factor of ${first} means ${first}%, write ${first}%, or head its column "factor (%)"`
      : 'Check its unit: a column may be headed "load (kW)", "load (GW)", "load (%)" or "factor"';
  warnings.add(`The profile's peak is ${peak} times the case's load. ${advice}.`);
}

function withOtherBuses({ tables, steps, warnings }: Sheet, given: Given): number[][] {
  const known = demandByBus(tables);
  const unknown = [...given.keys()].find((bus) => !known.has(bus));
  if (unknown !== undefined) throw new InputError(`unknown bus ${unknown}: the case has no bus of that number`);
  return tables.buses.map(({ name, demandMw }) => {
    if (!given.has(name) && demandMw !== 0)
      warnings.add("Buses that the profile leaves out keep the case's load", name);
    return given.get(name) ?? new Array(steps).fill(demandMw);
  });
}
