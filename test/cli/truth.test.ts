import { expect, test } from 'vitest';
import { bundled } from './workspace.ts';

const { workspace } = bundled();

const unit = (Bus, [minMw, maxMw], price, more = {}) => ({
  Bus,
  'Production cost curve (MW)': [minMw, maxMw],
  'Production cost curve ($)': [minMw * price, maxMw * price],
  'Initial status (h)': 10,
  'Initial power (MW)': minMw,
  ...more,
});
const off = (startCost) => ({ 'Initial status (h)': -10, 'Initial power (MW)': 0, 'Startup costs ($)': [startCost] });

const twoBuses = (Parameters, loadMw, Generators) => ({
  Parameters: { Version: '0.4', ...Parameters },
  Buses: { a: { 'Load (MW)': 0 }, b: { 'Load (MW)': loadMw } },
  Generators,
  'Transmission lines': { ab: { 'Source bus': 'a', 'Target bus': 'b', 'Susceptance (S)': 10 } },
});

/** A tenth of the big unit is the cheapest way to the last 25 MW, but whole it loses to the peaker. */
const lumpy = twoBuses({ 'Time horizon (h)': 1 }, 225, {
  base: unit('a', [0, 200], 10),
  big: unit('a', [70, 300], 20, off(15_000)),
  peaker: unit('b', [10, 40], 120, off(1000)),
});
const LUMPY_OPTIMUM = 200 * 10 + 25 * 120 + 1000;

test.each(['--regions 2', '--mode central'])('the peaker starts, and not the big unit, with %s', async (flags) => {
  const { tieline, write, json } = workspace();
  write('lumpy.json', lumpy);
  await tieline(`solve lumpy.json ${flags} --out r.json`);
  expect(json('r.json').Summary.cost).toBeCloseTo(LUMPY_OPTIMUM, 0);
});

test('a small grid gets one region and its proven optimum, and the summary says why', async () => {
  const { tieline, write, json } = workspace();
  write('lumpy.json', lumpy);
  const { stderr } = await tieline('solve lumpy.json --out r.json');
  const { Summary } = json('r.json');
  expect(Summary).toMatchObject({ status: 'converged', stoppedBy: 'gap', automaticRegions: true, warnings: [] });
  expect([Summary.cost, Summary.regions.length]).toEqual([expect.closeTo(LUMPY_OPTIMUM, 4), 1]);
  expect(stderr).toMatch(/stopped +because the requested gap was proven/);
  expect(stderr).toMatch(/one region, since one program is quicker/);
});

test('--search-gap stops several regions, and a wide proven gap is a warning', async () => {
  const { tieline, write, json } = workspace();
  write('lumpy.json', lumpy);
  const { stderr } = await tieline('solve lumpy.json --regions 2 --search-gap 0.9 --out r.json');
  expect(json('r.json').Summary).toMatchObject({ stoppedBy: 'gap', settings: { searchGap: 0.9 } });
  expect(stderr).toMatch(/stopped +because the search gap \(--search-gap\) was proven/);
  expect(stderr).toMatch(/warning: The proven gap is .* smaller --search-gap/);
  expect(stderr).not.toMatch(/one region/);
});

/** `backup` idles for free in the first hour. Were it stopped, its minimum downtime would shed the second hour's peak. */
const idling = twoBuses({ 'Time horizon (h)': 2 }, [80, 130], {
  main: unit('a', [0, 100], 10),
  backup: unit('b', [0, 60], 30, { 'Minimum downtime (h)': 3 }),
});

test.each(['', '--regions 2', '--mode central'])('a replay stops no unit for nothing, with "%s"', async (flags) => {
  const { tieline, write, json } = workspace();
  write('idling.json', idling);
  await tieline(`simulate idling.json --hours 2 --horizon 1 ${flags} --out r.json`);
  expect(json('r.json').Summary.cost).toBeCloseTo(180 * 10 + 30 * 30, 0);
});

test('convert writes the central program to a file named .mps', async () => {
  const { tieline, read } = workspace();
  expect((await tieline('convert case.json --out case.MPS')).status).toBe(0);
  expect(read('case.MPS')).toMatch(/^NAME tieline\nROWS\n.*\nENDATA\n$/s);
});
