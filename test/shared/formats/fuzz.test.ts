import { strFromU8, unzipSync } from 'fflate';
import { expect, it } from 'vitest';
import { InputError } from '../../../shared/errors.ts';
import { CASE_PARTS } from '../../../shared/formats/book/case.ts';
import { tablesOf } from '../../../shared/formats/book/write.ts';
import { readCase } from '../../../shared/formats/read-case.ts';
import { readRegions } from '../../../shared/formats/regions.ts';
import { writeCase } from '../../../shared/formats/write-case.ts';
import { documentOf } from '../../../shared/parties/documents.ts';
import { seededRandom } from '../../../shared/random.ts';
import { exactCsv } from '../../../shared/results/csv.ts';
import { writeResult } from '../../../shared/results/result-file.ts';
import { verifyResult } from '../../../shared/results/verify.ts';
import { dataSet, raw, readDataSet, readRaw, TYPED } from './held.ts';
import { egret, pypsa, readPypsa, zipOf } from './other-tools.ts';
import { fileOf, MATPOWER, pglibUc, readMatpower, readTriangle, triangle, triangleSchedule } from './samples.ts';

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 600);
const VALUES = [
  '0',
  '-1',
  '0.5',
  '3',
  '1e999',
  '-1e999',
  '1e14',
  '1e-320',
  'null',
  'true',
  '[]',
  '{}',
  '[[1]]',
  '""',
  '"__proto__"',
  'Inf',
  '-Inf',
  'NaN',
];
const MARKS = [...'"\'\\,;:[]{}()%=\n\r\t\0 é', '...', '%{\n', '\ud800'];

/** Swaps values, which keeps the syntax and so reaches the deeper checks, or damages the text itself. */
function mutate(text, random) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  const splice = (at, length, insert) => text.slice(0, at) + insert + text.slice(at + length);
  const tokens = [...text.matchAll(/-?\d[\d.]*|"[^"]*"|\[[^[\]]*\]|\{[^{}]*\}/g)];
  const numbers = [...text.matchAll(/-?\d[\d.]*/g)];
  const token = pick(random() < 0.5 ? tokens : numbers);
  if (token && random() < 0.7)
    return splice(token.index, token[0].length, random() < 0.8 ? pick(VALUES) : pick(tokens)[0]);
  const at = Math.floor(random() * text.length);
  return splice(at, pick([0, 1, 9, text.length]), pick(['', pick(MARKS), text.slice(at - 20, at)]));
}

/** A case that was accepted must be whole: no NaN in it, and a file written from it is accepted too. */
async function sound(reading) {
  const grid = await reading;
  JSON.stringify(grid, (key, value) => {
    if (Number.isNaN(value)) throw new Error(`${key} is NaN`);
    return value;
  });
  await expect(readCase(fileOf(writeCase(grid)))).resolves.toMatchObject({ steps: grid.steps });
}

const grid = await readTriangle();
const summary = { cost: 1, outages: [{ kind: 'line', name: 'ab', fromStep: 0, untilStep: 2 }] };
const result = writeResult(grid, { schedule: triangleSchedule(), prices: triangleSchedule().shedMw, summary });

const joined = (files) => Object.values(files).join('\f');
const parted = (files, text) => Object.fromEntries(Object.keys(files).map((name, at) => [name, text.split('\f')[at]]));
const tables = Object.fromEntries(
  tablesOf(documentOf(writeCase(grid)), CASE_PARTS, false).map(({ name, rows }) => [`${name}.csv`, exactCsv(rows)]),
);
const xml = Object.fromEntries(
  Object.entries(unzipSync(TYPED, { filter: ({ name }) => name.startsWith('xl/') })).map(([name, bytes]) => [
    name,
    strFromU8(bytes),
  ]),
);

it.each([
  ['a native case', JSON.stringify(triangle()), (text) => sound(readCase(fileOf(text)))],
  ['a pglib-uc case', JSON.stringify(pglibUc()), (text) => sound(readCase(fileOf(text)))],
  ['an Egret case', JSON.stringify(egret()), (text) => sound(readCase(fileOf(text)))],
  ['a PyPSA network', joined(pypsa()), (text) => sound(readPypsa(parted(pypsa(), text)))],
  ['a MATPOWER case', MATPOWER, (text) => sound(readMatpower(text))],
  ['a profile', 'hour,20,35\n1,30,90.5\n2,35,100\n3,20,80', (profile) => sound(readMatpower(MATPOWER, { profile }))],
  ['a timed profile', 'time,bus,load\n00:00,20,9\n00:30,20,8', (profile) => sound(readMatpower(MATPOWER, { profile }))],
  [
    'a units table',
    'unit;ramp;min_up;initial_status\n1;30,5;2;4\ng2;10;1;-3',
    (units) => sound(readMatpower(MATPOWER, { units })),
  ],
  ['a RAW file', raw(34), (text) => sound(readRaw(text))],
  ['the RTS-GMLC tables', joined(dataSet()), (text) => sound(readDataSet(parted(dataSet(), text)))],
  [
    'a case in CSV tables',
    joined(tables),
    (text) => sound(readCase(fileOf(zipOf(parted(tables, text), '', 0), 'net.zip'))),
  ],
  ["a workbook's XML", joined(xml), (text) => sound(readCase(fileOf(zipOf(parted(xml, text), '', 0), 'net.zip')))],
  ['a regions file', '{"x": ["a", "b"], "y": ["c"]}', (text) => readRegions(fileOf(text), grid)],
  ['a result file', result, (text) => verifyResult(grid, fileOf(text))],
])('%s, damaged, is read or refused in one short line', async (_, sample, read) => {
  const outcomes = new Set();
  for (let seed = 1; seed <= ROUNDS; seed++) {
    const random = seededRandom(seed);
    let text = mutate(sample, random);
    while (random() < 0.4) text = mutate(text, random);
    try {
      await read(text);
      outcomes.add('read');
    } catch (error) {
      if (!(error instanceof InputError)) throw new Error(`seed ${seed} crashed on:\n${text}`, { cause: error });
      expect(error.message, `seed ${seed}`).toMatch(
        /^(case\.json|grid\.(m|raw)|net\.zip|loads\.csv|units\.csv): \P{Cc}{5,400}$/u,
      );
      outcomes.add('refused');
    }
  }
  expect(outcomes).toEqual(new Set(['read', 'refused']));
});
