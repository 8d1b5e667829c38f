import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { bundled } from '../cli/workspace.ts';
import { INPUTS, keysOf, lost, RELEASES, shapeOf } from './pinned.ts';
import { flagsIn } from './surface.ts';
import { expectSameColumns, expectValid, withFiles } from './users-folder.ts';

const { dist, workspace } = bundled();
const library = () => import(pathToFileURL(join(dist, 'index.js')).href);
const MATPOWER_TABLES = '--profile loads.csv --units units.csv';
const [FIRST] = RELEASES;
const inAnyRelease = (file, entriesOf) => [...new Set(RELEASES.flatMap(({ pinned }) => entriesOf(pinned(file))))];

function expectNear({ Summary }, { Summary: { cost, lowerBound } }) {
  expect(Summary.cost).toBeGreaterThanOrEqual(lowerBound - 0.01);
  expect(Summary.cost).toBeLessThanOrEqual(cost * 1.06);
}

const commands = inAnyRelease('surface.json', (surface) => Object.keys(surface.commands));

test.each(commands)('%s keeps its flags and their choices', async (name) => {
  const { stdout } = await workspace().tieline(`${name} --help`);
  // For a word that it does not know, a command gives its parent's help.
  expect(stdout).toContain(`Usage: tieline ${name} `);
  const flags = inAnyRelease('surface.json', (surface) => surface.commands[name] ?? []);
  expect(lost(flags, flagsIn(stdout))).toEqual([]);
});

describe.each(RELEASES)('the files of $name', ({ folder, pinned, caseFile, flags }) => {
  const usersFolder = () => withFiles(workspace(), folder);
  const solving = `${caseFile} --regions regions.json ${flags}`;

  const results = [
    ['result.json', caseFile, ''],
    ['replay.json', caseFile, ''],
    ['softened-result.json', caseFile, ''],
    ['matpower-result.json', 'grid.m', MATPOWER_TABLES],
    ['matpower-result.json', 'converted.json', ''],
  ].filter(([name]) => existsSync(join(folder, name)));

  test.each(results)('%s verifies at its own cost, by %s', (name, by, tables) =>
    expectValid(usersFolder(), by, name, tables),
  );

  test('a result is drawn whole, with its regions and the course of its run', async () => {
    const { succeed, read } = usersFolder();
    await succeed(`report ${caseFile} result.json --out report.html`);
    for (const region of Object.keys(pinned('regions.json'))) expect(read('report.html')).toContain(region);
    expect(read('report.html')).toMatch(/convergence/i);
  });

  test('a result and a regions file start a new run, whose files keep every key and column', async () => {
    const users = usersFolder();
    await users.succeed(`solve ${solving} --outage l2 --warm-start result.json --out new.json --csv new`);
    await users.succeed(`verify ${caseFile} new.json`);
    const result = users.json('new.json');
    expectNear(result, pinned('result.json'));
    expect(result.Summary.regions.map(({ name }) => name)).toEqual(Object.keys(pinned('regions.json')));
    expect(lost(keysOf(pinned('result.json')), keysOf(result))).toEqual([]);
    expectSameColumns(users, 'tables', 'new');
  });
});

test('every setting of solve is still taken and recorded', async () => {
  const { succeed, json } = withFiles(workspace(), FIRST.folder);
  const method = '--mode sync --coupling tie-line --alpha 0.1 --beta 0.2 --rho 0.5 --slow-half 0.001 --seed 3';
  const rest = '--regions areas --contingencies off --gap 0.05 --time-limit 20 --workers 1';
  await succeed(`solve converted.json ${method} ${rest} --out new.json`);
  await succeed(`verify grid.m new.json ${MATPOWER_TABLES}`);
  expect(json('new.json').Summary.settings).toMatchObject({
    ...{ mode: 'sync', coupling: 'tie-line', alpha: 0.1, beta: 0.2, rho: 0.5, slowHalfSeconds: 0.001, seed: 3 },
    ...{ contingencies: 'off', gap: 0.05, timeLimitSeconds: 20 },
  });
});

test('simulate writes every key that it wrote', async () => {
  const { folder, pinned, caseFile, flags } = RELEASES.at(-1);
  const { succeed, json } = withFiles(workspace(), folder);
  await succeed(
    `simulate ${caseFile} --regions regions.json ${flags} --hours 3 --horizon 4 --outage base@1 --out new.json`,
  );
  expect(lost(inAnyRelease('replay.json', keysOf), keysOf(json('new.json')))).toEqual([]);
  expect(json('new.json').Summary.outages).toEqual(pinned('replay.json').Summary.outages);
});

test('experiment writes every key that it wrote', async () => {
  const { succeed, json } = withFiles(workspace(), FIRST.folder);
  await succeed('experiment case.json --regions regions.json --gap 0.05 --runs 2 --slow-half 0 --out new.json');
  expect(lost(inAnyRelease('experiment.json', shapeOf), shapeOf(json('new.json')))).toEqual([]);
});

test('the library keeps its exports, options, progress and verdict', async () => {
  const tieline = await library();
  const exported = inAnyRelease('surface.json', (surface) => surface.library);
  expect(lost(exported, Object.keys(tieline))).toEqual([]);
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
    warmStart: FIRST.pinned('matpower-result.json'),
    workers: 1,
    onProgress: (progress) => seen.push(progress),
    signal: new AbortController().signal,
  });
  expect(result.Summary).toMatchObject({ status: 'converged', settings: { ...settings, ...method } });
  expectNear(result, FIRST.pinned('matpower-result.json'));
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
