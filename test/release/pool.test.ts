import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { loadCaseWithResult } from '../../cli/parties/files.ts';
import { bundled } from '../cli/workspace.ts';
import { sharedTemplate } from '../cloud/fixture.ts';
import { poolContext, startPool } from '../stack/pool.ts';
import { SMALL_REGIONS } from '../stack/small-case.ts';
import { User } from '../stack/user.ts';
import { expectAnswer } from './answers.ts';
import { at, lost, planKeysOf, releasesWith } from './pinned.ts';
import { tick, unevenHour } from './pool-hour.ts';
import { restore } from './stored-data.ts';
import { withFiles } from './users-folder.ts';

const NAMES = Object.keys(SMALL_REGIONS);
const ACCOUNTS = ['coordinator', ...NAMES];
const { workspace } = bundled();
const templatePath = await sharedTemplate('pool', poolContext(NAMES));

/** A plan starts where the one before it had the units and stores at that hour. */
function expectToFollow(plan, last) {
  const step = last.times.indexOf(plan.from) - 1;
  const { generators, storage } = plan.initialState;
  expect(generators.map(({ powerMw }) => powerMw)).toEqual(
    Object.values(last['Thermal production (MW)']).map((mw) => expect.closeTo(mw[step], 3)),
  );
  expect(storage.map(({ levelMwh }) => levelMwh)).toEqual(
    Object.values(last['Storage level (MWh)'] ?? {}).map((mwh) => expect.closeTo(mwh[step], 3)),
  );
}

describe.each(releasesWith('pool'))('a pool of $name, upgraded', async ({ folder, pinned }) => {
  const pool = await startPool(templatePath, NAMES.length, { containers: 2, environment: { REVIVE_AFTER_MS: '1000' } });
  afterAll(() => pool.stop());
  for (const [account, name] of ACCOUNTS.entries()) await restore(pool.stacks[account], join(folder, 'pool', name));
  beforeAll(() => pool.setClock(at(1.1)));
  const users = Object.fromEntries(ACCOUNTS.map((name, account) => [name, new User(pool.stacks[account].url)]));
  const answersOf = (name) => pinned(`pool/${name}/answers.json`);
  const storedPlan = (name) => answersOf(name)['/grids/pool/plan'];
  const planOf = (name) => users[name].ok('GET', '/grids/pool/plan');

  // The tests run in order: first those that only read what the release left, then those that go on from there.

  test.each(ACCOUNTS)('the API of %s still holds all that it held', async (name) => {
    for (const [path, answer] of Object.entries(answersOf(name))) await expectAnswer(users[name], path, answer);
  });

  test.each(NAMES)('the stored plan of %s verifies, and is drawn', async (name) => {
    const { runId, Summary } = storedPlan(name);
    const fetched = async (part) => (await users[name].call('GET', `/runs/${runId}/${part}`)).text;
    const stored = await loadCaseWithResult(
      Buffer.from(await fetched('case')),
      Buffer.from(await fetched('result')),
      {},
    );
    expect(stored.verify()).toMatchObject({ violations: [], cost: expect.closeTo(Summary.cost, 2) });
    expect(await fetched('report')).toContain('<svg');
  });

  test("the next hour holds the absent party to its stored plan, and goes on from a laptop's plan file", async () => {
    const laptop = withFiles(workspace(), join(folder, 'pool'));
    const files = { previous: 'west.plan.json', out: 'next.json' };
    const { runId, status } = await unevenHour(pool, 2, (line, env) => laptop.succeed(line, { env }), files);
    expect(status).toBe('degraded');

    const [last, next] = [laptop.json(files.previous), laptop.json(files.out)];
    expect(next.runId).toBe(runId);
    expectToFollow(next, last);
    expect(lost(planKeysOf(last), planKeysOf(next))).toEqual([]);
    expectToFollow(await planOf('centre'), storedPlan('centre'));

    const plan = await planOf('coordinator');
    expect(plan).toMatchObject({ runId, held: ['east'], until: storedPlan('east').until });
    expect(lost(planKeysOf(storedPlan('coordinator')), planKeysOf(plan))).toEqual([]);
    for (const [tie, heldMw] of Object.entries(storedPlan('east')['Tie flow (MW)'])) {
      expect(plan['Tie flow (MW)'][tie]).toEqual(heldMw.slice(2).map((mw) => expect.closeTo(mw, 1)));
    }
  });

  test('the hour after has every party, under the stored options, forecasts and outages', async () => {
    const runId = await tick(pool, 3);
    expect(await users.coordinator.ended(runId)).toMatchObject({ kind: 'hourly', status: 'converged' });
    const [west, centre, east] = await Promise.all(NAMES.map(planOf));
    for (const plan of [west, centre, east]) {
      expect(plan).toMatchObject({ runId, staleBecause: [], Summary: { settings: { gap: 0.2 } } });
      expect(plan.times.map(Date.parse)).toEqual([3, 4, 5, 6].map(at));
    }
    expectToFollow(east, storedPlan('east'));
    expect(lost(planKeysOf(storedPlan('east')), planKeysOf(east))).toEqual([]);
    expect(east['Tie flow (MW)'].l9.map(Math.abs)).toEqual([0, 0, 0, 0]);
    expect(centre.outages).toEqual(storedPlan('centre').outages);
    const solved = await users.centre.ok('GET', `/runs/${runId}/case`);
    expect(solved.Buses.b3['Load (MW)']).toEqual([4, 5, 6, 7]);
    expect([centre.Seams.Reserves.spin['Amount (MW)']].flat()[0]).toBe(7);
  });
});
