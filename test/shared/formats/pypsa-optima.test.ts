import { describe, expect, it } from 'vitest';
import { readCase } from '../../../shared/formats/read-case.ts';
import { writeCase } from '../../../shared/formats/write-case.ts';
import { windowOf } from '../../../shared/grid/window.ts';
import { readResult, toResultFile } from '../../../shared/results/result-file.ts';
import { solve } from '../engine/engine.ts';
import { csvOf, zipOf } from './other-tools.ts';
import { fileOf } from './samples.ts';

const byStep = (header, values) => [header, ...values.map((value, t) => `${t},${value}`)].join('\n');

/** A load at bus `a`, and tables whose rows stand there unless they name another bus. */
function networkOf(loadMw, { weights = loadMw.map(() => 1), version = '1.3.0', buses = ['a'], ...tables }) {
  const withBus = (list, row) => (list === 'links' || list === 'lines' ? row : { bus: 'a', ...row });
  const files = Object.entries(tables).map(([list, rows]) => [
    `${list}.csv`,
    typeof rows === 'string' ? rows : csvOf(rows.map((row, at) => ({ name: `${list}${at}`, ...withBus(list, row) }))),
  ]);
  const zip = zipOf({
    'network.csv': `name,pypsa_version\nn,${version}`,
    'snapshots.csv': byStep(',objective', weights),
    'buses.csv': ['name', ...buses].join('\n'),
    'loads.csv': 'name,bus\ncity,a',
    'loads-p_set.csv': byStep(',city', loadMw),
    ...Object.fromEntries(files),
  });
  return readCase(fileOf(zip, 'net.zip'));
}

/** Through the native format, as `convert` writes it. */
async function expectCost(loadMw, tables, cost, share = 1e-6) {
  const grid = await readCase(fileOf(writeCase(await networkOf(loadMw, tables))));
  const { summary } = await solve(grid, { regions: 1, gap: 1e-6 });
  expect(summary.warnings.join()).not.toMatch(/is shed|is spilled|overloaded/);
  expect(Math.abs(summary.cost / cost - 1)).toBeLessThan(share);
}

const plain = (marginal_cost, keys = {}) => ({ p_nom: 100, marginal_cost, ...keys });
const unit = (marginal_cost, keys = {}) => plain(marginal_cost, { committable: 'True', ...keys });
const idle = (keys) => unit(0, { up_time_before: 0, ...keys });

describe('a PyPSA network is served in full', () => {
  const chain = ['e', 'd', 'c', 'b', 'a'];
  const lossy = chain.slice(1).map((bus1, at) => ({ bus0: chain[at], bus1, p_nom: 1e5, efficiency: 0.1 }));
  const mesh = [
    { bus0: 'b', bus1: 'c', x: 0.001, s_nom: 1e4 },
    { bus0: 'b', bus1: 'a', x: 1, s_nom: 0.5 },
    { bus0: 'c', bus1: 'a', x: 1, s_nom: 1e4 },
  ];
  const atB = plain(0, { bus: 'b' });
  it.each([
    ['a stand-by cost', [0.05], { generators: [idle({ stand_by_cost: 9000 })] }, 9000],
    ['a start', [0.05], { generators: [idle({ start_up_cost: 7000 })] }, 7000],
    [
      'a minimum uptime',
      [0.02, ...new Array(9).fill(0)],
      { generators: [idle({ stand_by_cost: 800, min_up_time: 10 })] },
      8000,
    ],
    [
      "a link's price",
      [3],
      { buses: ['a', 'b'], generators: [atB], links: [{ bus0: 'b', bus1: 'a', ...plain(4e4) }] },
      12e4,
    ],
    [
      "a store's price and a weight",
      [3],
      { weights: [500], stores: [{ e_nom: 5, e_initial: 5, marginal_cost: 60 }] },
      9e4,
    ],
    ['a chain of losses', [2], { buses: chain, generators: [plain(30, { bus: 'e', p_nom: 1e5 })], links: lossy }, 6e5],
    [
      'a standing loss',
      [0, 0, 0, 1],
      {
        generators: [plain(40, { p_nom: 2000 })],
        'generators-p_max_pu': byStep(',generators0', [1, 0, 0, 0]),
        stores: [{ e_nom: 2000, standing_loss: 0.9 }],
      },
      4e4,
    ],
    // Line b-a carries (1.0002 + 0.001 x) / 2.001 MW, where b gives x MW and c the rest, so x is 0.3.
    [
      'congestion',
      [1.0002],
      { buses: ['a', 'b', 'c'], generators: [atB, plain(90, { bus: 'c' })], lines: mesh },
      (1.0002 - 0.3) * 90,
    ],
  ])('in spite of %s', (_, loadMw, tables, cost) => expectCost(loadMw, tables, cost, 1e-4));

  it.each([300, 'inf'])('at a quadratic cost, with a capacity of %s', (p_nom) =>
    expectCost(
      [70, 250],
      { weights: [200, 200], generators: [{ p_nom, marginal_cost_quadratic: 0.5 }] },
      100 * (70 ** 2 + 250 ** 2),
      2e-4,
    ),
  );

  it('or its shedding is told', async () => {
    const { summary } = await solve(await networkOf([130], { generators: [plain(10)] }));
    expect(summary.warnings).toEqual([expect.stringMatching(/^Load is shed.*30 MW/)]);
  });

  it('or it says that its costs are beyond any price of shedding', async () => {
    const { warnings } = await networkOf([1], { generators: [idle({ start_up_cost: 1e10 })] });
    expect(warnings).toEqual([expect.stringMatching(/may be cheaper than serving/)]);
  });
});

