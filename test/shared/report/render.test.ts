import { expect, test } from 'vitest';
import { windowOf } from '../../../shared/grid/window.ts';
import { dollars, figure } from '../../../shared/report/format.ts';
import { withPlanFacts } from '../../../shared/report/occasion.ts';
import { renderReport } from '../../../shared/report/render.ts';
import { pageOf, rows, texts } from './page.ts';
import { PLAIN, sample } from './sample.ts';

test('it opens on validity, cost, gap, shedding and overloads', async () => {
  const page = pageOf(await sample());
  expect(texts(page, '.tiles .value')).toEqual(['✓ Valid', '$59,100.00', '75.000%', '5.0 MWh', '1']);
  expect(page.querySelector('.tiles').textContent).toContain('by up to 10.0 MW');
  expect(texts(page, 'li')).toContain('Something was assumed about dear');
});

test('a spoiled schedule is not called valid, and its claims are not repeated', async () => {
  const spoiled = await sample();
  spoiled.solution.schedule.thermalMw[0][0] = 40;
  const page = pageOf(spoiled);
  expect(texts(page, '.tiles .value').slice(0, 3)).toEqual(['✗ Not valid', '$59,000.00', 'None']);
  expect(page.querySelector('.tiles').textContent).toContain('but the result claims $59,100.00');
});

test('it says why the run stopped, and marks a wide gap', async () => {
  const { grid, solution } = await sample();
  const page = pageOf({ grid, solution: { ...solution, summary: { ...solution.summary, stoppedBy: 'no-gain' } } });
  expect(page.querySelector('.tiles + p').textContent).toContain('stopped because further search found no cheaper');
  expect(texts(page, '.tiles .caution dt')).toEqual(['Proven gap']);
});

test('what is at risk and what changes come first, at their clock times', async () => {
  const page = pageOf(await sample(), { name: 'north', start: '2030-01-15T06:00+01:00' });
  expect(texts(page, 'header *')).toEqual([
    'Schedule of north',
    expect.stringContaining('2030-01-15 06:00 to 09:00 UTC+01:00'),
  ]);
  expect(texts(page, 'h2').slice(0, 2)).toEqual(['At risk', 'Starts and stops']);
  expect(rows(page, 'At risk')).toEqual([
    ['Load shed', 'b', '08:00–09:00', 'by 5.0 MW'],
    ['Line overloaded', 'tie (a → b)', '08:00–09:00', 'by 10.0 MW'],
  ]);
  expect(rows(page, 'Starts and stops')).toEqual([['07:00', 'dear', 'starts', 'the end', '–']]);
  expect(texts(page, 'li')).toContain('Load is shed at bus "b" in one step; the most is 5 MW, at 08:00.');
});

test('it states the dearest hour, by cost and by price', async () => {
  expect(texts(pageOf(await sample()), '.remark')).toEqual(
    expect.arrayContaining([
      // 110 x 10 + 30 x 30 + 5 x 1000 + 10 x 5000
      'The dearest hour is 02:00–03:00, which costs $57,000.00.',
      expect.stringContaining('The highest price is $1,000.00/MWh, at bus b at 02:00–03:00.'),
    ]),
  );
});

test.each([20, 70])('none of %i starts is folded away', async (count) => {
  const { grid, solution } = await sample();
  const copies = (element) => Array.from({ length: count }, () => element);
  grid.thermal = copies(grid.thermal[1]).map((unit, at) => ({ ...unit, name: `unit${at}` }));
  Object.assign(solution.schedule, { on: copies([0, 1, 1]), thermalMw: copies([0, 1, 1]), reserveMw: copies([]) });
  const page = pageOf({ grid, solution });
  expect(
    rows(page, 'Starts and stops')
      .join()
      .match(/unit\d+/g),
  ).toHaveLength(count);
  expect(page.querySelector('details table')).toBeNull();
});

test("load that is shed at several buses is told as the grid's total", async () => {
  const shedding = await sample(PLAIN, (json) => Object.assign(json.Buses.a, { 'Load (MW)': [0, 0, 4] }));
  shedding.solution.schedule.shedMw[0] = [0, 0, 4];
  const page = pageOf(shedding);
  expect(texts(page, 'li')).toContain('Load is shed at buses "b", "a" in one step; the most is 9 MW in all, at 02:00.');
  expect(rows(page, 'At risk')[0]).toEqual(['Load shed', 'All buses together', '02:00–03:00', 'by 9.0 MW']);
});

test('a line that is full but not overloaded is at risk too', async () => {
  const full = await sample();
  full.solution.schedule.thermalMw[0][2] = 100;
  full.solution.schedule.shedMw[1] = [0, 0, 15];
  expect(rows(pageOf(full), 'At risk')[1]).toEqual(['Line at its limit', 'tie (a → b)', '01:00–03:00', 'at 100.0 MW']);
});

test('only a unit that switches is drawn, in just the hours that it is on', async () => {
  const page = pageOf(await sample());
  const bars = page.querySelectorAll('svg[aria-label="Which units are on when"] rect');
  const widths = [...bars].map((bar) => Number(bar.getAttribute('width')));
  expect(widths.map((width) => Math.round((3 * width) / widths[0]))).toEqual([3, 2]);
  expect(texts(page, 'details')).toEqual(['On throughout (1)cheap']);
});

