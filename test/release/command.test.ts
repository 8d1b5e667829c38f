import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { bundled } from '../cli/workspace.ts';
import { INPUTS, lost, pinned, RELEASE, shapeOf } from './pinned.ts';
import { flagsIn } from './surface.ts';

const { dist, workspace } = bundled();
const library = () => import(pathToFileURL(join(dist, 'index.js')).href);
const surface = pinned('surface.json');
const MATPOWER_TABLES = '--profile loads.csv --units units.csv';

/** A folder with all of a user's files, in which each command must succeed. */
function usersFolder() {
  const folder = workspace();
  for (const source of [INPUTS, RELEASE]) cpSync(source, folder.path('.'), { recursive: true });
  const succeed = async (line) => {
    const { status, stdout, stderr } = await folder.tieline(line);
    expect(status, stdout + stderr).toBe(0);
    return stdout + stderr;
  };
  return { ...folder, succeed };
}

/** Which rows a run had to watch, and how its trace went, are the run's own affair. */
const keysOf = ({ 'Row prices': _prices, Trace: _trace, ...result }) =>
  shapeOf(result).filter((path) => !path.startsWith('Summary.warnings'));

function expectNearPinned({ Summary }, name) {
  const { cost, lowerBound } = pinned(name).Summary;
  expect(Summary.cost).toBeGreaterThanOrEqual(lowerBound - 0.01);
  expect(Summary.cost).toBeLessThanOrEqual(cost * 1.06);
}

test.each(Object.entries(surface.commands))('%s keeps its flags and their choices', async (name, flags) => {
  expect(lost(flags, flagsIn((await workspace().tieline(`${name} --help`)).stdout))).toEqual([]);
});

test.each([
  ['result.json', 'case.json result.json'],
  ['replay.json', 'case.json replay.json'],
  ['matpower-result.json', `grid.m matpower-result.json ${MATPOWER_TABLES}`],
  ['matpower-result.json', 'converted.json matpower-result.json'],
])('a stored %s verifies at its own cost: %s', async (name, files) => {
  const dollars = pinned(name).Summary.cost.toLocaleString('en-US', { maximumFractionDigits: 2 });
  const said = await usersFolder().succeed(`verify ${files}`);
  expect(said).toContain('is valid');
  expect(said).toContain(`$${dollars}`);
  expect(said).not.toMatch(/unknown/i);
});

test('a stored result is drawn whole, with its regions and the course of its run', async () => {
  const { succeed, read } = usersFolder();
  await succeed('report case.json result.json --out report.html');
  for (const region of Object.keys(pinned('regions.json'))) expect(read('report.html')).toContain(region);
  expect(read('report.html')).toMatch(/convergence/i);
});

test('a stored result and regions file start a new run, whose files keep every key and column', async () => {
  const { succeed, json, read } = usersFolder();
  const solving = 'case.json --regions regions.json --gap 0.05 --outage l2';
  await succeed(`solve ${solving} --warm-start result.json --out new.json --csv new`);
  await succeed('verify case.json new.json');
  const result = json('new.json');
  expectNearPinned(result, 'result.json');
  expect(result.Summary.regions.map(({ name }) => name)).toEqual(Object.keys(pinned('regions.json')));
  expect(lost(keysOf(pinned('result.json')), keysOf(result))).toEqual([]);
  for (const table of ['commitment', 'dispatch', 'flows', 'prices']) {
    const columns = (folder) => read(`${folder}/${table}.csv`).split(/\r?\n/)[0].split(',');
    expect(columns('new').slice(0, columns('tables').length)).toEqual(columns('tables'));
  }
});

test('every setting of solve is still taken and recorded', async () => {
  const { succeed, json } = usersFolder();
  const method = '--mode sync --coupling tie-line --alpha 0.1 --beta 0.2 --rho 0.5 --slow-half 0.001 --seed 3';
  const rest = '--regions areas --contingencies off --gap 0.05 --time-limit 20 --workers 1';
  await succeed(`solve converted.json ${method} ${rest} --out new.json`);
  await succeed(`verify grid.m new.json ${MATPOWER_TABLES}`);
  expect(json('new.json').Summary.settings).toMatchObject({
    ...{ mode: 'sync', coupling: 'tie-line', alpha: 0.1, beta: 0.2, rho: 0.5, slowHalfSeconds: 0.001, seed: 3 },
    ...{ contingencies: 'off', gap: 0.05, timeLimitSeconds: 20 },
  });
});

test('simulate and experiment write every key that they wrote', async () => {
  const { succeed, json } = usersFolder();
  const solving = 'case.json --regions regions.json --gap 0.05';
  await succeed(`simulate ${solving} --hours 3 --horizon 4 --outage base@1 --out new-replay.json`);
  expect(lost(keysOf(pinned('replay.json')), keysOf(json('new-replay.json')))).toEqual([]);
  expect(json('new-replay.json').Summary.outages).toEqual(pinned('replay.json').Summary.outages);
  await succeed(`experiment ${solving} --runs 2 --slow-half 0 --out new-experiment.json`);
  expect(lost(shapeOf(pinned('experiment.json')), shapeOf(json('new-experiment.json')))).toEqual([]);
});

test('the library keeps its exports, options, progress and verdict', async () => {
  const tieline = await library();
  expect(lost(surface.library, Object.keys(tieline))).toEqual([]);
  const settings = { mode: 'async', coupling: 'shared', contingencies: 'on', gap: 0.05, timeLimitSeconds: 60 };
  const method = { seed: 2, slowHalfSeconds: 0.001, alpha: 0.1, beta: 0.2, rho: 0.5 };
  const tables = { profile: `${INPUTS}loads.csv`, units: pathToFileURL(`${INPUTS}units.csv`) };
  const seen = [];
  const result = await tieline.solve(`${INPUTS}grid.m`, {
    ...settings,
    ...method,
    ...tables,
    regions: 'areas',
    outages: [],
    warmStart: pinned('matpower-result.json'),
    workers: 1,
    onProgress: (progress) => seen.push(progress),
    signal: new AbortController().signal,
  });
  expect(result.Summary).toMatchObject({ status: 'converged', settings: { ...settings, ...method } });
  expectNearPinned(result, 'matpower-result.json');
  expect(seen.at(-1)).toMatchObject({
    phase: expect.stringMatching(/^(relax|commit|dispatch|settle)$/),
    residualMw: expect.any(Number),
    seconds: expect.any(Number),
    regions: result.Summary.regions.map(({ name }) => ({ name, iterations: expect.any(Number) })),
  });
  expect(Object.keys(seen.at(-1))).toEqual(expect.arrayContaining(['cost', 'lowerBound']));
  expect(await tieline.verify(`${INPUTS}grid.m`, result, tables)).toMatchObject({
    valid: true,
    cost: expect.closeTo(result.Summary.cost, 2),
    violations: [],
    warnings: [],
  });
});
