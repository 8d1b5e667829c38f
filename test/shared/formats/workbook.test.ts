import { readFileSync } from 'node:fs';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { CASE_PARTS } from '../../../shared/formats/book/case.ts';
import { tablesOf } from '../../../shared/formats/book/write.ts';
import { workbookOf } from '../../../shared/formats/book/xlsx-write.ts';
import { readCase } from '../../../shared/formats/read-case.ts';
import { writeCase } from '../../../shared/formats/write-case.ts';
import { readForecast } from '../../../shared/operations/forecast-file.ts';
import { documentOf } from '../../../shared/parties/documents.ts';
import { asSheets, readSeams, SEAMS_PARTS } from '../../../shared/parties/seams-book.ts';
import { seededRandom } from '../../../shared/random.ts';
import { exactCsv } from '../../../shared/results/csv.ts';
import { bookOf, TYPED } from './held.ts';
import { zipOf } from './other-tools.ts';
import { fileOf, MATPOWER, readTriangle, refusal, triangle } from './samples.ts';

const FORMS = {
  'a workbook': async (document, parts) => fileOf(await workbookOf(tablesOf(document, parts, true))),
  'CSV tables': async (document, parts) =>
    fileOf(
      zipOf(
        Object.fromEntries(tablesOf(document, parts, false).map(({ name, rows }) => [`${name}.csv`, exactCsv(rows)])),
      ),
    ),
};

/** With names that a spreadsheet would take for a formula, a number, a list or a header's parts. */
function awkward() {
  const text = JSON.stringify(triangle()).replaceAll('"a"', '"007"').replaceAll('"c"', '"c: Load [1]"');
  const document = JSON.parse(
    text.replaceAll('"spin"', '"1"').replaceAll('"wind"', '"=1+1"').replaceAll('"ab"', '"a, b; <&>"'),
  );
  Object.assign(document.Generators.coal, {
    'Reserve cost ($/MW)': { 1: [1.234, 2, 3] },
    'Production cost curve ($)': [400, [800, 810, 820], 1600],
    'Commitment status': [null, true, null],
  });
  return document;
}

const SEAMS = {
  'Seams version': 1,
  Parameters: { 'Time horizon (h)': 2 },
  Parties: ['north', '2'],
  'Tie lines': {
    tie: { 'Source party': 'north', 'Source bus': 'a', 'Target party': '2', 'Target bus': 'a', 'Susceptance (S)': 5 },
  },
  Interfaces: { cut: { Branches: { tie: 1 }, Parties: ['north', '2'], 'Net flow upper limit (MW)': [5, 6] } },
  Outages: { tie: [false, true] },
  Settlement: { Rule: 'savings', Shares: { north: 1, 2: 3 } },
  Contracts: { old: { Tie: 'tie', 'Flow (MW)': [1, 2], 'Price ($/MWh)': 30 } },
};

describe.each(Object.entries(FORMS))('as %s', (_, written) => {
  it.each([
    ['awkward names', JSON.stringify(awkward())],
    ["a utility's rules", readFileSync('examples/utilities.json', 'utf8')],
  ])('a case with %s comes back the same', async (_, text) => {
    const grid = await readCase(fileOf(text));
    expect(await readCase(await written(documentOf(writeCase(grid)), CASE_PARTS))).toEqual(grid);
  });

  it('the seams come back the same, and are not taken for a case', async () => {
    const file = await written(asSheets(documentOf(JSON.stringify(SEAMS))), SEAMS_PARTS);
    expect(readSeams(file)).toEqual(readSeams(fileOf(SEAMS)));
    expect(await refusal(() => readCase(file))).toContain('this is a seams file');
  });
});

