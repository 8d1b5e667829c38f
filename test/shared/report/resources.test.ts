import { expect, test } from 'vitest';
import { pageOf, rows, texts } from './page.ts';
import { PLAIN, sample } from './sample.ts';

const risks = (page) => rows(page, 'At risk').map((row) => row.join(' | '));

test('a DC line and an interface are shown against their limits, and the line counts as a tie', async () => {
  const solved = await sample(PLAIN, (json) => {
    json['DC lines'] = { cable: { 'Source bus': 'a', 'Target bus': 'b', 'Maximum flow (MW)': 30, 'Cost ($/MW)': 2 } };
    json.Interfaces = {
      tight: { Branches: { tie: -1 }, 'Net flow upper limit (MW)': 75 },
      full: { Branches: { tie: 1 }, 'Net flow lower limit (MW)': -80 },
    };
  });
  solved.solution.schedule.dcFlowMw = [[0, 20, 30]];
  const page = pageOf(solved);
  expect(rows(page, 'DC lines')).toEqual([
    ['tight Interface: tie', '50.0 to 80.0', 'none to 75.0', '210.0'],
    ['cable DC line: a → b', '0.0 to 30.0', '-30.0 to 30.0', '50.0'],
    ['full Interface: tie', '-80.0 to -50.0', '-80.0 to none', '-210.0'],
  ]);
  expect(risks(page).slice(1)).toEqual([
    'Interface overloaded | tight | 01:00–03:00 | by 5.0 MW',
    'Interface at its limit | full | 01:00–03:00 | at -80.0 MW',
  ]);
  expect(rows(page, 'Regions')).toEqual([['west → east', '2', '86.7', '110.0']]);
  expect(rows(page, 'Cost').map((row) => row.slice(0, 2))).toContainEqual(['DC lines', '$100.00']);
});

test('nested and down reserves show their kind and price, and a stop its cost', async () => {
  const { grid, solution } = await sample(PLAIN, (json) => {
    json.Reserves = {
      all: { 'Amount (MW)': 15 },
      fast: { 'Amount (MW)': 5, Parent: 'all' },
      lower: { 'Amount (MW)': 8, Type: 'Down' },
    };
    json.Generators.cheap['Reserve eligibility'] = ['all', 'fast', 'lower'];
    Object.assign(json.Generators.dear, { 'Shutdown cost ($)': 70, 'Initial status (h)': 1 });
  });
  solution.schedule.reserveMw[0] = [10, 5, 8].map((mw) => [mw, mw, mw]);
  const page = pageOf({
    grid,
    solution: {
      ...solution,
      reservePrices: [
        [1, 2, 3],
        [4, 4, 4],
        [0, 0, 0],
      ],
    },
  });
  expect(rows(page, 'Reserves')).toEqual([
    ['all spinning', '15.0', '15.0', '–', '1.00 to 3.00'],
    ['fast spinning, counts toward all', '5.0', '5.0', '–', '4.00'],
    ['lower down', '8.0', '8.0', '–', '0.00'],
  ]);
  expect(rows(page, 'Starts and stops')[0]).toEqual(['00:00', 'dear', 'stops', '01:00', '$70.00']);
});

test('a store shows its inflow and spill, and a virtual transaction what was cleared', async () => {
  const solved = await sample(PLAIN, (json) => {
    const rates = { 'Maximum charge rate (MW)': 0, 'Maximum discharge rate (MW)': 9 };
    const costs = { 'Charge cost ($/MW)': 0, 'Discharge cost ($/MW)': 0 };
    json['Storage units'] = { lake: { Bus: 'b', 'Maximum level (MWh)': 20, 'Inflow (MW)': 10, ...rates, ...costs } };
    const bid = { 'Bid price ($/MW)': 3, 'Maximum quantity (MW)': 10 };
    json['Virtual transactions'] = {
      up: { Type: 'INC', Bus: 'a', 'Offer price ($/MW)': 3, 'Maximum quantity (MW)': 10 },
      across: { Type: 'UTC', 'Source bus': 'a', 'Sink bus': 'b', ...bid },
    };
  });
  const { schedule } = solved.solution;
  Object.assign(schedule, { chargeMw: [[0, 0, 0]], dischargeMw: [[0, 0, 5]], spillMw: [[0, 0, 5]] });
  Object.assign(schedule, { profiledMw: [[4, 0, 0]], dcFlowMw: [[0, 1, 1]] });
  const page = pageOf(solved);
  expect(rows(page, 'Storage')).toEqual([['lake', '0.0', '5.0', '30.0', '5.0', '20.0']]);
  expect(rows(page, 'Price-sensitive')).toEqual([
    ['up INC at a', '30.0', '4.0', '$12.00'],
    ['across UTC a → b', '30.0', '2.0', '-$6.00'],
  ]);
  expect(texts(page, 'h2')).not.toContain('DC lines and interfaces');
});

test("a party's page counts its tie flows, and claims nothing of the pool", async () => {
  const { grid, solution } = await sample(PLAIN, (json) => {
    json.Reserves = { pool: { 'Amount (MW)': 0 } };
  });
  // It imports 20 MW at b, so its own line carries that much less.
  const exportMw = [-20, -20, -20];
  solution.schedule.thermalMw[0] = [30, 80, 90];
  grid.lines[0].emergencyLimitMw = [110, 110, 110];
  solution.ties = [{ name: 't', neighbour: 'south', bus: 1, exportMw, revenue: [-200, -600, -700] }];
  Object.assign(solution.summary, { party: 'north', cost: 2000 + 1500 + 5000 + 2 * 5000 });
  const outside = { exportMw: [[0, 0, 0], exportMw], overflowMw: [[0, 2, 0]] };
  const page = pageOf({ grid: { ...grid, outside }, solution });
  expect(risks(page)[1]).toBe('Line overloaded | tie (a → b), after a contingency | 01:00–02:00 | by 2.0 MW');
  expect(page.querySelector('.tiles').textContent).toMatch(/its own rules hold.*over the ties it pays \$1,500.00/s);
  expect(texts(page, '.tiles dt')).not.toContain('Own reserves');
  expect(rows(page, 'Reserves')[0][1]).toBe('pooled');
});
