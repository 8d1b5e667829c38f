import { describe, expect, it } from 'vitest';
import { dataSet, readDataSet } from './held.ts';
import { refusal } from './samples.ts';

const POINTERS = 'SourceData/timeseries_pointers.csv';
const pointingTo = (path) => ({ [POINTERS]: dataSet()[POINTERS].replace('by_day.csv', path) });

describe('the RTS-GMLC tables', () => {
  it('give the hours that are asked for, across midnight', async () => {
    const grid = await readDataSet({}, { start: '2020-02-28T23:00', hours: 3 });
    expect(grid.buses).toEqual([
      { name: 'Ash', loadMw: [25, 30, 40], area: '1' },
      { name: 'Elm', loadMw: [75, 90, 120], area: '1' },
    ]);
    expect(grid.profiled[0].maxMw).toEqual([2, 3, 4]);
    expect(grid.reserves.find(({ name }) => name === 'spinning, area 1').amountMw).toEqual([5, 6, 7]);
    expect(grid.lines).toMatchObject([{ name: 'A1', susceptance: 800, normalLimitMw: [200, 200, 200] }]);
  });

  it("give a unit by Egret's rules", async () => {
    const [steam] = (await readDataSet()).thermal;
    expect(steam.curve[0]).toEqual({ mw: [50, 200], cost: [2 * 50 * 12, 2 * (50 * 12 + 150 * 8)] });
    expect(steam.startups).toEqual([
      { delaySteps: 2, cost: 207 },
      { delaySteps: 8, cost: 607 },
    ]);
    expect(steam).toMatchObject({ rampUpMw: 120, startupLimitMw: 50, initialSteps: 4, initialMw: 50 });
    const told = await readDataSet({ 'SourceData/initial_status.csv': 'steam\n9\n70' });
    expect(told.thermal[0]).toMatchObject({ initialSteps: 9, initialMw: 70 });
  });

  it('give the same when a spreadsheet has saved them', async () => {
    const saved = (text) =>
      `\uFEFFA title\r\n${text
        .replaceAll(',', ';')
        .replace(/(\d)\.(\d)/g, '$1,$2')
        .replaceAll('\n', '\r\n')}`;
    expect(
      await readDataSet(Object.fromEntries(Object.entries(dataSet()).map(([path, text]) => [path, saved(text)]))),
    ).toEqual(await readDataSet());
  });

  it.each(['../../other.csv', '/data/other.csv', 'C:\\other.csv', 'a/../../../other.csv'])(
    'refuse a pointer to %s',
    async (path) => {
      expect(await refusal(() => readDataSet(pointingTo(path)))).toMatch(
        /timeseries_pointers\.csv: line 4: .* leads out of the data set/,
      );
    },
  );

  it('name what is missing', async () => {
    expect(await refusal(() => readDataSet(pointingTo('gone.csv')))).toContain('has no file "sourcedata/gone.csv"');
    expect(await refusal(() => readDataSet({}, { start: '2020-02-29T00:00', hours: 3 }))).toContain(
      'both.csv has no row for 2020-02-29T02:00; its rows run from 2020-02-28T22:00 to 2020-02-29T01:00',
    );
  });
});