describe("a PyPSA network has PyPSA's optimum", () => {
  const gas = plain(60);
  const slow = { ramp_limit_up: 0.1, ramp_limit_start_up: 0.1, ramp_limit_down: 0.1, ramp_limit_shut_down: 0.1 };
  it.each([
    [
      'a unit that cannot start again',
      [50, 0, 50],
      { generators: [unit(10, { p_min_pu: 0.3, ramp_limit_start_up: 0.2 }), gas] },
      500 + 3000,
    ],
    ['a first snapshot that is free of ramps', [70, 90], { generators: [unit(10, slow), gas] }, 1500 + 600],
    [
      'a ramp from p_init',
      [30],
      { generators: [plain(80, { p_max_pu: 0.3, p_init: 90, ramp_limit_down: 0.7 }), gas] },
      1600 + 600,
    ],
    [
      'a ramp that a start-up limit implies',
      [150],
      { generators: [plain(10, { p_max_pu: 2, p_init: 20, ramp_limit_start_up: 1 }), gas] },
      1200 + 1800,
    ],
    [
      'a unit that is on at 0 MW',
      [40, 40, 40],
      { generators: [unit(10, { start_up_cost: 700 }), gas], 'generators-p_set': byStep(',generators0', ['', 0, '']) },
      800 + 2400,
    ],
    [
      'a quadratic cost at a set point',
      [20],
      { generators: [{ p_nom: 50, p_set: 20, marginal_cost_quadratic: 2 }] },
      800,
    ],
    [
      'an old initial status',
      [40],
      { version: '0.14.1', generators: [unit(10, { initial_status: 0, start_up_cost: 900 }), gas] },
      1300,
    ],
    [
      'a dam with no pump',
      [0, 30],
      { generators: [gas], storage_units: [{ p_nom: 30, p_min_pu: 0, efficiency_store: 0, inflow: 10 }] },
      600,
    ],
    [
      'a pump that stores nothing',
      [10],
      { generators: [plain(-5)], storage_units: [{ p_nom: 30, efficiency_store: 0 }] },
      -200,
    ],
    [
      'load that may be put off',
      [120, 50],
      { generators: [plain(10), gas], stores: [{ e_nom: 15, e_min_pu: -1, e_max_pu: 0, e_cyclic: 'True' }] },
      1650 + 300,
    ],
    // It borrows 20 MWh, of which the loss forgives half, and then 10 more.
    [
      'a debt that leaks',
      [30, 30],
      { generators: [gas], stores: [{ e_nom: 20, e_min_pu: -1, standing_loss: 0.5 }] },
      1800,
    ],
    ['a vast store', [30], { stores: [{ e_nom: 1e9, e_initial: 1e9, marginal_cost: 2 }] }, 60],
    [
      'a heat pump',
      [30],
      {
        buses: ['a', 'b'],
        generators: [plain(60, { bus: 'b' })],
        links: [{ bus0: 'b', bus1: 'a', p_nom: 'inf', efficiency: 3 }],
      },
      600,
    ],
  ])('with %s', (_, loadMw, tables, cost) => expectCost(loadMw, tables, cost));

  it('and its prices, which carry no weight', async () => {
    const grid = await networkOf([50, 150], { weights: [4, 9], generators: [plain(15), gas] });
    const result = toResultFile(await readCase(fileOf(writeCase(grid))), await solve(grid));
    expect([result['Price ($/MWh)'].a, result['Price ($/MW)'].a]).toEqual([
      [15, 60],
      [60, 540],
    ]);
    const { 'Price ($/MW)': _, ...hourlyOnly } = result;
    expect(readResult(fileOf(hourlyOnly), grid).prices).toEqual([[60, 540]]);
    expect(windowOf(grid, 1, 1).costHours).toEqual([9]);
  });
});

describe('limits on energy', () => {
  const costOf = async (tables, loadMw = [50, 50]) =>
    (await solve(await networkOf(loadMw, tables), { regions: 1 })).summary.cost;
  const gas = { p_nom: 60, marginal_cost: 10, carrier: 'gas', efficiency: 0.4 };
  const oil = { p_nom: 60, marginal_cost: 50 };

  it('holds a generator to its sums', async () => {
    expect(await costOf({ generators: [{ ...gas, e_sum_max: 70 }, oil] })).toBeCloseTo(70 * 10 + 30 * 50, 4);
    expect(await costOf({ generators: [gas, { ...oil, e_sum_min: 20 }] })).toBeCloseTo(80 * 10 + 20 * 50, 4);
  });

  it('caps the emissions of primary energy', async () => {
    // A MWh burns 2.5 MWh of gas, and so emits 0.5.
    const global_constraints = 'name,type,carrier_attribute,sense,constant\ncap,primary_energy,co2_emissions,<=,30';
    const tables = { generators: [gas, oil], carriers: 'name,co2_emissions\ngas,0.2', global_constraints };
    expect(await costOf(tables)).toBeCloseTo(60 * 10 + 40 * 50, 4);
  });
});
