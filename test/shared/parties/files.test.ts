import { describe, expect, test } from 'vitest';
import { fileNameOf } from '../../../cli/parties/file-name.ts';
import { InputError } from '../../../shared/errors.ts';
import { formatJson } from '../../../shared/formats/json-write.ts';
import { readCase } from '../../../shared/formats/read-case.ts';
import { amendCase } from '../../../shared/grid/amend.ts';
import { partyOf, seamsOf } from '../../../shared/grid/public-grid.ts';
import { readPartyFile, writePartyFile } from '../../../shared/parties/party-file.ts';
import { readSeams } from '../../../shared/parties/seams-book.ts';
import { seamsDocument, withTiesOut } from '../../../shared/parties/seams-file.ts';
import { divideCase } from '../../../shared/study/split.ts';
import { asFile, handWritten, line, tie, unit } from '../../parties/samples.ts';
import { egret, pypsa, zipOf } from '../formats/other-tools.ts';

const seamsWith = (edit = (_) => {}) => {
  const { seams } = handWritten();
  edit(seams);
  return readSeams(asFile('seams.json', seams));
};

describe('the seams', () => {
  test('keep two parties’ buses of one name apart', () => {
    const { boundary, ties, reserves } = seamsOf(seamsWith());
    expect(boundary).toEqual([
      { party: 0, name: '7' },
      { party: 1, name: '7' },
    ]);
    expect(ties).toMatchObject([{ name: 't1', from: 0, to: 1, susceptance: 10, normalLimitMw: [80, 80] }]);
    expect(reserves).toMatchObject([{ name: 'pool', amountMw: [50, 50], shortfallPenalty: [Infinity, Infinity] }]);
  });

  test('are read the same as Windows saves them, in other letter case, with remarks and unquoted numbers', () => {
    const typed = JSON.stringify({ Comment: 'by hand', ...handWritten().seams }, null, 1)
      .replace(/"(Tie lines|Source party|Target bus|Seams version)"/g, (key) => key.toUpperCase())
      .replace('"Target party": "south"', '"Target party": "South "')
      .replaceAll('"7"', '7')
      .replaceAll('\n', '\r\n');
    expect(readSeams(asFile('seams.json', Buffer.from(`\uFEFF${typed}`, 'utf16le')))).toEqual(seamsWith());
  });

  test('need no tie', () => {
    const { boundary, parties } = seamsOf(seamsWith((seams) => delete seams['Tie lines']));
    expect([boundary, parties]).toEqual([[], ['north', 'south']]);
  });

  test('give a tie’s outage by step, to which the command adds its own', () => {
    const seams = seamsWith((seams) => Object.assign(seams, { Outages: { t1: [false, true] } }));
    expect(seams.outages).toEqual([{ kind: 'line', name: 't1', fromStep: 1, untilStep: 2 }]);
    expect(seamsDocument(seams).get('Outages')).toEqual(new Map([['t1', [false, true]]]));
    expect(seamsDocument(withTiesOut(seams, ['T1'])).get('Outages')).toEqual(new Map([['t1', true]]));
    expect(() => withTiesOut(seams, ['t2'])).toThrow('outage: unknown tie "t2"');
  });

  test.each([
    [{ 'Seams version': 2 }, /"Seams version": expected 1, .* found 2/],
    [{ 'Seams version': undefined }, /"Seams version": it is missing/],
    [{ 'Seams version': undefined, Buses: {} }, /this is a case, not a seams file/],
    [{ Parties: [] }, /"Parties": there are none/],
    [{ Parties: ['north', 'south', 'North'] }, /"North" is listed twice/],
    [{ Generators: {} }, /unknown key "Generators"/],
    [{ Parameters: {} }, /"Time horizon \(h\)" is missing/],
    [{ 'Tie lines': { t: tie('nort', 1, 'south', 1) } }, /tie line "t": "Source party": unknown party "nort"; did you/],
    [{ 'Tie lines': { t: tie('north', 1, 'north', 2) } }, /tie line "t": both its ends are in party "north"/],
    [{ 'Tie lines': { t: tie('north', 1, 'south', undefined) } }, /tie line "t": "Target bus": it is missing/],
    [{ 'Tie lines': { t: tie('north', 1, 'south', 1, { 'Susceptance (S)': 'x' }) } }, /"t": "Susceptance \(S\)"/],
    [{ Contingencies: { c: { 'Affected lines': ['l'] } } }, /contingency "c": .*unknown line "l"/],
    [{ Outages: { t1: [true] } }, /"Outages": tie "t1": the list has length 1/],
  ])('are refused with %j', (keys, message) => {
    const read = () => seamsWith((seams) => Object.assign(seams, keys));
    expect(read).toThrow(InputError);
    expect(read).toThrow(new RegExp(`^seams.json: .*${message.source}`));
  });
});

