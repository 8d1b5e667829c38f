import { once } from 'node:events';
import { expect, test } from 'vitest';
import { bundled, twoBuses } from './workspace.ts';

const { workspace } = bundled();

test('solve writes the optimum, its tables and its report, and verify accepts it', async () => {
  const { tieline, json, list, read } = workspace();
  const { status, stdout, stderr } = await tieline('solve case.json --out r.json --csv out/tables --report r.html');
  expect([status, stdout]).toEqual([0, '']);
  expect(stderr).toMatch(
    /cost +\$4,00\d\.\d\d\n +proven gap +\d.*%.*\n +stopped +because .*\n +time +\d.* s .*\n +regions +one .*\n +warnings +none/,
  );
  expect(stderr).not.toContain('\u001b');
  expect(json('r.json').Summary.cost).toBeCloseTo(4000, -1);
  expect(list()).toEqual(['case.json', 'example.json', 'out', 'r.html', 'r.json']);
  expect(list('out/tables')).toEqual(
    expect.arrayContaining(['commitment.csv', 'dispatch.csv', 'flows.csv', 'prices.csv']),
  );
  expect(read('r.html')).toContain('✓ Valid');
  expect(await tieline('verify case.json r.json')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('is valid'),
  });
});

test('without --out the result goes to standard output, and records the settings as given', async () => {
  const flags = '--mode sync --contingencies off --gap 0.01 --time-limit 50 --seed 7 --alpha 1 --beta 2 --rho 0.5';
  const { stdout } = await workspace().tieline(`solve case.json --regions 2 --workers 1 ${flags}`);
  expect(JSON.parse(stdout).Summary.settings).toEqual({
    mode: 'sync',
    coupling: 'shared',
    contingencies: 'off',
    gap: 0.01,
    timeLimitSeconds: 50,
    seed: 7,
    slowHalfSeconds: 0,
    alpha: 1,
    beta: 2,
    rho: 0.5,
  });
});

test('an outage is solved from a warm start, and verify and report judge by it', async () => {
  const { tieline, json, read } = workspace();
  await tieline('solve case.json --out before.json.gz');
  await tieline('solve case.json --outage cheap --warm-start before.json.gz --out after.json');
  expect(json('after.json').Summary.cost).toBeCloseTo(300 * 30, -1);
  expect((await tieline('verify case.json after.json')).status).toBe(0);
  await tieline('report case.json after.json --out after.html');
  expect(read('after.html')).toContain('generator cheap, 00:00–03:00');
});

test('verify exits 1, and gives the unit, step and amount of a broken rule', async () => {
  const { tieline, write } = workspace();
  write('r.json', {
    'Is on': { cheap: [1, 1, 1], dear: [1, 1, 1] },
    'Thermal production (MW)': { cheap: [50, 125, 100], dear: [0, -5, 30] },
  });
  const { status, stdout } = await tieline('verify case.json r.json');
  expect(status).toBe(1);
  expect(stdout).toMatch(/"dear", step 2: .*minimum output.* 5 MW/);
});

test('an infeasible case exits 3, names the cause and leaves the old result', async () => {
  const { tieline, write, read } = workspace();
  const grid = twoBuses();
  Object.assign(grid.Generators.dear, { 'Must run?': true, 'Initial status (h)': -1, 'Minimum downtime (h)': 3 });
  write('case.json', grid);
  write('r.json', 'old');
  const { status, stderr } = await tieline('solve case.json --out r.json');
  expect([status, read('r.json')]).toEqual([3, 'old']);
  expect(stderr).toContain('dear');
});

test('Ctrl-C settles on a valid schedule', async () => {
  const { start, tieline, json } = workspace();
  const child = start('solve example.json --slow-half 0.3 --gap 0 --out r.json');
  await once(child.stderr, 'data');
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([0, null]);
  expect(json('r.json').Summary.status).toBe('time-limit');
  expect((await tieline('verify example.json r.json')).status).toBe(0);
});

test('simulate prints each run, and keeps the hours as one result', async () => {
  const { tieline, json } = workspace();
  const { stdout } = await tieline('simulate case.json --hours 2 --horizon 2 --outage cheap@1 --out r.json');
  expect(stdout).toMatch(/^hour 0: .* s, gap .*\nhour 1: .* s, gap .*\n$/);
  expect(json('r.json').Summary.cost).toBeCloseTo(50 * 10 + 120 * 30, -1);
  expect((await tieline('verify case.json r.json')).status).toBe(0);
  expect((await tieline('report case.json r.json --out r.html')).status).toBe(0);
});

test('experiment runs both modes against one central solve', async () => {
  const { tieline, json, read } = workspace();
  const { stdout } = await tieline('experiment case.json --runs 2 --slow-half 0.002 --out e.json --report e.html');
  const { formatVersion, central, runs } = json('e.json');
  expect(formatVersion).toBe(1);
  expect(central.cost).toBeCloseTo(4000, 2);
  expect(runs.map(({ mode, seed }) => `${mode} ${seed}`)).toEqual(['async 1', 'sync 1', 'async 2', 'sync 2']);
  expect(stdout).toMatch(/Mean time +\d.* s +\d.* s/);
  expect(read('e.html')).toContain('Figure 4(b)');
});

test("experiment runs the paper's own algorithm, and says where it stopped", async () => {
  const { tieline, json } = workspace();
  const flags = '--regions 2 --method paper --max-iterations 6 --runs 1 --slow-half 0';
  const { stdout } = await tieline(`experiment case.json ${flags} --out e.json`);
  const { settings, central, runs, sync } = json('e.json');
  expect(settings).toMatchObject({ method: 'paper', maxIterations: 6, coupling: 'tie-line' });
  expect(central.cost).toBeCloseTo(4000, 2);
  expect(runs.map(({ paper }) => paper.iterations <= 6)).toEqual([true, true]);
  expect(sync.paper.meanGap).toBeCloseTo(runs[1].paper.cost / 4000 - 1, 6);
  expect(stdout).toMatch(/Algorithm 1: mean time +\d/);
});

test('sync mode repeats on any number of workers, and --trace has a row for each iteration', async () => {
  const { tieline, json, read } = workspace();
  const line = 'solve example.json --regions 3 --mode sync --search-gap 0.05';
  for (const workers of [1, 3]) await tieline(`${line} --workers ${workers} --out ${workers}.json --trace t.csv`);
  const [one, three] = [json('1.json'), json('3.json')];
  expect({ ...three, Summary: three.Summary.cost, Trace: 0 }).toEqual({ ...one, Summary: one.Summary.cost, Trace: 0 });
  const rows = read('t.csv').trimEnd().split('\n');
  for (const { name, iterations } of three.Summary.regions)
    expect(rows.filter((row) => row.startsWith(`${name},`))).toHaveLength(iterations);
});
