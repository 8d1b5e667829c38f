import { execFileSync, spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { pools, succeed } from './pool.ts';
import { handWritten, line, unit } from './samples.ts';

const pool = pools();
const near = (values, digits = 2) => values.map((value) => expect.closeTo(value, digits));
const sum = (values) => values.reduce((total, value) => total + value, 0);

test('two parties with the same names schedule from their own files, and each checks its part alone', async (context) => {
  const { coordinate, tieline, json, write, read, path, list } = pool(context, handWritten());
  const run = await coordinate();
  expect(statSync(path('keys/north.key')).mode & 0o777).toBe(0o600);
  const north = run.join('north', '--csv tables --report north.html');
  await run.printed(/"north" joined; waiting for "south"/);
  const [, said] = await succeed(run, north, run.join('south'));
  expect(said).toMatch(/net cost +-\$1,[12]\d\d\.\d\d\n +benefit .*\n +proven gap .*all parties/);

  const [outcome, own, other] = ['outcome', 'north', 'south'].map((name) => json(`${name}.json`));
  expect([outcome, own, other].map(({ Summary }) => Summary.cost)).toEqual(near([5300, 2000, 3300], -1));
  expect([own, other].map(({ Summary }) => Summary.tieRevenue)).toEqual(near([1600, -4800], -2));
  for (const file of [outcome, own, other]) expect(file['Tie flow (MW)']).toEqual({ t1: near([80, 80], 0) });
  expect(outcome['Boundary price ($/MW)']).toEqual({
    north: { 7: near([10, 10], 0) },
    south: { 7: near([30, 30], 0) },
  });
  expect(outcome.Summary.lowerBound).toBeLessThanOrEqual(5300.001);
  expect(own.Summary).toMatchObject({
    party: 'north',
    status: 'converged',
    priceQuality: 'exact',
    lowerBound: null,
    gap: outcome.Summary.gap,
  });
  expect(own['Line flow (MW)']).toEqual({ l: near(own['Tie flow (MW)'].t1) });
  expect(read('tables/ties.csv')).toMatch(/^tie,step,neighbour,bus,export_mw.*\nt1,1,south,7,(80|79\.9)/);
  expect(read('north.html')).toMatch(/✓ Valid[\s\S]*7 to south/);
  expect(list().filter((name) => name.startsWith('.'))).toEqual([]);

  const verdict = await tieline('verify parties/south.json south.json');
  expect(verdict).toMatchObject({ status: 0, stdout: expect.stringMatching(/alone cannot check.*pooled reserves/) });
  write('less.json', { ...other, 'Tie flow (MW)': { t1: [70, 80] } });
  write('cheaper.json', { ...other, 'Tie revenue ($)': { t1: [-2400, -100] } });
  const [less, cheaper, report] = await Promise.all([
    tieline('verify parties/south.json less.json'),
    tieline('verify parties/south.json cheaper.json'),
    tieline('report parties/south.json south.json --out south.html'),
  ]);
  expect(less).toMatchObject({ status: 1, stdout: expect.stringMatching(/step 1: "power balance" is broken/) });
  expect(cheaper).toMatchObject({ status: 1, stdout: expect.stringMatching(/"t1", step 2: the file says -100/) });
  expect([report.status, read('south.html')]).toEqual([0, expect.stringContaining('7 to north')]);
});

/** Three areas on a ring whose tie shifts the phase, with a store, contingencies, and an island within one area. */
function ring() {
  const bus = (Area, loadMw = [0, 0, 0]) => ({ 'Load (MW)': loadMw, Area });
  const limited = (mw) => ({ 'Normal flow limit (MW)': mw, 'Emergency flow limit (MW)': 1.5 * mw });
  return {
    Parameters: { 'Time horizon (h)': 3 },
    Buses: {
      a1: bus('a'),
      a2: bus('a'),
      b1: bus('b', [20, 40, 90]),
      c1: bus('c', [30, 60, 120]),
      isle: bus('c', [5, 5, 5]),
    },
    Generators: { ga: unit('a1', 300, 10), gb: unit('b1', 100, 25), gc: unit('c1', 100, 40), gi: unit('isle', 10, 90) },
    'Storage units': {
      store: {
        Bus: 'c1',
        'Maximum level (MWh)': 30,
        'Charge cost ($/MW)': 1,
        'Discharge cost ($/MW)': 1,
        'Maximum charge rate (MW)': 20,
        'Maximum discharge rate (MW)': 20,
      },
    },
    'Transmission lines': {
      inner: line('a1', 'a2', limited(70)),
      ab: line('a2', 'b1'),
      bc: line('b1', 'c1', { 'Phase shift (deg)': 20 }),
      ca: line('c1', 'a1', limited(80)),
    },
    Contingencies: { first: { 'Affected lines': ['inner'] }, second: { 'Affected lines': ['ca'] } },
  };
}

test('a case that is split, run and merged is valid and near its optimum, and nothing else can be merged', async (context) => {
  const { coordinate, tieline, json, write, list } = pool(context);
  write('ring.json', ring());
  await Promise.all([
    tieline('split ring.json --regions areas --out .'),
    tieline('solve ring.json --regions 1 --out best.json'),
  ]);
  const names = json('seams.json').Parties;
  expect(list('parties')).toEqual(names.map((name) => `${name}.json`));
  const run = await coordinate('--coupling tie-line');
  await succeed(run, ...names.map((name) => run.join(name)));
  const results = names.map((name) => `${name}.json`);
  const merge = (files, whole = 'ring.json') => tieline(`merge ${whole} ${files.join(' ')} --out whole.json`);
  expect((await merge(results.toReversed())).status).toBe(0);
  expect((await tieline('verify ring.json whole.json')).status).toBe(0);
  const [{ Summary: whole }, { Summary: outcome }] = [json('whole.json'), json('outcome.json')];
  expect([whole.cost, whole.lowerBound]).toEqual(near([outcome.cost, outcome.lowerBound], 0));
  expect(whole.cost / json('best.json').Summary.cost).toBeCloseTo(1, 2);
  expect(sum(results.map((file) => json(file).Summary.cost))).toBeCloseTo(whole.cost, 0);

  const last = json(results[2]);
  write('stranger.json', { ...last, Summary: { ...last.Summary, runId: 'another' } });
  const changed = json('ring.json');
  changed.Buses.b1['Load (MW)'] = 1;
  write('changed.json', changed);
  const refusals = await Promise.all([
    merge(results.slice(1)),
    merge([...results, results[0]]),
    merge([...results.slice(0, 2), 'stranger.json']),
    merge(results, 'changed.json'),
  ]);
  expect(refusals.map(({ status, stderr }) => `${status} ${stderr}`)).toEqual(
    [
      /no result of party "area-a"/,
      /both the result of party/,
      /different runs/,
      /no valid schedule for this case/,
    ].map(({ source }) => expect.stringMatching(new RegExp(`^2 tieline: .*${source}`))),
  );
  expect(json('whole.json').Summary).toEqual(whole);
});

/**
 * The unit at $10 in the west reaches the load of 100 MW in the east by an AC path, of which an interface over both
 * parties' lines allows 30 MW, and by a DC line of 50 MW that loses a tenth. The unit at $30 gives the other 25 MW.
 * The second AC tie and the cheapest unit are out.
 */
test('DC ties, a shared interface, and outages of a tie and of a unit hold between parties', async (context) => {
  const { coordinate, tieline, json, write } = pool(context);
  const bus = (Area, loadMw = 0) => ({ 'Load (MW)': loadMw, Area });
  write('whole.json', {
    Parameters: { 'Time horizon (h)': 1 },
    Buses: { w1: bus('w'), w2: bus('w'), e1: bus('e'), e2: bus('e', 100) },
    Generators: { cheap: unit('w1', 200, 10), dear: unit('e2', 200, 30), broken: unit('e2', 200, 1) },
    'Transmission lines': { lw: line('w1', 'w2'), t: line('w2', 'e1'), le: line('e1', 'e2'), spare: line('w1', 'e2') },
    'DC lines': { dc: { 'Source bus': 'w1', 'Target bus': 'e2', 'Maximum flow (MW)': 50, Efficiency: 0.9 } },
    Interfaces: { path: { Branches: { lw: 1, t: 1, le: 1 }, 'Net flow upper limit (MW)': 90 } },
  });
  await tieline('split whole.json --regions areas --out .');
  expect(json('seams.json')['DC lines'].dc).toMatchObject({ 'Source party': 'area-w', 'Target bus': 'e2' });
  const run = await coordinate('--outage spare');
  await succeed(run, run.join('area-w'), run.join('area-e', '--outage broken'));
  expect(json('area-e.json')['Tie flow (MW)']).toEqual({ t: near([30], 0), spare: near([0]), dc: near([50], 0) });
  expect(Object.keys(json('area-w.json')['Net injection (MW)'])).toEqual(['w1', 'w2']);
  const checks = await Promise.all([
    tieline('merge whole.json area-w.json area-e.json --out merged.json'),
    ...['area-w', 'area-e'].map((party) => tieline(`verify parties/${party}.json ${party}.json`)),
  ]);
  expect(checks).toMatchObject([{ status: 0 }, { status: 0 }, { status: 0 }]);
  expect(json('merged.json').Summary.cost).toBeCloseTo(80 * 10 + 25 * 30, -1);
  expect(json('merged.json').Summary.outages.map(({ name }) => name)).toEqual(['spare', 'broken']);
});

test('off loopback neither side lets a key cross in the clear', async (context) => {
  const { tieline, write, list } = pool(context, handWritten());
  write('some.key', 'a-key');
  const refusals = await Promise.all([
    tieline('coordinate seams.json --keys keys --host 0.0.0.0'),
    tieline('join http://pool.invalid parties/north.json --key some.key --out north.json'),
  ]);
  expect(refusals).toMatchObject([
    { status: 2, stderr: expect.stringMatching(/--tls-cert.*--behind-proxy/) },
    { status: 2, stderr: expect.stringContaining('use https://') },
  ]);
  expect(list()).not.toContain('keys');
});

test.skipIf(spawnSync('openssl', ['version']).error)(
  'a coordinator’s own certificate is trusted only when given',
  async (context) => {
    const { coordinate, path } = pool(context, handWritten());
    const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=pool -days 1';
    const files = '-addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem';
    execFileSync('openssl', `${request} ${files}`.split(' '), { cwd: path('.'), stdio: 'ignore' });
    const run = await coordinate('--tls-cert cert.pem --tls-key key.pem');
    expect(run.direct).toMatch(/^https:/);
    expect(await run.join('north').ended).toEqual({ status: 2, output: expect.stringMatching(/not trusted.*--ca/) });
    await succeed(run, run.join('north', '--ca cert.pem'), run.join('south', '--ca cert.pem'));
  },
);