describe('a workbook that LibreOffice saved', () => {
  const edited = (sheet, from, to) => {
    const parts = unzipSync(TYPED);
    const path = `xl/worksheets/sheet${sheet}.xml`;
    expect(strFromU8(parts[path])).toMatch(from);
    return readCase(
      fileOf(zipSync({ ...parts, [path]: strToU8(strFromU8(parts[path]).replace(from, to)) }), 'typed.xlsx'),
    );
  };

  it('is read with its title, formulas, dates, notes, percentages and numbers stored as text', async () => {
    const grid = await readCase(fileOf(TYPED));
    expect(grid.buses).toEqual([
      { name: '007', loadMw: [0, 0, 0] },
      { name: '12', loadMw: [50, 120, 130] },
    ]);
    expect(grid.thermal.map(({ name, curve, mustRun }) => [name, curve[0], mustRun[0]])).toEqual([
      ['=cheap', { mw: [0, 200], cost: [0, 200 * 8 * 1.25] }, true],
      ['dear', { mw: [0, 150], cost: [0, 4500] }, false],
    ]);
    expect(grid.dcLines[0].efficiency).toBe(0.97);
    expect(grid.warnings).toEqual([expect.stringMatching(/taken for notes: "Buses: Checked by"/)]);
  });

  it.each([
    ['an error', '<c r="G2" t="e"><f>1/0</f><v>#DIV/0!</v></c>', 'it shows #DIV/0!'],
    ['a formula that was never worked out', '<c r="G2"><f>1+1</f></c>', 'it shows #FORMULA WITH NO STORED VALUE'],
  ])('names a cell with %s', async (_, cell, cause) => {
    const message = await refusal(() => edited(4, /<c r="G2".*?<\/c>/, cell));
    expect(message).toContain(`typed.xlsx: sheet "Generators (Thermal)", cell G2: ${cause}`);
  });

  it('is refused at once if it would unpack to too much, or spread over too many cells', async () => {
    const random = seededRandom(1);
    const far = '<row><c r="XFD1"><v>1</v></c></row>'.repeat(2000);
    expect(await refusal(() => edited(1, /<\/sheetData>/, `${far}</sheetData>`))).toContain('too many cells');
    const bytes = Buffer.from(
      zipSync({ 'xl/workbook.xml': Uint8Array.from({ length: 2 ** 19 }, () => 256 * random()) }, { level: 1 }),
    );
    bytes.writeUInt32LE(2 ** 28 + 1, bytes.lastIndexOf('PK\x01\x02') + 24);
    expect(await refusal(() => readCase(fileOf(bytes)))).toContain('larger than the limit of 256 MiB');
  });
});

describe('a fault in a workbook', () => {
  const HEAD = ['Name', 'Load (MW)'];
  const steps = (...rows) => ({ Buses: [HEAD, ['a']], 'Buses by step': [['Step', 'a: Load (MW)'], ...rows] });
  it.each([
    [
      { Buses: [HEAD, ['a', 'many']] },
      /"Load \(MW\)" \(sheet "Buses", cell B2\): expected a number, found the text "many"/,
    ],
    [{ Buses: [HEAD, ['a', '1,234']] }, /cell B2\): "1,234" could be 1234 or 1.234/],
    [{ Buses: [HEAD, ['a']] }, /bus "a" \(sheet "Buses", row 2\): "Load \(MW\)": it is missing/],
    [{ Buses: [HEAD, ['a', 1], ['a', 2]] }, /cell A3: "a" is defined twice/],
    [{ Buses: [HEAD, ['a', 1], [undefined, 2]] }, /cell A3: the name is missing/],
    [
      {
        Buses: [
          ['Name', 'Load (kW)'],
          ['a', 1],
        ],
      },
      /cell B1: unknown column "Load \(kW\)"; did you mean "Load \(MW\)"/,
    ],
    [{ Buses: [HEAD, ['a', 'by step']] }, /cell B2: it says "by step", but "Buses by step" has no column/],
    [{ Buses: [HEAD, ['a', 1]], Reserve: [['Name'], ['r']] }, /sheet "Reserve": unknown section.*"Reserves"/],
    [
      {
        Buses: [HEAD, ['a', 1]],
        'Storage units': [
          ['Name', 'Loss factor (%)'],
          ['s', 1],
        ],
      },
      /cell B1: unknown column/,
    ],
    [steps([1, 5], [2]), /step 2: it is missing/],
    [steps([1, 5], [2, 'x']), /step 2 \(sheet "Buses by step", cell B3\): expected a number/],
    [steps([1, 5], [3, 5]), /cell A3: 3 does not follow 1/],
    [steps(['0:00', 5], ['0:30', 5]), /30 minutes apart, but a step has 60/],
    [{ ...steps([1, 5], [2, 5]), Buses: [HEAD, ['a', 1]] }, /cell B1: "Load \(MW\)" is given twice/],
    [
      {
        Buses: [HEAD, ['a', 1]],
        Parameters: [
          ['Key', 'Value'],
          ['Layout version', 2],
        ],
      },
      /cell B2: this release reads layout version 1/,
    ],
  ])('%# is named with its place', async (sheets, message) => {
    const file = await bookOf({
      Parameters: [
        ['Key', 'Value'],
        ['Time horizon (h)', 2],
      ],
      ...sheets,
    });
    expect(await refusal(() => readCase(file))).toMatch(message);
  });
});

