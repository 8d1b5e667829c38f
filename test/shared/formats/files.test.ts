import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { parseJson } from '../../../shared/formats/json-read.ts';
import { readCase } from '../../../shared/formats/read-case.ts';
import { readRegions, writeRegions } from '../../../shared/formats/regions.ts';
import { parseSettings } from '../../../shared/formats/settings.ts';
import { DEFAULT_SETTINGS } from '../../../shared/grid/default-settings.ts';
import { fileOf, readTriangle, refusal, triangle } from './samples.ts';

const clean = JSON.stringify(triangle(), null, 1).replaceAll('"b"', '"Zürich €"');
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('a file as people save it', () => {
  it.each([
    ['gzipped', gzipSync(clean)],
    ['with a byte-order mark', `\uFEFF${clean}`],
    ['in UTF-16', utf16(`\uFEFF${clean}`)],
    ['in big-endian UTF-16 with no mark', utf16(clean).swap16()],
    ['with CRLF', clean.replaceAll('\n', '\r\n')],
    ['with keys in another case', clean.replaceAll('"Load (MW)"', '" load (mw) "').replace('Buses', 'BUSES')],
  ])('reads the same %s', async (_, content) => {
    expect(await readCase(fileOf(content))).toEqual(await readCase(fileOf(clean)));
  });

  it('is read as Windows-1252 when it is not UTF-8, with a warning', async () => {
    const grid = await readCase(fileOf(Buffer.from(clean.replaceAll('€', '\x80'), 'latin1')));
    expect(grid.buses[1].name).toBe('Zürich €');
    expect(grid.warnings).toEqual([expect.stringContaining('Windows-1252')]);
  });
});

describe('a broken file', () => {
  const megabyte = gzipSync(Buffer.alloc(2 ** 20, ' '));
  it.each([
    ['empty', ' \n', /empty/],
    ['cut off', clean.slice(0, clean.indexOf('"gas"')), /line \d+, column \d+, in "Generators": the JSON is cut off/],
    ['cut off in its gzip', gzipSync(clean).subarray(0, 200), /damaged or cut off/],
    ['with a stray comma', '{"Buses": {"a": [1, 2,]}}', /line 1, column 23, in "Buses" > "a": invalid JSON/],
    ['with a name twice', clean.replace('"gas"', '"coal"'), /in "Generators": "coal" is defined twice/],
    ['with a name twice, once escaped', '{"a": 1, "\\u0061": 2}', /"a" is defined twice/],
    ['nested without end', '['.repeat(1e6), /nesting is deeper than the limit/],
    ['huge once unzipped', Buffer.concat(Array(257).fill(megabyte)), /unzipped, the file is larger than the limit/],
    ['a workbook', Buffer.from('PK\x03\x04rest'), /workbook/],
    ['behind a comment', `// exported today\n${clean}`, /line 1, column 1: invalid JSON: it allows no comments/],
    ['behind comments that look like MATPOWER', '\n# x.baseMVA = 1\n/* a\nb */ {}', /line 2, .*no comments/],
    ['with a comment inside', '{"Buses": {\n// north\n}}', /line 2, column 1, in "Buses": .*no comments/],
    ['with a percent sign', '{"a": 5%}', /expected "," or "}", found "%}"/],
    ['prose', 'Dear operator', /neither JSON .* nor a MATPOWER case/],
  ])('is refused when %s', async (_, content, cause) => {
    const message = await refusal(() => readCase(fileOf(content)));
    expect(message).toMatch(/^case\.json: /);
    expect(message).toMatch(cause);
  });

  it('is refused when it is small but would spell out too many values', async () => {
    const Buses = Object.fromEntries(Array.from({ length: 4000 }, (_, bus) => [bus, { 'Load (MW)': bus }]));
    const file = fileOf({ Parameters: { 'Time horizon (h)': 9000 }, Buses });
    expect(await refusal(() => readCase(file))).toMatch(/too many elements times steps/);
  });
});

it('parses JSON values as JSON.parse does', () => {
  const text = '[ -0.5e+2, "a\\"b\\\\", "\\u00e9\\n", true, null, [], [1 , 2], [[1], "x"] ]';
  expect(parseJson(text)).toEqual(JSON.parse(text));
});

describe('a regions file', () => {
  it('keeps its order, and is written as it is read', async () => {
    const grid = await readTriangle();
    const partition = readRegions(fileOf('{"north": ["c", "a"], "1": ["b"]}'), grid);
    expect(partition).toEqual([
      { name: 'north', buses: [2, 0] },
      { name: '1', buses: [1] },
    ]);
    expect(readRegions(fileOf(writeRegions(grid, partition)), grid)).toEqual(partition);
  });

  it.each([
    [{ x: ['a', 'b'], y: ['b', 'c'] }, 'bus "b" is in two regions, "x", "y"'],
    [{ x: ['a', 'b'] }, 'bus "c" is in no region'],
    [{ x: ['a', 'b', 'c'], y: [] }, 'region "y": it has no buses'],
    [{ x: ['a', 'b', 'cc'] }, 'region "x": entry 3: unknown bus "cc"; did you mean "c"?'],
  ])('refuses %j', async (regions, message) => {
    const grid = await readTriangle();
    expect(await refusal(() => readRegions(fileOf(regions, 'regions.json'), grid))).toBe(`regions.json: ${message}`);
  });
});

describe('options', () => {
  it('are completed by the defaults', () => {
    expect(parseSettings({ gap: 0, rho: 2 }, 'body')).toStrictEqual({ ...DEFAULT_SETTINGS, gap: 0, rho: 2 });
  });

  it.each([
    [{ mood: 'sync' }, 'body: unknown option "mood"; did you mean "mode"?'],
    [{ mode: 'fast' }, 'body: "mode": expected "async" or "sync" or "central", found the text "fast"'],
    [{ timeLimitSeconds: 0 }, 'body: "timeLimitSeconds": expected a number above 0, found 0'],
    [[], 'body: expected an object, found a list'],
  ])('refuse %j', async (options, message) => {
    expect(await refusal(() => parseSettings(options, 'body'))).toBe(message);
  });
});
