import { InputError } from '../errors.ts';
import { quote, within } from '../formats/messages.ts';
import { NameIndex } from '../formats/names.ts';
import { eachNamed, members, record } from '../formats/records.ts';
import { finite, listOf, nonNegative, numberWhere, optional, type Reader } from '../formats/values.ts';
import type { Case } from '../grid/case.ts';
import { currentHour, DAY_MS, formatTime, MINUTE_MS, readTime } from './time.ts';

const LONGEST_DAYS = 366;

export type Quantity = 'load' | 'minimum' | 'maximum' | 'reserve';

export interface ForecastSeries {
  quantity: Quantity;
  name: string;
  /** A value for each step from the forecast's start, or one that holds from then on. */
  values: number[] | number;
}

/** How a unit really stood just before the forecast's start. */
export interface Measurement {
  name: string;
  statusHours?: number;
  powerMw?: number;
  levelMwh?: number;
}

export interface Forecast {
  formatVersion: 1;
  forecastId: string;
  received: string;
  /** The start of a step. */
  from: string;
  stepMinutes: number;
  series: ForecastSeries[];
  measured: Measurement[];
}

/** A new forecast's id, the time of the case's first step, and the time of its arrival. */
export interface ForecastClock {
  forecastId: string;
  startMs: number;
  nowMs: number;
}

type Entry = Pick<Forecast, 'series' | 'measured'>;

const readBody = record({
  from: optional(readTime),
  Buses: optional(members),
  Generators: optional(members),
  Reserves: optional(members),
  'Storage units': optional(members),
});

/** Reads a fragment of a case file, which holds from the step that contains its `from`. */
export function parseForecast(
  body: unknown,
  grid: Case,
  { forecastId, startMs, nowMs }: ForecastClock,
  source = 'forecast',
): Forecast {
  return within(source, () => {
    const given = readBody(body);
    const read = entryReaders(grid);
    const entries = [
      ...section('bus', given.Buses, grid.buses, read.bus),
      ...section('generator', given.Generators, [...grid.thermal, ...grid.profiled], read.generator),
      ...section('reserve', given.Reserves, grid.reserves, read.reserve),
      ...section('storage unit', given['Storage units'], grid.storage, read.storage),
    ];
    if (entries.length === 0) {
      throw new InputError('it is empty; give "Buses", "Generators", "Reserves" or "Storage units"');
    }
    const stepMs = grid.stepMinutes * MINUTE_MS;
    const fromStep = Math.floor(((given.from ?? currentHour(startMs, nowMs)) - startMs) / stepMs);
    return {
      formatVersion: 1,
      forecastId,
      received: formatTime(nowMs),
      from: formatTime(startMs + fromStep * stepMs),
      stepMinutes: grid.stepMinutes,
      series: entries.flatMap(({ series }) => series),
      measured: entries.flatMap(({ measured }) => measured),
    };
  });
}

function section(
  kind: string,
  given: Map<string, unknown> | undefined,
  elements: readonly { name: string }[],
  read: (value: unknown, index: number) => Entry,
): Entry[] {
  const known = NameIndex.of(kind, elements);
  const seen = new Set<number>();
  for (const name of given?.keys() ?? []) {
    if (seen.has(known.indexOf(name))) throw new InputError(`${kind} ${quote(name)} is defined twice`);
    seen.add(known.indexOf(name));
  }
  return eachNamed(kind, given, (value, name) => read(value, known.indexOf(name)));
}

function valuesOf(read: Reader<number>, stepMinutes: number): Reader<number[] | number> {
  const mostSteps = (LONGEST_DAYS * DAY_MS) / (stepMinutes * MINUTE_MS);
  return (value) => {
    if (!Array.isArray(value)) return read(value);
    if (value.length >= 1 && value.length <= mostSteps) return listOf(read, 'step')(value);
    throw new InputError(`the list has length ${value.length}, but must have from 1 to ${mostSteps} steps`);
  };
}

