import { describe, expect, test } from 'vitest';
import { outageFields, planOptions } from '../../../shared/api/requests.ts';
import { validate } from '../../../shared/api/validate.ts';
import { InputError } from '../../../shared/errors.ts';
import { parseForecast } from '../../../shared/operations/forecast.ts';
import { forecastWindow } from '../../../shared/operations/forecast-data.ts';
import { readForecast } from '../../../shared/operations/forecast-file.ts';
import { addForecast } from '../../../shared/operations/forecast-history.ts';
import { fragmentOf, timingWarnings } from '../../../shared/operations/forecast-view.ts';
import { editOutage, newOutage, outageSteps } from '../../../shared/operations/outage.ts';
import { outageOf } from '../../../shared/operations/problem.ts';
import { formatTime, HOUR_MS, parseTime } from '../../../shared/operations/time.ts';
import { buildCase, seeded } from '../grid/build.ts';

const startMs = Date.UTC(2030, 2, 31);
const at = (hours) => formatTime(startMs + hours * HOUR_MS);
const grid = buildCase({
  steps: 4,
  loads: [[10, 11, 12, 13], 7],
  lines: [[0, 1]],
  reserves: [5],
  thermal: [{}],
  profiled: [{ min: 8, max: 8 }],
  storage: [{}],
});

describe('times', () => {
  test.each([
    '2030-03-31T01:00:00Z',
    '2030-03-31T02:00+01:00',
    '2030-03-31T03:00:00.000+0200',
    '2030-03-31T06:30:00 05:30',
    '2030-03-30t20:00:00-05',
    '20300331T010000Z',
  ])('%s is 01:00 UTC', (text) => {
    expect(parseTime(text, 'start')).toBe(Date.UTC(2030, 2, 31, 1));
  });

  test.each([
    ['2030-03-31T01:00:00', 'no offset'],
    ['2030-03-31', 'ISO 8601'],
    ['2030-02-30T01:00Z', 'no such time'],
    ['2030-03-31T01:00+25:00', 'no such time'],
    [1900000000, 'ISO 8601'],
  ])('%s is refused', (text, cause) => {
    expect(() => parseTime(text, 'start')).toThrow(new RegExp(`^start: .*${cause}`));
  });
});

describe('options', () => {
  test("are solve's and a horizon, in any spelling", () => {
    const given = { Horizon: 6, 'time-limit': 5, MODE: 'Sync', regions: '3' };
    expect(validate(planOptions, given, 'option')).toEqual({
      horizon: 6,
      timeLimitSeconds: 5,
      mode: 'sync',
      regions: 3,
    });
  });

  test.each([{ horizon: 0 }, { horizon: 1.5 }, { horizon: '6' }, { horizn: 6 }])('%j is refused', (body) => {
    expect(() => validate(planOptions, body, 'option')).toThrow('"horizon"');
  });
});

describe('outages', () => {
  const parseOutage = (body, ...rest) => newOutage(validate(outageFields, body, 'key'), ...rest);

  test('last from now until cleared', () => {
    const outage = parseOutage({ generators: ['G0', 'g0', 's0'] }, grid, 'o', startMs + 1.5 * HOUR_MS);
    expect(outage).toEqual({
      outageId: 'o',
      generators: ['g0', 's0'],
      lines: [],
      from: at(1.5),
      until: null,
      reported: at(1.5),
    });
  });

  test('keep what an edit leaves out, and lose what it sets to null', () => {
    const outage = parseOutage({ generators: 'g0', until: at(3), limitMw: 40, reason: 'mill' }, grid, 'o', startMs);
    const { limitMw: _, ...whole } = outage;
    expect(editOutage(outage, { limitMw: null, until: null }, grid, 0)).toEqual({ ...whole, until: null });
    expect(() => editOutage(outage, { from: Date.parse(at(4)) }, grid, 0)).toThrow('must come after');
  });

  test.each([
    [0.9, 2.1, 60, [[0, 3]]],
    [1, 2, 60, [[1, 2]]],
    [-5, 0.3, 15, [[0, 2]]],
    [-5, 0, 60, []],
    [4, 9, 60, []],
  ])('from hour %d to %d cover the %i-minute steps that they overlap', (from, until, stepMinutes, spans) => {
    const outage = parseOutage({ lines: ['l0'], from: at(from), until: at(until) }, grid, 'o', startMs);
    const steps = outageSteps(outage, { steps: 4, stepMinutes }, startMs);
    expect(steps.map(({ fromStep, untilStep }) => [fromStep, untilStep])).toEqual(spans);
  });

  test.each([
    [{}, 'at least one'],
    [{ generators: ['g00'] }, 'did you mean "g0"'],
    [{ lines: ['l0'], limitMw: -1 }, '"limitMw": expected a number of 0 or more, found -1'],
    [{ lines: ['l0', true] }, '"lines": entry 2: expected a name, found true'],
    [{ lines: ['l0'], from: '2030-01-01T00:00' }, '"from": "2030-01-01T00:00" has no offset'],
    [{ line: ['l0'] }, 'did you mean "lines"'],
    [{ lines: ['l0'], from: at(2), until: at(2) }, 'must come after'],
  ])('%j is refused', (body, cause) => {
    expect(() => parseOutage(body, grid, 'o', startMs)).toThrow(cause);
  });

  test('a name that is both a unit and a line needs a prefix', () => {
    const twins = { ...grid, lines: [{ ...grid.lines[0], name: 'g0' }] };
    expect(outageOf(grid, 'l0')).toEqual({ kind: 'line', name: 'l0' });
    expect(outageOf(twins, 'line:g0')).toEqual({ kind: 'line', name: 'g0' });
    expect(() => outageOf(twins, 'g0')).toThrow('both');
    expect(() => outageOf(grid, 'ww0')).toThrow('did you mean "w0"');
  });
});

