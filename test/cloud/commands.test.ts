import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openArchive } from '../../shared/formats/archive.ts';
import { sheetsInWorkbook } from '../../shared/formats/book/xlsx-read.ts';
import { bundled } from '../cli/workspace.ts';
import { SMALL_OPTIMUM, SMALL_REGIONS, smallCase } from '../stack/small-case.ts';
import { stackFixture } from './fixture.ts';

const { stack, user } = await stackFixture();
const { workspace } = bundled();
const START = '2030-01-15T00:00:00Z';
stack.setClock(Date.parse(START));

/** An operator in Berlin, whose clock is an hour ahead of the grid's start. */
function desk() {
  const folder = workspace();
  const env = { TIELINE_ENDPOINT: stack.url, TZ: 'Europe/Berlin' };
  const tieline = (line) => folder.tieline(line, { env });
  const said = async (line) => {
    const { status, stdout, stderr } = await tieline(line);
    expect(status, stderr).toBe(0);
    return stdout;
  };
  folder.write('case.json', smallCase());
  folder.write('regions.json', SMALL_REGIONS);
  return { ...folder, tieline, said, answer: async (line) => JSON.parse(await said(`${line} --json`)) };
}

// One grid goes through a shift, so the tests run in order.

test('a grid is created with its regions and options, and changed one option at a time', async () => {
  const { said, answer } = desk();
  const options = '--regions regions.json --horizon 8 --mode central --time-limit 50 --schedule off';
  expect(await said(`grid create north case.json --start ${START} ${options}`)).toMatch(
    /first step +2030-01-15 01:00 Europe\/Berlin/,
  );
  expect(await answer('grid set north --gap 0.00001 --reset time-limit')).toMatchObject({
    regions: 3,
    schedule: 'off',
    options: { horizon: 8, mode: 'central', gap: 0.00001, timeLimitSeconds: 600 },
  });
  expect(await said('grid')).toMatch(/north +6 +3 +off/);
});

test.each([
  ['grid create north case.json', /already.*grid update/],
  ['grid create a/b case.json', /not safe in a signed path/],
  ['grid create south case.json --horizon 999', /horizon/],
  ['grid create south regions.json', /regions\.json: /],
  ['grid set north', /give an option/],
  ['plan north', /no plan yet/],
  ['outage report north bass', /did you mean "base"/],
  ['outage report north base --until 2030-01-15T09:00', /--until.*no offset/],
  ['runs nowhere', /no grid "nowhere"/],
])('%s is refused, and changes nothing', async (line, message) => {
  const { status, stderr } = await desk().tieline(line);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect((await user.ok('GET', '/grids')).grids).toMatchObject([{ name: 'north', planRunId: null }]);
});

test('a plan is made, shown in local time, and saved so that it verifies', async () => {
  const { path, said, json, read } = desk();
  const shown = await said('plan now north --wait');
  expect(shown).toContain('2030-01-15 01:00 to 09:00 Europe/Berlin');
  expect(shown).toMatch(/03:00 +middle +starts, until 07:00/);
  await said('plan north --out plan.json --case solved.json --report plan.html --xlsx plan.xlsx');
  const [, units] = sheetsInWorkbook(openArchive(readFileSync(path('plan.xlsx'))));
  expect(units.rows[0].cells.slice(3, 5)).toEqual(['2030-01-15T01:00', '2030-01-15T02:00']);
  expect(json('plan.json').Summary.cost).toBeCloseTo(SMALL_OPTIMUM, 2);
  expect(await said('verify solved.json plan.json')).not.toMatch(/unknown/);
  expect(read('plan.html')).toMatch(/Schedule of north.*01:00 to 09:00 Europe\/Berlin/);
});

test('an outage is reported, edited and cleared by its name, and the plan says what changed', async () => {
  const { said, answer } = desk();
  const reason = 'leak \u001b[2J';
  const shown = await said(['outage', 'report', 'north', 'MIDDLE', '--reason', reason, '--wait']);
  expect(shown).toMatch(/peaker +now on +03:00–07:00/);
  expect(await said('outage north')).toMatch(/middle +out +2030-01-15 01:0\d until cleared +leak \\u001b/);

  const edited = await answer('outage edit north middle --limit-mw 30 --reset reason --wait');
  expect(edited.run).toMatchObject({ runId: edited.runId, status: 'converged' });
  const plan = await answer('plan north');
  expect(Math.max(...plan['Thermal production (MW)'].middle)).toBeCloseTo(30, 3);
  expect(plan.outages[0]).not.toHaveProperty('reason');

  await said('outage clear north middle --wait');
  expect(await answer('outage list north')).toEqual({ outages: [] });
  const { plans } = await answer('plan history north --limit 3');
  expect(plans.map(({ kind }) => kind)).toEqual(['outage', 'outage', 'outage']);
});

test('a forecast makes the plan stale until it is planned with, and can be read back and withdrawn', async () => {
  const { said, answer, write } = desk();
  write('loads.csv', 'time;b1\r\n2030-01-15T01:00+01:00;7,5\r\n2030-01-15T02:00+01:00;9\r\n');
  const { forecastId } = await answer('forecast send north loads.csv');
  expect(await said('plan north')).toMatch(/^Stale: .*forecast/m);
  expect(await said('forecast north')).toMatch(new RegExp(`${forecastId}.*b1`));
  await said(`forecast withdraw north ${forecastId}`);
  expect(await answer('forecast list north')).toEqual({ forecasts: [] });
});

test('a new case keeps the clock, and --wait fails if its run finds no schedule', async () => {
  const { tieline, said, answer, write } = desk();
  write('tight.json', { ...smallCase(), Reserves: { spin: { 'Amount (MW)': 1000 } } });
  const { status, stderr } = await tieline('grid update north tight.json --wait');
  expect([status, stderr]).toEqual([3, expect.stringContaining('"spin"')]);
  expect(await answer('grid north')).toMatchObject({ start: new Date(START).toISOString(), stale: true });
  await said('grid update north case.json');
});

test('a study is started, listed, fetched and purged, and the grid removed', async () => {
  const { said, answer } = desk();
  const { runId } = await answer('runs start north --mode central --outage middle');
  expect(JSON.parse(await said(`runs result ${runId} --wait`)).Summary.cost).toBeCloseTo(7000 + 140 * 40, 0);
  expect(await said('runs north --limit 1')).toMatch(new RegExp(`${runId} +study +converged`));
  expect(await said(`runs cancel ${runId} --purge`)).toContain('had ended already');
  await said('grid remove north');
  expect(await answer('grid list')).toEqual({ grids: [] });
});
