// Records what a release stores and offers. Run it once, at the release's commit and after `npm run build`:
//   node --import tsx test/release/capture.ts
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { version } from '../../package.json';
import { ROOT } from '../../scripts/bundle.ts';
import { startStack } from '../stack/stack.ts';
import { synthesize } from '../stack/template.ts';
import { quiet, User } from '../stack/user.ts';
import { at, INPUTS, KEYED_STUDY, LAST_HOUR } from './pinned.ts';
import { dump } from './stored-data.ts';
import { dataHoldersIn, flagsIn, routesIn } from './surface.ts';

const folder = join(INPUTS, '..', version);
const save = (name, value) => writeFileSync(join(folder, name), `${JSON.stringify(value, null, 1)}\n`);
const tieline = (line) =>
  execFileSync(process.execPath, [join(ROOT, 'dist/tieline.js'), ...line.split(' ')], { cwd: folder }).toString();

function captureFiles() {
  const solving = '../inputs/case.json --regions regions.json --gap 0.05';
  const matpower = '../inputs/grid.m --profile ../inputs/loads.csv --units ../inputs/units.csv';
  tieline('partition ../inputs/case.json --regions 3 --out regions.json');
  tieline(`solve ${solving} --outage l2 --out result.json --csv tables`);
  tieline(`simulate ${solving} --hours 3 --horizon 4 --outage base@1 --out replay.json`);
  tieline(`experiment ${solving} --runs 2 --slow-half 0 --out experiment.json`);
  tieline(`convert ${matpower} --out converted.json`);
  tieline(`solve ${matpower} --regions areas --gap 0.05 --out matpower-result.json`);
}

/** Uses every kind of record and file, and returns the ids of the runs that it made. */
async function operate(stack, user) {
  const input = (name) => readFileSync(join(INPUTS, name));
  const ended = async (started) => (await user.ended((await started).runId)).runId;
  const tick = async (hour) => {
    stack.setClock(at(hour) + 1000);
    await stack.scheduler.tick();
    await quiet(stack);
    return (await user.ok('GET', '/grids/north')).planRunId;
  };
  const time = (hour) => new Date(at(hour)).toISOString();

  stack.setClock(at(0));
  await user.upload('north', input('case.json'), readFileSync(join(folder, 'regions.json')), `start=${time(0)}`);
  await user.ok('PUT', '/grids/north/options', { horizon: 4, gap: 0.05, timeLimitSeconds: 120, seed: 7 });
  const form = new FormData();
  for (const [part, name] of Object.entries({ case: 'grid.m', profile: 'loads.csv', units: 'units.csv' })) {
    form.set(part, new Blob([input(name)]), name);
  }
  await user.upload('south', form);
  await user.ok('PUT', '/grids/south/options', { regions: 'areas', horizon: 2, gap: 0.05 });
  await user.ok('PUT', '/grids/south/forecast', { Buses: { 2: { 'Load (MW)': 90 } } });

  const runs = {};
  runs.study = await ended(user.ok(...KEYED_STUDY));
  runs.matpower = await ended(user.ok('POST', '/grids/south/runs', { regions: 'areas', gap: 0.05 }));
  runs.cancelled = await user.start('north', { slowHalfSeconds: 2 });
  await user.ok('DELETE', `/runs/${runs.cancelled}`);
  const impossible = JSON.parse(input('case.json'));
  impossible.Reserves.spin['Amount (MW)'] = 1000;
  await user.upload('removed', impossible);
  runs.infeasible = await ended(user.ok('POST', '/grids/removed/runs', { mode: 'central' }));
  await user.ok('DELETE', '/grids/removed');

  runs.firstHour = await tick(0);
  await user.ok('PUT', '/grids/north/forecast', {
    from: time(1),
    Buses: { b1: { 'Load (MW)': [3, 4, 5, 6, 7, 8, 9] } },
    Generators: { wind: { 'Maximum power (MW)': 2 } },
    'Storage units': { battery: { 'Initial level (MWh)': 12 } },
  });
  runs.secondHour = await tick(1);
  stack.setClock(at(LAST_HOUR));
  runs.lineOutage = await ended(user.ok('POST', '/grids/north/outages', { lines: ['l9'] }));
  runs.plan = await ended(user.ok('POST', '/grids/north/outages', { generators: ['middle'], until: time(4) }));
  // No plan has used this one yet.
  await user.ok('PUT', '/grids/north/forecast', { from: time(4), Buses: { b3: { 'Load (MW)': 11 } } });
  await quiet(stack);
  return runs;
}

async function captureStack(stack) {
  const user = new User(stack.url);
  const runs = await operate(stack, user);
  const paths = [
    ...['', '/north', '/north/outages', '/north/plan', '/south', '/south/outages'].map((path) => `/grids${path}`),
    ...Object.values(runs).map((runId) => `/runs/${runId}`),
    ...[runs.study, runs.matpower, runs.plan].flatMap((runId) => [`/runs/${runId}/result`, `/runs/${runId}/case`]),
  ];
  const answers = {};
  for (const path of paths) answers[path] = await user.ok('GET', path);
  await dump(stack, folder);
  save('runs.json', runs);
  const lines = Object.entries(answers).map(([path, answer]) => `"${path}": ${JSON.stringify(answer)}`);
  writeFileSync(join(folder, 'answers.json'), `{\n${lines.join(',\n')}\n}\n`);
}

async function captureSurface({ template }) {
  const names = [...tieline('--help').matchAll(/^ {2}(\w+) \[options\]/gm)].map(([, name]) => name);
  const exportsOf = async (file) => Object.keys(await import(join(ROOT, 'dist', file)));
  save('surface.json', {
    commands: Object.fromEntries(names.map((name) => [name, flagsIn(tieline(`${name} --help`))])),
    library: await exportsOf('index.js'),
    cdk: await exportsOf('cdk.js'),
    routes: routesIn(template),
    dataHolders: dataHoldersIn(template),
  });
}

// Fails if this version is pinned already.
mkdirSync(folder);
captureFiles();
const scratch = mkdtempSync(join(tmpdir(), 'tieline-capture-'));
const stack = await startStack(await synthesize(scratch));
try {
  await captureStack(stack);
  await captureSurface(stack);
} finally {
  await stack.stop();
  rmSync(scratch, { recursive: true });
}
