import { expect, test } from 'vitest';
import { calm, cold, day, near, slowDay, TABLE } from '../shared/scenarios/samples.ts';
import { pools, succeed } from './pool.ts';

const pool = pools();

function withDays(context) {
  const folder = pool(context);
  for (const [name, value] of Object.entries({
    'calm.json': calm(),
    'cold.json': cold(),
    'day.json': day(0),
    'table.csv': TABLE,
  }))
    folder.write(name, value);
  const run = async (line) => {
    const { status, stdout, stderr } = await folder.tieline(line);
    expect(status, stderr + stdout).toBe(0);
    return stdout + stderr;
  };
  return { ...folder, run };
}

test('both forms solve, verify, compare, and give a page, tables and a program', async (context) => {
  const { run, json, read, tieline } = withDays(context);
  const [said] = await Promise.all([
    run('solve calm.json cold.json --compare --out files.json --csv tables --xlsx room.xlsx'),
    run('solve day.json --scenarios table.csv --regions areas --settle --out table.json'),
  ]);
  // The mean load of 97.5 MW needs no peaker, and the cold day then sheds 50 MW. A calm day that is known costs 2,200.
  expect(json('files.json').Summary).toMatchObject({
    cost: expect.closeTo(3300, 6),
    comparison: { meanForecastCost: expect.closeTo(14_750, 2), perfectForesightCost: expect.closeTo(2775, 2) },
  });
  expect(said).toContain('expected values over 2, which cost from $2,900.00 to $4,500.00');
  expect(read('tables/scenarios.csv')).toContain('cold,1,0.25,4500,0,0');
  expect(read('tables/dispatch.csv')).toMatch(/^scenario,unit,step[\s\S]*^cold,peaker,3,thermal,b,50,/m);
  // West sells 60 and 80 MW at $10, and then 60 at $10 or 100 at $40.
  expect(json('table.json').Settlement['area-west']).toMatchObject({
    cost: expect.closeTo(2100, 0),
    energyPayment: expect.closeTo(1400 + 0.75 * 600 + 0.25 * 4000, -2),
    notes: [expect.stringContaining('expected values')],
  });
  await Promise.all([
    run('verify day.json files.json --scenarios table.csv'),
    run('report calm.json cold.json table.json --compare --out page.html'),
    run('convert calm.json cold.json --out both.json').then(() => run('verify both.json table.json')),
    run('convert calm.json cold.json --out both.mps'),
  ]);
  for (const words of ['Expected cost', '$14,750.00', 'The spread of dispatch and prices', 'What is at risk in cold'])
    expect(read('page.html')).toContain(words);
  expect(read('page.html').match(/<h2>Starts and stops/g)).toHaveLength(1);
  const refusals = [
    'solve day.json --compare',
    'convert calm.json cold.json --out both.xlsx',
    'solve calm.json cold.json --out cold.json',
  ];
  expect(await Promise.all(refusals.map((line) => tieline(line)))).toMatchObject(
    ['has only one', 'sheets hold one scenario', 'would overwrite the input'].map((cause) => ({
      status: 2,
      stderr: expect.stringContaining(cause),
    })),
  );
});

test('parties give a file for each scenario or one for all, and get expected statements', async (context) => {
  const { run, json, write, coordinate, launch, tieline } = withDays(context);
  const limited = cold();
  limited['Transmission lines'].ab['Normal flow limit (MW)'] = 90;
  write('cold.json', limited);
  await run('split calm.json cold.json --regions areas --out .');
  expect(json('seams.json').Scenarios).toEqual({
    calm: { Weight: 3 },
    cold: { Weight: 1, 'Tie lines': { ab: { 'Normal flow limit (MW)': 90 } } },
  });
  const [calmEast, coldEast] = json('parties/area-east.json');
  write('east-calm.json', calmEast);
  write('east-cold.json', coldEast);
  write('parties/area-west.json', json('parties/area-west.json')[0]);

  const coordinator = await coordinate();
  const east = (files) => launch(`join ${coordinator.direct} ${files} --key keys/area-east.key --out east.json`);
  write('other.json', { ...coldEast, Parameters: { ...coldEast.Parameters, 'Scenario name': 'hot' } });
  expect(await east('east-calm.json other.json').ended).toMatchObject({
    status: 2,
    output: expect.stringContaining(
      'the list of scenarios is "calm", "hot" in this file, but "calm", "cold" in the seams',
    ),
  });
  await succeed(
    coordinator,
    coordinator.join('area-west', '--report west.html'),
    east('east-cold.json east-calm.json'),
  );

  const [west, outcome] = [json('area-west.json'), json('outcome.json')];
  expect(outcome.Summary.cost).toBeCloseTo(3300 + 0.25 * 10 * 30, 0);
  expect([outcome.Scenarios.cold, outcome, west.calm].map((one) => one['Tie flow (MW)'].ab)).toEqual(
    [90, 67.5, 60].map((mw) => near([60, 80, mw])),
  );
  expect(west.Settlement).toMatchObject({
    cost: expect.closeTo(2075, 0),
    payment: -json('east.json').Settlement.payment,
    notes: [expect.stringContaining('expected values')],
  });
  await Promise.all([
    run('verify parties/area-west.json area-west.json'),
    run('audit east-cold.json east-calm.json east.json --outcome outcome.json'),
    run('merge calm.json cold.json east.json area-west.json --out merged.json').then(() =>
      run('verify calm.json cold.json merged.json'),
    ),
  ]);
  expect(json('merged.json').Summary.cost).toBeCloseTo(outcome.Summary.cost, 1);
  write('east-cold.json', { ...coldEast, Comment: 'changed' });
  expect((await tieline('audit east-calm.json east-cold.json east.json')).stdout).toContain(
    'not the inputs that were lodged',
  );
});

test("a pool's study keeps one dispatch of each hour", async (context) => {
  const { run, json, write, coordinate } = withDays(context);
  const [first, second] = [slowDay(), slowDay()];
  second.Buses.b['Load (MW)'] = [60, 120, 60];
  write('both.json', [first, second]);
  await run('split both.json --regions areas --out .');
  const coordinator = await coordinate('--state state --horizon 2 --hours 2');
  await succeed(
    coordinator,
    ...['area-west', 'area-east'].map((party) => coordinator.join(party, `--state ${party}.state`)),
  );
  // The second hour is never forecast, so it has the mean of 60 and 120 MW.
  expect(json('area-east.json')['Thermal production (MW)'].slow).toEqual(near([40, 30]));
  await run('verify parties/area-east.json area-east.json');
});
