import { group } from 'd3-array';
import { InputError } from '../errors.ts';
import { LIMITS, refuseAbove } from '../formats/limits.ts';
import { listNames, quote, within } from '../formats/messages.ts';
import { NameIndex } from '../formats/names.ts';
import { eachNamed, members, type RecordOf, record } from '../formats/records.ts';
import { checkedScenarios } from '../formats/scenarios.ts';
import { finite, listOf, nonNegative, numberWhere, optional, positive, type Reader } from '../formats/values.ts';
import type { Case, StorageUnit } from '../grid/case.ts';
import type { Scenario } from '../grid/scenarios.ts';
import { expected, withProbabilities } from '../grid/scenarios.ts';
import { elementsFor, type ForecastList, QUANTITIES, quantitiesOf } from './quantities.ts';
import { currentHour, DAY_MS, formatTime, MINUTE_MS, readTime } from './time.ts';

const LONGEST_DAYS = 366;

export interface ForecastSeries {
  /** One of `QUANTITIES`. */
  quantity: string;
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
  /** With scenarios, each is the mean of those that give it. */
  series: ForecastSeries[];
  measured: Measurement[];
  scenarios?: (Scenario & { series: ForecastSeries[] })[];
}

/** A new forecast's id, the time of the case's first step, and the time of its arrival. */
export interface ForecastClock {
  forecastId: string;
  startMs: number;
  nowMs: number;
}

type Entry = Pick<Forecast, 'series' | 'measured'>;

const LEVEL_KEY = 'Initial level (MWh)';

const SECTIONS = [...new Set(QUANTITIES.map(({ section }) => section))];

const SECTION_KEYS = Object.fromEntries(SECTIONS.map((name) => [name, optional(members)]));
const readBody = record({ from: optional(readTime), Scenarios: optional(members), ...SECTION_KEYS });
const readScenario = record({ Weight: optional(positive, 1), ...SECTION_KEYS });

/** Reads a fragment of a case file, which holds from the step that contains its `from`. */
export function parseForecast(
  body: unknown,
  grid: Case,
  { forecastId, startMs, nowMs }: ForecastClock,
  source = 'forecast',
): Forecast {
  return within(source, () => {
    const { from, Scenarios, ...sections } = readBody(body);
    const common = readSections(grid, sections);
    refuseAbove(LIMITS.scenarios, Scenarios?.size ?? 0, 'scenarios');
    const given = [...(Scenarios ?? [])].map(([name, value]) =>
      within(`scenario ${quote(name)}`, () => {
        const { Weight: weight, ...own } = readScenario(value);
        const { series, measured } = readSections(grid, own);
        if (measured.length > 0)
          throw new InputError('a measured state is the same in every scenario, so give it beside "Scenarios"');
        return {
          name,
          weight,
          series: [...new Map([...common.series, ...series].map((one) => [keyOf(one), one])).values()],
        };
      }),
    );
    const scenarios = checkedScenarios(given)?.map((scenario, s) => ({ ...scenario, series: given[s].series }));
    const series = scenarios ? meanSeries(scenarios) : (given[0] ?? common).series;
    if (series.length + common.measured.length === 0)
      throw new InputError(`it is empty; give one of ${listNames(SECTIONS)}`);
    const stepMs = grid.stepMinutes * MINUTE_MS;
    const fromStep = Math.floor(((from ?? currentHour(startMs, nowMs)) - startMs) / stepMs);
    return {
      formatVersion: 1,
      forecastId,
      received: formatTime(nowMs),
      from: formatTime(startMs + fromStep * stepMs),
      stepMinutes: grid.stepMinutes,
      series,
      measured: common.measured,
      ...(scenarios && { scenarios }),
    };
  });
}

export const keyOf = ({ quantity, name }: Pick<ForecastSeries, 'quantity' | 'name'>) => `${quantity}:${name}`;

