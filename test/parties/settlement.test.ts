import { copyFileSync, mkdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { pools, succeed } from './pool.ts';
import { handWritten, unit } from './samples.ts';

const pool = pools();
const about = (figures) =>
  Object.fromEntries(Object.entries(figures).map(([key, value]) => [key, expect.closeTo(value as number, -1.5)]));

async function settled(context, files, flags = '') {
  const folder = pool(context, files);
  const run = await folder.coordinate();
  const names = Object.keys(files.parties);
  const said = await succeed(run, ...names.map((name, at) => run.join(name, at === 0 ? flags : '')));
  const [outcome, ...statements] = ['outcome', ...names].map((name) => folder.json(`${name}.json`).Settlement);
  expect(statements.reduce((cents, { payment }) => cents + Math.round(100 * payment), 0)).toBe(0);
  expect(names.map((name) => outcome.parties[name].payment)).toEqual(statements.map(({ payment }) => payment));
  return { ...folder, said, outcome, statements };
}

test('each party gets a statement, which verify, audit and statement all take', async (context) => {
  const { statements, outcome, said, tieline, json, write, read, path } = await settled(
    context,
    handWritten(),
    '--csv tables --report north.html',
  );
  expect(statements).toMatchObject([
    about({ aloneCost: 400, cost: 2000, energyPayment: 3200, topUp: 0, netCost: -1200, benefit: 1600 }),
    about({ aloneCost: 8100, cost: 3300, energyPayment: -3200, topUp: 0, netCost: 6500, benefit: 1600 }),
  ]);
  expect(outcome).toMatchObject({ ...about({ saving: 3200 }), transfers: [{ from: 'south', to: 'north' }] });
  expect(said[0]).toMatch(/"south" pays "north" \$3,[12]\d\d/);
  expect(said[2]).toMatch(/net cost +\$6,[45]\d\d\.\d\d\n.*better off than alone/);
  expect(read('north.html')).toMatch(/Net cost[\s\S]*Energy over t1, with south/);
  expect(read('tables/settlement.csv')).toMatch(/^party,.*alone_cost.*\nnorth,.*400,/);

  const south = json('south.json');
  write('greedy.json', { ...south, Settlement: { ...south.Settlement, topUp: 50 } });
  write('dearer.json', { ...json('parties/south.json'), Generators: { g: unit('1', 200, 30.001) } });
  const { aloneCost, benefit } = south.Settlement;
  write('boastful.json', {
    ...south,
    Settlement: { ...south.Settlement, aloneCost: aloneCost + 900, benefit: benefit + 900 },
  });
  mkdirSync(path('results'));
  for (const name of ['north', 'south', 'outcome']) copyFileSync(path(`${name}.json`), path(`results/${name}.json`));
  const [alone, greedy, honest, salted, boastful, total] = await Promise.all(
    [
      'solve parties/south.json --seams seams.json --party south --out alone.json',
      'verify parties/south.json greedy.json',
      'audit parties/south.json south.json --outcome outcome.json',
      `audit parties/south.json south.json --salt ${'0'.repeat(64)}`,
      'audit parties/south.json boastful.json',
      'statement results --json --csv total.csv --report total.html',
    ].map((line) => tieline(line)),
  );
  expect([alone.status, json('alone.json').Summary.cost]).toEqual([0, expect.closeTo(8100, 1)]);
  expect((await tieline('verify parties/south.json alone.json')).status).toBe(0);
  expect(greedy).toMatchObject({ status: 1, stdout: expect.stringMatching(/statement of "south": the payment is/) });
  expect(honest).toMatchObject({ status: 0, stdout: expect.stringMatching(/inputs that were lodged[\s\S]*passes/) });
  expect(salted).toMatchObject({ status: 1, stdout: expect.stringMatching(/FAILS: These are not the inputs/) });
  expect(boastful).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/FAILS: The cost alone comes to \$8,100/),
  });
  expect(JSON.parse(total.stdout)).toMatchObject({ parties: { south: { benefit } }, pool: { saving: outcome.saving } });
  expect([read('total.csv').split('\n').length, read('total.html')]).toEqual([4, expect.stringContaining('<svg')]);

  write('parties/south.json', `${read('parties/south.json')} `);
  expect((await tieline('audit parties/south.json south.json')).status).toBe(1);
});