describe('forecasts', () => {
  const forecast = (body, hour = 0) =>
    parseForecast(body, grid, { forecastId: 'f', startMs, nowMs: startMs + hour * HOUR_MS });
  const load = (from, values, hour = 0) => forecast({ from: at(from), Buses: { b0: { 'Load (MW)': values } } }, hour);
  const windowWith = (forecasts, fromStep, steps) => forecastWindow(grid, { forecasts, startMs }, fromStep, steps);

  test('the newest wins, and extends the data', () => {
    const { buses, warnings } = windowWith([load(1, [21, 22]), load(2, [32, 33, 34])], 0, 5);
    expect(buses.map(({ loadMw }) => loadMw)).toEqual([[10, 21, 32, 33, 34], Array(5).fill(7)]);
    expect(warnings).toEqual([]);
  });

  test('a gap and the time past the end repeat what came before, with a warning', () => {
    const { buses, warnings } = windowWith([load(5, [50])], 3, 6);
    expect(buses[0].loadMw).toEqual([13, 10, 50, 10, 11, 12]);
    expect(warnings).toEqual([expect.stringMatching(/repeats.*"b0"/)]);
  });

  test('one number holds from then on', () => {
    const reserves = forecast({ from: at(2), Reserves: { r0: { 'Amount (MW)': 9 } } });
    expect(windowWith([reserves], 1, 5).reserves[0].amountMw).toEqual([5, 9, 9, 9, 9]);
  });

  test('less wind than the unit must give lowers its minimum', () => {
    const { profiled, warnings } = windowWith([forecast({ Generators: { w0: { 'Maximum power (MW)': [3] } } })], 0, 2);
    expect(profiled[0]).toMatchObject({ minMw: [3, 8], maxMw: [3, 8] });
    expect(warnings).toEqual([expect.stringContaining('"w0"')]);
  });

  test('dropping old forecasts changes no window, and keeps their number bounded', () => {
    const random = seeded(1);
    const all = [];
    let kept = [];
    for (let hour = 0; hour < 400; hour += random.int(0, 6)) {
      const values = Array.from({ length: random.int(1, 30) }, () => random.int(0, 1000));
      all.push(load(hour + random.int(-3, 8), values, hour));
      kept = addForecast(kept, all.at(-1));
      expect(windowWith(kept, hour, 60).buses).toEqual(windowWith(all, hour, 60).buses);
    }
    expect(kept.length).toBeLessThan(30);
  });

  test('withdrawing one brings back what it replaced', () => {
    const [older] = addForecast([load(1, [21, 22])], load(1, [31, 32], 1));
    expect(windowWith([older], 1, 2).buses[0].loadMw).toEqual([21, 22]);
  });

  test('outlive a case with another step', () => {
    const halves = { ...buildCase({ steps: 8, stepMinutes: 30, loads: [1] }) };
    const forecasts = [load(1, [21, 22])];
    expect(forecastWindow(halves, { forecasts, startMs }, 1, 6).buses[0].loadMw).toEqual([1, 21, 21, 22, 22, 1]);
  });

  test.each([
    [2, []],
    [24 * 730, ['730 days ahead']],
    [-24, ['ended at']],
  ])('from hour %i warns of %j', (from, causes) => {
    expect(timingWarnings(load(from, [1]), startMs, startMs)).toEqual(
      causes.map((one) => expect.stringContaining(one)),
    );
  });

  const table = (text, fromMs = undefined) =>
    readForecast(
      { name: 'f.csv', bytes: Buffer.from(text) },
      grid,
      { forecastId: 'f', startMs, nowMs: startMs },
      fromMs,
    );

  test.each([
    ['a column for each', `time,b0,w0\n${at(1)},20.5,3\n${at(2)},30,4\n`],
    ['a spreadsheet', `\uFEFFTime;B0 (kW);max:w0;Notes\r\n${at(1)};20500;3,0;cold\r\n${at(2)};30000;4,0;\r\n`],
    ['pandas', `,b0,w0\n2030-03-31 02:00:00+01:00,20.5,3\n2030-03-31 04:00:00+02:00,30,4\n`],
    ['a row for each', `time,name,MW\n${at(1)},b0,20.5\n${at(1)},w0,3\n${at(2)},b0,30\n${at(2)},w0,4\n`],
    ['half hours', `time,b0,w0\n${at(1)},20,3\n${at(1.5)},21,3\n${at(2)},30,4\n${at(2.5)},30,4\n`],
    ['counted rows', 'hour,b0,w0\n1,20.5,3\n2,30,4\n', startMs + HOUR_MS],
  ])('a table is read from %s', (_, text, fromMs) => {
    const read = table(text, fromMs);
    expect([read.from, fragmentOf(read)]).toEqual([
      at(1),
      { Buses: { b0: { 'Load (MW)': [20.5, 30] } }, Generators: { w0: { 'Maximum power (MW)': [3, 4] } } },
    ]);
  });

  test('a system load is shared as in the case', () => {
    expect(table('hour,load\n0,34\n1,9\n').series.map(({ values }) => values)).toEqual([
      [20, 5.5],
      [14, 3.5],
    ]);
  });

  test.each([
    [`time,b00\n${at(0)},1`, 'did you mean "b0"'],
    [`time,b0\n${at(0)},1\n${at(1)},1\n${at(3)},1`, 'line 4: the times must rise in even steps'],
    ['time,b0\n2030-03-31T00:00,1', 'no offset'],
    ['hour,b0\n14,1', 'give times'],
    ['hour,b0 (%)\n0,85', '%'],
    ['hour,b0,bus:b0\n0,1,2', 'twice'],
    ['hour,b0,r0\n0,1,', 'line 2, column "r0"'],
  ])('the table %j is refused', (text, cause) => {
    expect(() => table(text)).toThrow(cause);
  });

  test.each([
    [{}, 'empty'],
    [{ Buses: { b00: { 'Load (MW)': 1 } } }, 'did you mean "b0"'],
    [{ Buses: { b0: { 'Load (MW)': [1, 'x'] } } }, 'bus "b0": "Load (MW)": step 2'],
    [{ Buses: { b0: { 'Load (MW)': [] } } }, 'length 0'],
    [{ Buses: { b0: { 'Load (MW)': 1 }, B0: { 'Load (MW)': 2 } } }, 'twice'],
    [{ Reserves: { r0: { 'Amount (MW)': -1 } } }, '0 or more'],
    [{ Generators: { w0: { 'Minimum power (MW)': [1, 5], 'Maximum power (MW)': 4 } } }, 'step 2'],
    [{ Generators: { g0: { 'Maximum power (MW)': 4 } } }, 'unknown key'],
    [{ Generators: { g0: { 'Initial status (h)': 0 } } }, 'hours on'],
    [{ Generators: { g0: { 'Initial status (h)': -1, 'Initial power (MW)': 5 } } }, 'is off'],
    [{ Generators: { g0: { 'Initial power (MW)': 101 } } }, 'outside'],
    [{ 'Storage units': { s0: { 'Initial level (MWh)': 101 } } }, 'from 0 to 100'],
  ])('%j is refused', (body, cause) => {
    expect(() => forecast(body)).toThrow(InputError);
    expect(() => forecast(body)).toThrow(cause);
  });
});