test('a unit that stops in the first step has switched', async () => {
  const stopped = await sample();
  stopped.grid.thermal[1].initialSteps = 1;
  expect(rows(pageOf(stopped), 'Starts and stops')[0]).toEqual(['00:00', 'dear', 'stops', '01:00', '–']);
});

test('the cost is broken down by kind and by unit', async () => {
  expect(rows(pageOf(await sample()), 'Cost')).toEqual([
    ['Thermal production', '$4,100.00', '6.9%'],
    ['Penalty for shed load and surplus', '$5,000.00', '8.5%'],
    ['Penalty for overloads', '$50,000.00', '84.6%'],
    ['Total', '$59,100.00', ''],
    ['cheap', '260.0', '$2,600.00', '10.00'],
    ['dear', '50.0', '$1,500.00', '30.00'],
  ]);
});

test('a reserve is shown as held against its need', async () => {
  const { grid, solution } = await sample(PLAIN, (json) => {
    json.Reserves = { spin: { 'Amount (MW)': [20, 20, 40], 'Shortfall penalty ($/MW)': 100 } };
    json.Generators.cheap['Reserve eligibility'] = ['spin'];
  });
  solution.schedule.reserveMw[0] = [[25, 20, 33]];
  const page = pageOf({ grid, solution });
  expect(rows(page, 'Reserves')[0].slice(0, 4)).toEqual(['spin spinning', '20.0 to 40.0', '20.0 to 33.0', '7.0']);
  expect(rows(page, 'At risk')).toContainEqual(['Reserve short', 'spin', '02:00–03:00', 'by 7.0 MW']);
  expect(texts(page, '.tiles .value').at(-1)).toBe('1 short');
});

test('prices are drawn per MWh, whatever the step', async () => {
  const { grid, solution } = await sample();
  const chart = pageOf({ grid: { ...grid, stepMinutes: 15 }, solution }).querySelector('[aria-label^="Bus prices"]');
  expect(texts(chart, '[aria-label="y-axis label"]')).toEqual(['Price ($/MWh)']);
  expect(texts(chart, '[aria-label="y-axis tick label"] text').at(-1)).toBe('4,000');
});

test('the peak of a line and the flow between regions are those of the schedule', async () => {
  const page = pageOf(await sample());
  expect(rows(page, 'Most loaded lines')).toEqual([['tie a → b', '02:00', '110.0', '100.0', '110%']]);
  expect(rows(page, 'Regions')).toEqual([['west → east', '1', '86.7', '110.0']]);
});

test('a line that a contingency overloads is shown after that loss', async () => {
  const { grid, solution } = await sample();
  const tie = { ...grid.lines[0], emergencyLimitMw: [105, 105, 105] };
  const twin = { ...tie, name: 'twin' };
  const secure = { ...grid, lines: [tie, twin], contingencies: [{ name: 'c', line: 1 }] };
  expect(rows(pageOf({ grid: secure, solution }), 'Most loaded lines')).toEqual([
    ['tie a → b, after losing twin', '02:00', '110.0', '105.0', '105%'],
    ['twin a → b', '02:00', '55.0', '100.0', '55%'],
  ]);
});

test('a plan brings its grid, its time and its cautions', async () => {
  const plan = { initialState: {}, grid: 'north', from: '2030-01-15T05:00:00.000Z', staleBecause: ['It is old.'] };
  const occasion = withPlanFacts({ name: 'case.json' }, { name: 'plan', bytes: Buffer.from(JSON.stringify(plan)) });
  const text = pageOf(await sample(), occasion).querySelector('main').textContent;
  for (const part of ['Schedule of north', '05:00 to 08:00 UTC', 'Stale: It is old.']) expect(text).toContain(part);
});

test('a result with no trace, prices or bound still gives a page', async () => {
  const { grid, solution } = await sample();
  const summary = { ...solution.summary, gap: null, lowerBound: null, regions: [] };
  const page = pageOf({ grid, solution: { schedule: solution.schedule, prices: [], summary } });
  expect(texts(page, 'h2')).toEqual([
    'At risk',
    'Starts and stops',
    'Dispatch and prices',
    'Cost',
    'Most loaded lines',
  ]);
  expect(page.toString()).not.toMatch(/NaN|undefined|Infinity/);
});

test('a year of steps and a long run give a page of bounded size', async () => {
  const { grid, solution } = await sample();
  const year = (table) => table.map((row) => Array.from({ length: 8760 }, (_, step) => row[step % 3]));
  for (const key of ['on', 'thermalMw', 'shedMw', 'surplusMw']) solution.schedule[key] = year(solution.schedule[key]);
  solution.prices = year(solution.prices);
  solution.trace.timeline[0] = Array.from({ length: 50_000 }, (_, i) => [i / 100, i / 100 + 0.005]);
  expect(renderReport(windowOf(grid, 0, 8760), solution).length).toBeLessThan(300_000);
});

test('numbers are grouped, and never a negative zero', () => {
  expect([dollars(-1234567.891), figure(999.96, 1), figure(-0.0001, 2)]).toEqual(['-$1,234,567.89', '1,000.0', '0.00']);
});