function entryReaders(grid: Case) {
  const signed = valuesOf(finite, grid.stepMinutes);
  const readBus = record({ 'Load (MW)': signed });
  const readReserve = record({ 'Amount (MW)': valuesOf(nonNegative, grid.stepMinutes) });
  const readProfiled = record({ 'Minimum power (MW)': optional(signed), 'Maximum power (MW)': optional(signed) });
  const seriesOf = (name: string, given: [Quantity, number[] | number | undefined][]): Entry => ({
    series: given.flatMap(([quantity, values]) => (values === undefined ? [] : [{ quantity, name, values }])),
    measured: [],
  });
  return {
    bus: (value: unknown, bus: number) => seriesOf(grid.buses[bus].name, [['load', readBus(value)['Load (MW)']]]),
    reserve: (value: unknown, reserve: number) =>
      seriesOf(grid.reserves[reserve].name, [['reserve', readReserve(value)['Amount (MW)']]]),
    storage: (value: unknown, unit: number): Entry => ({ series: [], measured: [readLevel(value, grid, unit)] }),
    generator: (value: unknown, unit: number): Entry => {
      if (unit < grid.thermal.length) return { series: [], measured: [readStatus(value, grid, unit)] };
      const { 'Minimum power (MW)': minMw, 'Maximum power (MW)': maxMw } = readProfiled(value);
      checkLimits(minMw, maxMw);
      return seriesOf(grid.profiled[unit - grid.thermal.length].name, [
        ['minimum', minMw],
        ['maximum', maxMw],
      ]);
    },
  };
}

function checkLimits(minMw: number[] | number | undefined, maxMw: number[] | number | undefined): void {
  if ((minMw ?? maxMw) === undefined) throw new InputError('give "Minimum power (MW)" or "Maximum power (MW)"');
  const at = (values: typeof minMw, step: number) => (Array.isArray(values) ? values.at(step) : values);
  const steps = Math.max([minMw].flat().length, [maxMw].flat().length);
  for (let step = 0; step < steps; step++) {
    const [low = -Infinity, high = Infinity] = [at(minMw, step), at(maxMw, step)];
    if (low > high) throw new InputError(`step ${step + 1}: the minimum, ${low} MW, is above the maximum, ${high} MW`);
  }
}

const readThermal = record({
  'Initial status (h)': optional(numberWhere('hours on (above 0) or off (below 0)', (hours) => hours !== 0)),
  'Initial power (MW)': optional(finite),
});

function readStatus(value: unknown, grid: Case, unit: number): Measurement {
  const { name, curve } = grid.thermal[unit];
  const { 'Initial status (h)': statusHours, 'Initial power (MW)': powerMw } = readThermal(value);
  if ((statusHours ?? powerMw) === undefined) throw new InputError('give "Initial status (h)" or "Initial power (MW)"');
  if (powerMw && (statusHours ?? 1) < 0) throw new InputError(`a unit that is off cannot produce ${powerMw} MW`);
  const lowMw = curve.reduce((low, { mw }) => Math.min(low, mw[0]), 0);
  const highMw = curve.reduce((high, { mw }) => Math.max(high, mw[mw.length - 1]), 0);
  if (powerMw !== undefined && (powerMw < lowMw || powerMw > highMw)) {
    throw new InputError(`"Initial power (MW)": ${powerMw} is outside the unit's range, ${lowMw} to ${highMw}`);
  }
  return { name, statusHours, powerMw };
}

function readLevel(value: unknown, grid: Case, unit: number): Measurement {
  const { name, maxLevelMwh } = grid.storage[unit];
  const fullMwh = maxLevelMwh.reduce((a, b) => Math.max(a, b));
  const level = numberWhere(`a level from 0 to ${fullMwh}`, (mwh) => mwh >= 0 && mwh <= fullMwh);
  return { name, levelMwh: record({ 'Initial level (MWh)': level })(value)['Initial level (MWh)'] };
}