test('a party that starts a unit for its neighbour is topped up', async (context) => {
  const files = handWritten();
  // Alone, south sheds 50 MW at $1,000. North's start costs $4,000, which its price of $60 does not pay for.
  files.parties.north.Generators = {
    g: unit('1', 20, 10, { 'Reserve eligibility': ['pool'] }),
    peaker: unit('1', 100, 60, {
      'Startup costs ($)': [4000],
      'Initial status (h)': -1,
      'Reserve eligibility': ['pool'],
    }),
  };
  files.parties.south.Generators.g = unit('1', 120, 30, { 'Reserve eligibility': ['pool'] });
  files.seams.Reserves.pool['Amount (MW)'] = 0;
  const { statements } = await settled(context, files);
  expect(statements).toMatchObject([
    { ...about({ cost: 6200, energyPayment: 1800, topUp: 4000 }), benefit: 0 },
    about({ aloneCost: 37_200, alonePenalties: 30_000, benefit: 24_200 }),
  ]);
  expect(statements[0].units[1]).toMatchObject({
    ...about({ revenue: 1800, loss: 4000 }),
    starts: [{ reason: 'load' }],
  });
});

test('a lossy DC tie with a contract, and nested reserves, are settled by savings', async (context) => {
  const { seams, parties } = handWritten();
  const { statements, tieline } = await settled(context, { parties, seams: dcSeams(seams, 'savings') });
  // Alone north makes 20 + 21 MW and pays $20 for the tie, and south 101 and 131. In the pool north sends 80 MW, of which 72 arrive.
  expect(statements).toMatchObject([
    about({ aloneCost: 860, cost: 2160, contractPayment: 1000, energyPayment: 0, benefit: 470 }),
    about({ aloneCost: 6960, cost: 3780, contractPayment: -1000, benefit: 1410 }),
  ]);
  expect((await tieline('audit parties/north.json north.json')).status).toBe(0);
});

test('and by prices, at the source’s own price, with each MW of reserve paid once', async (context) => {
  const { seams, parties } = handWritten();
  parties.south.Generators.g['Reserve eligibility'] = [];
  const { statements } = await settled(context, { parties, seams: dcSeams(seams, 'prices') });
  expect(statements[0]).toMatchObject(about({ energyPayment: (80 - 21) * 10 + (72 - 19) * 30 }));
  const [child, parent] = statements[0].reserves.map(({ totalMw }) => totalMw);
  expect(parent).toEqual(child.map((mw) => expect.closeTo(mw, 3)));
});

function dcSeams({ 'Tie lines': ties, ...seams }, Rule) {
  const { 'Susceptance (S)': _, 'Normal flow limit (MW)': limitMw, ...ends } = ties.t1;
  return {
    ...seams,
    'DC lines': { t1: { ...ends, 'Maximum flow (MW)': limitMw, Efficiency: 0.9, 'Cost ($/MW)': 1 } },
    Reserves: { pool: { 'Amount (MW)': 20, Parent: 'all' }, all: { 'Amount (MW)': 50 } },
    Settlement: { Rule, Shares: { north: 1, south: 3 } },
    Contracts: { firm: { Tie: 't1', 'Flow (MW)': 20, 'Price ($/MWh)': 25 } },
  };
}

test('a tie’s loss, and the shortfall in covering a unit, are settled', async (context) => {
  const files = handWritten();
  // 80 MW flow and lose 4. North's unit gives 102 MW, south's 42 and then 72, and nobody can cover north's.
  Object.assign(files.seams['Tie lines'].t1, { 'Loss curve flow (MW)': [0, 100], 'Loss curve loss (MW)': [0, 5] });
  Object.assign(files.seams.Reserves.pool, { 'Covers unit loss?': true, 'Shortfall penalty ($/MW)': 1 });
  files.parties.south.Generators.g['Reserve eligibility'] = [];
  const { statements, json, tieline } = await settled(context, files);
  expect(json('north.json')['Tie loss (MW)'].t1).toEqual([expect.closeTo(4, 2), expect.closeTo(4, 2)]);
  expect(json('outcome.json').Summary.cost).toBeCloseTo(2040 + 3420 + 204, -1);
  // North's price is 10, and 1 more for the shortfall that each further MW brings.
  const paid = 2 * ((82 * 11 + 78 * 30) / 2);
  expect(statements).toMatchObject([
    about({ cost: 2040 + 102, sharedCost: 102, energyPayment: paid }),
    about({ cost: 3420 + 102, sharedCost: 102, energyPayment: -paid }),
  ]);
  for (const line of ['audit parties/south.json south.json', 'verify parties/north.json north.json'])
    expect((await tieline(line)).status).toBe(0);
});