describe('a table in a workbook', () => {
  const hour = (at) => new Date(Date.UTC(2030, 0, 1, at));

  it('gives a profile and units, each from its own sheet', async () => {
    const file = await bookOf({
      Loads: [['Monday'], ['Time', 'factor'], [hour(0), 1.125], [hour(1), '0,5']],
      Fleet: [
        ['unit', 'min_up', 'heat_rate (Btu/kWh)', 'fuel_price'],
        ['g1', 3, 9000, 2],
      ],
    });
    const { buses, thermal } = await readCase(fileOf(MATPOWER), { profile: file, units: file });
    const plain = await readCase(fileOf(MATPOWER), { profile: fileOf('factor\n1.125\n0.5') });
    expect(buses).toEqual(plain.buses);
    expect([thermal[0].minUpSteps, thermal[0].curve[0].cost]).toEqual([3, thermal[0].curve[0].mw.map((mw) => 18 * mw)]);
  });

  it('gives a forecast, and names a bad cell', async () => {
    const [grid, clock] = [await readTriangle(), { forecastId: 'f', startMs: +hour(0), nowMs: +hour(0) }];
    const read = async (last) =>
      readForecast(
        await bookOf({
          Day: [
            ['time (UTC)', 'c'],
            [hour(1), 7],
            [hour(2), last],
          ],
        }),
        grid,
        clock,
      );
    expect(await read(8)).toMatchObject({ from: hour(1).toISOString(), series: [{ name: 'c', values: [7, 8] }] });
    expect(await refusal(() => read('x'))).toContain('sheet "Day", cell B3: expected a number');
  });
});

describe('a heat rate', () => {
  const curveWith = async (keys) => {
    const grid = await readTriangle((document) =>
      Object.assign(document.Generators.gas, { 'Production cost curve ($)': null }, keys),
    );
    return grid.thermal[1].curve.map(({ cost }) => cost);
  };

  it('gives the costs at each point and step', async () => {
    const keys = { 'Heat rate (MMBtu/MWh)': [12, 10], 'Fuel price ($/MMBtu)': [2, 2, 3], 'Variable cost ($/MWh)': 1 };
    expect(await curveWith(keys)).toEqual([
      [250, 1050],
      [250, 1050],
      [370, 1550],
    ]);
  });

  it.each([
    [{ 'Heat rate (MMBtu/MWh)': 9500, 'Fuel price ($/MMBtu)': 2 }, 'such as 9.5 for 9,500 Btu/kWh'],
    [{ 'Heat rate (MMBtu/MWh)': 9 }, '"Fuel price ($/MMBtu)": it is missing'],
    [{ 'Fuel price ($/MMBtu)': 2, 'Production cost curve ($)': [1, 2] }, 'and not both'],
  ])('%# is refused', async (keys, cause) => expect(await refusal(() => curveWith(keys))).toContain(cause));
});
