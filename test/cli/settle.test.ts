import { expect, test } from 'vitest';
import { line, unit } from '../parties/samples.ts';
import { bundled } from './workspace.ts';

const { workspace } = bundled();
const near = (value) => expect.closeTo(value, -1);

/** Alone, b makes its 300 MWh at $30. In the pool 50 MWh flow at $10, and 200 from $10 to $30. */
const EXPECTED = {
  a: { aloneCost: 0, cost: near(2500), energyPayment: near(4500), benefit: near(2000), share: 0 },
  b: { aloneCost: near(9000), cost: near(1500), energyPayment: near(-4500), benefit: near(3000), share: 1 },
};

function withRegions() {
  const folder = workspace();
  folder.write('regions.json', { a: ['a'], b: ['b'] });
  return folder;
}

test('whoever holds the whole case sees what each region would pay and save', async () => {
  const { tieline, json, read } = withRegions();
  const solved = await tieline('solve case.json --regions regions.json --settle --out result.json');
  expect(solved.stderr).toMatch(/The pool costs \$[45],\d{3}\.\d\d less than its parties alone/);
  expect(json('result.json').Settlement).toMatchObject(EXPECTED);
  const ends = await Promise.all(
    ['verify case.json result.json', 'report case.json result.json --out r.html'].map((words) => tieline(words)),
  );
  expect([ends.map(({ status }) => status), read('r.html')]).toEqual([[0, 0], expect.stringContaining('Cost alone')]);
});

test('a replay settles the hours that it keeps, by either rule', async () => {
  const { tieline, json } = withRegions();
  const replay = (rule) =>
    tieline(`simulate case.json --regions regions.json --hours 3 --horizon 2 --settle ${rule} --out ${rule}.json`);
  expect(await Promise.all(['prices', 'savings'].map(replay))).toMatchObject([{ status: 0 }, { status: 0 }]);
  expect(json('prices.json').Settlement).toMatchObject(EXPECTED);
  expect(json('savings.json').Settlement).toMatchObject({ a: { benefit: 0 }, b: { benefit: near(5000) } });
});

test("alone, a region holds all of its own reserve and none of its neighbour's, though both are pooled", async () => {
  const { tieline, json, write } = withRegions();
  const soft = { 'Shortfall penalty ($/MW)': 1000 };
  write('nested.json', {
    Parameters: { 'Time horizon (h)': 1 },
    Buses: { a: { 'Load (MW)': 50 }, b: { 'Load (MW)': 50 } },
    Generators: {
      west: unit('a', 100, 10, { 'Reserve eligibility': ['all'] }),
      east: unit('b', 100, 30, { 'Reserve eligibility': ['east'], 'Reserve cost ($/MW)': { east: 2 } }),
    },
    'Transmission lines': { ab: line('a', 'b') },
    Reserves: {
      all: { Type: 'spinning', 'Amount (MW)': 20, ...soft },
      east: { Type: 'spinning', 'Amount (MW)': 20, Parent: 'all', ...soft },
    },
  });
  await tieline('solve nested.json --regions regions.json --settle --out result.json');
  expect(json('result.json').Settlement).toMatchObject({
    a: { aloneCost: 500, alonePenalties: 0 },
    b: { aloneCost: 1540, alonePenalties: 0 },
  });
  await tieline('split nested.json --regions regions.json --out pool');
  expect(json('pool/seams.json').Settlement['Reserve owners']).toEqual({ east: 'b' });
});

test.each([
  ['solve case.json --settle', /two regions or more.*--regions/],
  ['solve case.json --party north', /--seams/],
  ['statement .', /nothing is settled/],
  ['statement nowhere', /nowhere: there is no such folder/],
  ['audit case.json case.json', /not a party's result/],
])('%s is refused', async (words, cause) => {
  expect(await workspace().tieline(words)).toMatchObject({ status: 2, stderr: expect.stringMatching(cause) });
});
