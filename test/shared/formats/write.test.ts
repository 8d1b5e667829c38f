import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { readCase } from '../../../shared/formats/read-case.ts';
import { writeCase } from '../../../shared/formats/write-case.ts';
import { resultTables } from '../../../shared/results/tables.ts';
import {
  fileOf,
  MATPOWER,
  needShared,
  pglibUc,
  readMatpower,
  readTriangle,
  sharedFile,
  triangle,
  triangleSchedule,
} from './samples.ts';

const reread = (grid) => readCase(fileOf(writeCase(grid)));

describe('a written case is read back the same', () => {
  const uneven = (document) => {
    document.Parameters = { 'Time horizon (min)': 15, 'Time step (min)': 5 };
    document.Contingencies = { 7: { 'Affected lines': ['ac'] } };
    document.Generators.coal['Production cost curve (MW)'][2] = [100, 60, 100];
    document.Generators.gas['Commitment status'] = [null, true, false];
    document.Generators.gas['Minimum uptime (h)'] = 7 / 12;
    document['Transmission lines'].ab['Normal flow limit (MW)'] = [50, 1e20, 50];
  };
  it.each([
    ['native', () => readTriangle(uneven)],
    ['MATPOWER', () => readMatpower(MATPOWER, { profile: 'load\n100\n150' })],
    ['pglib-uc', () => readCase(fileOf(pglibUc()))],
  ])('from %s', async (_, read) => {
    const grid = await read();
    expect(await reread(grid)).toEqual(grid);
  });

  it.for(['formats/ucjl/case14-storage.json.gz', 'formats/matpower/case_RTS_GMLC.m', 'cases/case14.json.gz'])(
    'from %s',
    async (path, context) => {
      needShared(context);
      const grid = await readCase(sharedFile(path));
      expect(await reread(grid)).toEqual(grid);
    },
  );
});

describe('CSV tables', () => {
  const solution = {
    schedule: triangleSchedule(),
    summary: { priceQuality: 'exact' },
    prices: [
      [-5, 0, 0],
      [0, 0, 0],
      [0, 0, 20],
    ],
  };

  it('mark rough prices in every row', async () => {
    const tables = resultTables(await readTriangle(), { ...solution, summary: { priceQuality: 'rough' } });
    const [header, ...rows] = tables.get('prices.csv').trimEnd().split('\n');
    expect(header).toMatch(/,price_quality$/);
    expect(rows.map((row) => row.split(',').at(-1))).toEqual(new Array(9).fill('rough'));
  });

  it('have a row for each element and step', async () => {
    const tables = resultTables(await readTriangle(), solution);
    const lines = (name) => tables.get(name).trimEnd().split('\n');
    expect([...tables.keys()].map((name) => lines(name).length - 1)).toEqual([6, 15, 9, 9, 3]);
    expect(lines('commitment.csv')).toContain('gas,2,1,1,0,200,0');
    expect(lines('dispatch.csv')).toContain('coal,1,thermal,a,80,10,1200,,0,0,0,');
    expect(lines('dispatch.csv')).toContain('battery,2,storage,c,2,0,6,4.1,0,0,0,0');
    expect(lines('flows.csv')).toContain('ac,1,a,c,53.333333,,0,,');
    expect(lines('prices.csv')).toContain('a,1,-5,0,0,0,-5');
  });

  it.each(['=1+1', '+x', '-x', '@x', ' =x', '=ü,"a";b'])('keep the name %j as text', async (name) => {
    const grid = await readCase(fileOf(JSON.stringify(triangle()).replaceAll('"a"', JSON.stringify(name))));
    const [first] = parse(resultTables(grid, solution).get('prices.csv'), { columns: true, bom: true });
    expect(first).toMatchObject({ bus: `'${name}`, price_per_mw: '-5' });
  });
});