describe('a party’s file', () => {
  const north = (keys = {}) =>
    readPartyFile(asFile('north.json', { ...handWritten().parties.north, ...keys }), {}, seamsWith(), 0);

  test('may name a pooled reserve beside its local ones', async () => {
    const { grid, pooled, boundary } = await north({ Reserves: { local: { 'Amount (MW)': 5 } } });
    expect(grid.reserves.map(({ name, amountMw }) => [name, amountMw[0]])).toEqual([
      ['local', 5],
      ['pool', 50],
    ]);
    expect([grid.thermal[0].reserves, pooled, boundary]).toEqual([[1], [1], [1]]);
  });

  test('may repeat a pooled reserve just as the seams have it', async () => {
    expect(await north({ Reserves: handWritten().seams.Reserves })).toEqual(await north());
  });

  test('does not take a store for stranded by an outage while a tie can feed it', async () => {
    const store = {
      Bus: '1',
      'Maximum level (MWh)': 50,
      'Last period minimum level (MWh)': 40,
      'Charge cost ($/MW)': 0,
      'Discharge cost ($/MW)': 0,
      'Maximum charge rate (MW)': 30,
      'Maximum discharge rate (MW)': 30,
    };
    const { grid } = await north({ 'Storage units': { store } });
    const without = (...outages) =>
      amendCase(
        grid,
        { outages: outages.map(([kind, name]) => ({ kind, name, fromStep: 0, untilStep: 2 })), softenedReserves: [] },
        'on',
      );
    expect(without(['generator', 'g']).storage).toEqual(grid.storage);
    expect(without(['generator', 'g'], ['line', 'l']).warnings).toEqual([expect.stringContaining('are eased')]);
  });

  test('takes the seams’ balance penalty, and is told', async () => {
    const { grid } = await north({ Parameters: { 'Time horizon (h)': 2, 'Power balance penalty ($/MW)': 70 } });
    expect(grid.balancePenalty).toEqual([1000, 1000]);
    expect(grid.warnings).toEqual([expect.stringMatching(/1000 \$\/MW holds, and not this file's 70/)]);
  });

  test.each([
    [{ Parameters: { 'Time horizon (h)': 3 } }, 'the time horizon is 3 h in this file, but 2 h in the seams'],
    [
      { Parameters: { 'Time horizon (h)': 2, 'Time step (min)': 30 } },
      'is 30 min in this file, but 60 min in the seams',
    ],
    [{ Reserves: { pool: { 'Amount (MW)': [50, 40] } } }, 'its amount, in step 2, is 40 in this file, but 50 in the'],
    [
      { Buses: { 1: { 'Load (MW)': 0 } }, 'Transmission lines': {} },
      'the seams end tie "t1" at bus "7" of party "north", but this file has no such bus',
    ],
    [{ Reserves: { own: { 'Amount (MW)': 1, Parent: 'pool' } } }, '"own" has a pooled parent, so the seams must'],
    [{ Generators: { g: unit('1', 1, 1, { 'Reserve eligibility': ['pol'] }) } }, 'did you mean "pool"?'],
  ])('is refused with %j', async (keys, message) => {
    await expect(north(keys)).rejects.toThrow(message);
  });
});

test('splitting keeps each element with its owner, and its files read back as they were split', async () => {
  const grid = await readCase(
    asFile('whole.json', {
      Parameters: { 'Time horizon (h)': 2 },
      Buses: Object.fromEntries(['a1', 'a2', 'b1', 'b2'].map((bus) => [bus, { 'Load (MW)': 10 }])),
      Generators: {
        ga: unit('a1', 50, 10, { 'Reserve eligibility': ['child', 'west only'] }),
        gb: unit('b2', 50, 20, { 'Reserve eligibility': ['both'] }),
      },
      'Transmission lines': {
        la: line('a1', 'a2'),
        t: line('b1', 'a2', { 'Phase shift (deg)': 45 }),
        lb: line('b1', 'b2'),
      },
      'DC lines': {
        dc: { 'Source bus': 'b1', 'Target bus': 'a2', 'Maximum flow (MW)': 5, Efficiency: 0.9 },
        da: { 'Source bus': 'a1', 'Target bus': 'a2', 'Maximum flow (MW)': 5 },
      },
      'Virtual transactions': {
        utc: { Type: 'UTC', 'Source bus': 'b1', 'Sink bus': 'a2', 'Bid price ($/MW)': 3, 'Maximum quantity (MW)': 4 },
      },
      Interfaces: {
        ia: { Branches: { la: 1 }, 'Net flow upper limit (MW)': 7 },
        across: { Branches: { la: 2, t: -1 }, 'Net flow lower limit (MW)': -8 },
        apart: { Branches: { la: 1, lb: 1 }, 'Net flow upper limit (MW)': 9 },
      },
      Contingencies: { ca: { 'Affected lines': ['la'] }, ct: { 'Affected lines': ['t'] } },
      Reserves: {
        'west only': { 'Amount (MW)': 1 },
        both: { 'Amount (MW)': 2 },
        child: { 'Amount (MW)': 1, Parent: 'both' },
      },
    }),
  );
  const { shared, owns } = divideCase(grid, [
    { name: 'west', buses: [0, 1] },
    { name: 'east', buses: [2, 3] },
  ]);
  const seamsText = formatJson(
    seamsDocument({ ...shared, outages: [], settlement: { rule: 'prices', contracts: [] } }),
  );
  const texts = owns.map((own) => writePartyFile(shared, own));
  const namesIn = (text) =>
    [...new Set(text.match(/(?<=")([ab]\d|[glcdi][abtc]|t|utc|across|apart|both|child|west only)(?=")/g))].sort();
  expect([seamsText, ...texts].map(namesIn)).toEqual([
    ['a2', 'across', 'apart', 'b1', 'both', 'child', 'ct', 'dc', 't', 'utc'],
    ['a1', 'a2', 'across', 'apart', 'ca', 'child', 'da', 'ga', 'ia', 'la', 'west only'],
    ['apart', 'b1', 'b2', 'both', 'gb', 'lb'],
  ]);
  const seams = readSeams(asFile('seams.json', seamsText));
  expect(seamsOf(seams)).toEqual(seamsOf(shared));
  for (const [party, text] of texts.entries()) {
    const read = await readPartyFile(asFile('party.json', text), {}, seams, party);
    expect(partyOf(seams, party, read)).toMatchObject(partyOf(shared, party, owns[party]));
  }
});

test('a party’s name cannot lead its file out of the folder, or onto another’s', () => {
  const names = ['north', 'Zürich West', '../up', 'a/b', 'a%2Fb', 'con', '-x'];
  expect(names.map((name) => fileNameOf(name, 'key'))).toEqual(
    ['north', 'Zürich West', '%2E.%2Fup', 'a%2Fb', 'a%252Fb', '%63on', '%2Dx'].map((name) => `${name}.key`),
  );
});

test.each([
  ['Egret', JSON.stringify(egret()), 30],
  ['PyPSA', Buffer.from(zipOf(pypsa())), 60],
])('a party’s file may be %s’s', async (_, content, stepMinutes) => {
  const seams = seamsWith((seams) => {
    seams.Parameters = { 'Time horizon (min)': 2 * stepMinutes, 'Time step (min)': stepMinutes };
    seams['Tie lines'].t1['Source bus'] = 'b';
  });
  const own = await readPartyFile({ name: 'north', bytes: Buffer.from(content) }, {}, seams, 0);
  expect(own).toMatchObject({ boundary: [1], pooled: [0], grid: { dcLines: [{ name: 'cable' }] } });
});