function meanSeries(scenarios: NonNullable<Forecast['scenarios']>): ForecastSeries[] {
  const all = scenarios.flatMap(({ probability, series }) => series.map((one) => ({ ...one, probability })));
  return [...group(all, keyOf).values()].map((same) => {
    const meanAt = (step: number) => {
      const given = same.flatMap(({ values, probability }) => {
        const value = Array.isArray(values) ? values.at(step) : values;
        return value === undefined ? [] : [{ name: '', weight: probability, value }];
      });
      return expected(
        { scenarios: withProbabilities(given) },
        given.map(({ value }) => value),
      )[0];
    };
    const length = Math.max(...same.map(({ values }) => (Array.isArray(values) ? values.length : 0)));
    const { quantity, name } = same[0];
    return { quantity, name, values: length === 0 ? meanAt(0) : Array.from({ length }, (_, step) => meanAt(step)) };
  });
}

function readSections(grid: Case, given: Record<string, Map<string, unknown> | undefined>): Entry {
  const entries = SECTIONS.flatMap((section) => readSection(grid, section, given[section]));
  return { series: entries.flatMap(({ series }) => series), measured: entries.flatMap(({ measured }) => measured) };
}

function readSection(grid: Case, section: string, given: Map<string, unknown> | undefined): Entry[] {
  if (!given) return [];
  const [{ list, noun }] = QUANTITIES.filter((one) => one.section === section);
  const [kind, lists] = section === 'Generators' ? ['generator', ['thermal', list] as const] : [noun, [list]];
  const elements = lists.flatMap((own) => {
    const read = entryReader(grid, own);
    return elementsFor(grid, { list: own }).map(({ name }, index) => ({
      name,
      read: (value: unknown) => read(value, index),
    }));
  });
  const known = NameIndex.of(kind, elements);
  const seen = new Set<number>();
  for (const name of given?.keys() ?? []) {
    if (seen.has(known.indexOf(name))) throw new InputError(`${kind} ${quote(name)} is defined twice`);
    seen.add(known.indexOf(name));
  }
  return eachNamed(kind, given, (value, name) => elements[known.indexOf(name)].read(value));
}

function valuesOf(read: Reader<number>, stepMinutes: number): Reader<number[] | number> {
  const mostSteps = (LONGEST_DAYS * DAY_MS) / (stepMinutes * MINUTE_MS);
  return (value) => {
    if (!Array.isArray(value)) return read(value);
    if (value.length >= 1 && value.length <= mostSteps) return listOf(read, 'step')(value);
    throw new InputError(`the list has length ${value.length}, but must have from 1 to ${mostSteps} steps`);
  };
}

/** Reads what a forecast gives for one element of a list: its series, and for a store also its measured level. */
function entryReader(grid: Case, list: ForecastList): (value: unknown, index: number) => Entry {
  if (list === 'thermal') return (value, unit) => ({ series: [], measured: [readStatus(value, grid, unit)] });
  const quantities = quantitiesOf(list);
  const shape: Record<string, Reader<ForecastSeries['values'] | undefined>> = Object.fromEntries(
    quantities.map(({ key, mayBeNegative }) => [
      key,
      optional(valuesOf(mayBeNegative ? finite : nonNegative, grid.stepMinutes)),
    ]),
  );
  const readSeries = record(shape);
  return (value, index) => {
    const { name } = grid[list][index];
    const measurable = list === 'storage' ? { [LEVEL_KEY]: optional(levelOf(grid.storage[index])) } : undefined;
    const given: RecordOf<typeof shape> = (measurable ? record({ ...measurable, ...shape }) : readSeries)(value);
    if (Object.values(given).every((one) => one === undefined)) {
      throw new InputError(`give ${Object.keys(given).map(quote).join(' or ')}`);
    }
    for (const { key, atMost } of quantities) {
      const maximum = quantities.find(({ field }) => field === atMost);
      if (maximum) checkLimits(given[key], given[maximum.key]);
    }
    const levelMwh = given[LEVEL_KEY];
    return {
      series: quantities.flatMap(({ quantity, key }) =>
        given[key] === undefined ? [] : [{ quantity, name, values: given[key] }],
      ),
      measured: typeof levelMwh === 'number' ? [{ name, levelMwh }] : [],
    };
  };
}

function checkLimits(minMw: number[] | number | undefined, maxMw: number[] | number | undefined): void {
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

function levelOf({ maxLevelMwh }: StorageUnit): Reader<number> {
  const fullMwh = maxLevelMwh.reduce((a, b) => Math.max(a, b));
  return numberWhere(`a level from 0 to ${fullMwh}`, (mwh) => mwh >= 0 && mwh <= fullMwh);
}
