import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { blocksOf } from '../../scripts/doc-blocks.ts';
import { openArchive } from '../../shared/formats/archive.ts';
import { sheetsInWorkbook } from '../../shared/formats/book/xlsx-read.ts';
import { dataSet, raw } from '../shared/formats/held.ts';
import { bundled, twoBuses } from './workspace.ts';

const { dist, workspace } = bundled();

const sheetsIn = (path) =>
  Object.fromEntries(
    sheetsInWorkbook(openArchive(readFileSync(path))).map(({ name, rows }) => [name, rows.map(({ cells }) => cells)]),
  );
const passes = (outcome) => expect(outcome, outcome.stderr).toMatchObject({ status: 0 });

test("the control room's workbook has the schedule by the clock, and a name stays text", async () => {
  const { tieline, path, write, json } = workspace();
  const grid = twoBuses();
  const late = {
    ...grid.Generators.dear,
    'Production cost curve (MW)': [10, 150],
    'Production cost curve ($)': [300, 4500],
    'Initial status (h)': -1,
  };
  write('regions.json', { west: ['a'], east: ['b'] });
  mkdirSync(path('results'));
  const input = JSON.stringify({ ...grid, Generators: { cheap: grid.Generators.cheap, '=SUM(A1)': late } });
  passes(
    await tieline(
      'solve - --regions regions.json --settle --out results/r.json --xlsx room.xlsx --start 2030-01-15T23:00+01:00',
      { input },
    ),
  );
  const sheets = sheetsIn(path('room.xlsx'));
  const tidy = (row) => row.map((cell) => (Number.isNaN(+cell) ? cell : Math.round(+cell)));
  expect(sheets.Units.slice(0, 3).map(tidy)).toEqual([
    ['Unit (MW)', 'Type', 'Bus', '2030-01-15T23:00', '2030-01-16T00:00', '2030-01-16T01:00'],
    ['cheap', 'thermal', 'a', 50, 100, 100],
    ['=SUM(A1)', 'thermal', 'b', 'off', 20, 30],
  ]);
  expect(sheets['Starts and stops'][1].slice(0, 3)).toEqual(['2030-01-16T00:00', '=SUM(A1)', 'start']);
  expect([tidy(sheets.Ties[1]), tidy(sheets.Prices[2])]).toEqual([
    ['tie', 'a', 'b', 50, 100, 100],
    ['b', 10, 30, 30],
  ]);
  expect(+sheets.Statement[1][1] + +sheets.Statement[2][1]).toBeCloseTo(json('results/r.json').Summary.cost, 1);
  passes(await tieline('statement results --xlsx total.xlsx --start 2030-01-15T23:00'));
  const total = sheetsIn(path('total.xlsx'));
  expect([total.Statement[1].slice(0, 3), total.Hours[1][1]]).toEqual([
    sheets.Statement[1].slice(0, 3),
    '2030-01-15T23:00',
  ]);
});

test('the template is the example, and an area of a RAW file becomes a party in sheets', async () => {
  const { tieline, write, read, json } = workspace();
  write('grid.raw', raw(35));
  write('units.csv', 'unit,cost\n1_A,20');
  const steps = [
    [
      'example --out case.xlsx',
      'split grid.raw --units units.csv --regions areas --format xlsx --out book',
      'split grid.raw --regions areas --format csv --out tables',
      'convert example.json --out a.json',
    ],
    [
      'convert case.xlsx --out b.json',
      'solve book/parties/area-1.xlsx --seams tables/seams.csv --party area-1 --out alone.json',
      'convert tables/parties/area-2.csv --out two.json',
    ],
  ];
  for (const lines of steps) (await Promise.all(lines.map((line) => tieline(line)))).forEach(passes);
  expect(read('b.json')).toBe(read('a.json'));
  expect([json('alone.json').Summary.cost, json('two.json').Buses]).toEqual([0, { 3: { 'Load (MW)': 70, Area: '2' } }]);
});

test('a replay reads its hours and its horizon from a data set, and follows no link out of it', async () => {
  const { tieline, path, write, json } = workspace();
  for (const [name, text] of Object.entries(dataSet())) {
    mkdirSync(dirname(path(`set/${name}`)), { recursive: true });
    write(`set/${name}`, text);
  }
  passes(await tieline('simulate set --start 2020-02-28T22:00 --hours 2 --horizon 2 --out r.json'));
  expect(json('r.json')['Thermal production (MW)'].steam).toEqual([expect.closeTo(79), expect.closeTo(98)]);
  passes(await tieline('verify set/SourceData r.json --start 2020-02-28T22:00 --hours 2'));
  write('outside.csv', dataSet()['SourceData/by_day.csv']);
  rmSync(path('set/timeseries_data_files/Load/both.csv'));
  symlinkSync(path('outside.csv'), path('set/timeseries_data_files/Load/both.csv'));
  expect(await tieline('convert set')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('leads out of the data set'),
  });
});

test("the manual's Python example solves a PyPSA network", ({ skip }) => {
  const python = process.env.PYPSA_PYTHON ?? 'python3';
  const probe = spawnSync(python, ['-c', 'import importlib.util as u; assert u.find_spec("pypsa")']);
  skip(probe.status !== 0, 'skipped: no Python with PyPSA; name one in PYPSA_PYTHON');
  const { path } = workspace();
  writeFileSync(path('tieline'), `#!/bin/sh\nexec "${process.execPath}" "${join(dist, 'tieline.js')}" "$@"\n`, {
    mode: 0o755,
  });
  const { code } = blocksOf(readFileSync('docs/pypsa.md', 'utf8')).find(({ language }) => language === 'python');
  const env = { ...process.env, PATH: `${path('.')}:${process.env.PATH}` };
  const printed = execFileSync(python, ['-c', code], { cwd: path('.'), env, encoding: 'utf8', stdio: 'pipe' });
  // Coal cannot run at 30 MW: 30 x 60 + (80 + 100) x 20 + 20 x 60.
  expect(printed).toMatch(/^6600\b[\s\S]*2030-01-15 02:00:00 +100(\.0)? +20\b/);
}, 120_000);
