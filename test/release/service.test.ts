import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { stackFixture } from '../cloud/fixture.ts';
import { quiet, until } from '../stack/user.ts';
import { expectAnswer } from './answers.ts';
import { at, INPUTS, KEYED_DERATING, keyedStudy, LAST_HOUR, lost, planKeysOf, RELEASES } from './pinned.ts';
import { restore } from './stored-data.ts';

describe.each(RELEASES)('a deployment of $name, upgraded', async ({ folder, pinned, caseFile, settings }) => {
  const { stack, user } = await stackFixture();
  await restore(stack, folder);
  beforeAll(() => stack.setClock(at(LAST_HOUR + 0.1)));
  const [answers, runs] = ['answers.json', 'runs.json'].map(pinned);
  const storedPlan = answers['/grids/north/plan'];

  // The tests run in order: first those that only read what the release left, then those that go on from there.

  test.each(Object.entries(answers))('GET %s still holds all that it held', (path, answer) =>
    expectAnswer(user, path, answer),
  );

  test.each(['study', 'matpower', 'firstHour', 'plan'])('the stored run %s verifies, and is drawn', async (name) => {
    expect(await user.verdict(runs[name])).toMatchObject({
      violations: [],
      cost: expect.closeTo(answers[`/runs/${runs[name]}`].cost, 2),
    });
    const { status, text } = await user.call('GET', `/runs/${runs[name]}/report`);
    expect([status, text]).toEqual([200, expect.stringContaining('<svg')]);
  });

  test('the stored runs and plans are listed, and the stored plan is stale for the forecast that came after it', async () => {
    const listed = (await user.ok('GET', '/grids/north/runs')).runs.map(({ runId }) => runId);
    expect(listed).toEqual(expect.arrayContaining([runs.study, runs.firstHour, runs.plan]));
    expect((await user.ok('GET', '/grids/north/plans')).plans[0]).toMatchObject({ runId: runs.plan, current: true });
    expect(await user.ok('GET', '/grids/north/plan')).toMatchObject({
      provisional: false,
      staleBecause: [expect.stringContaining('forecast')],
    });
  });

  test('a run that had no result still has none, and an idempotency key still names its run', async () => {
    for (const runId of [runs.cancelled, runs.infeasible]) {
      expect((await user.call('GET', `/runs/${runId}/result`)).status).toBe(409);
    }
    expect(await user.ok(...keyedStudy(settings))).toMatchObject({ runId: runs.study });
  });

  // This is slow, and reads only the result file, from which the command's test starts a run of every release.
  if (folder === RELEASES[0].folder)
    test('a stored study warm-starts a new one, which tells its progress as before and can be settled', async () => {
      const runId = await user.start('north', { warmStart: runs.study, outage: 'l2', 'slow-half': 0.3, gap: 0 });
      const iterating = (run) => run.regions.some(({ iterations }) => iterations > 0) && run;
      const run = await until('an iteration', async () => iterating(await user.ok('GET', `/runs/${runId}`)));
      expect(run).toMatchObject({
        ...{ runId, grid: 'north', kind: 'study', status: 'running', started: expect.any(String), ended: null },
        phase: expect.stringMatching(/^(relax|commit|dispatch|settle)$/),
        seconds: expect.any(Number),
        regions: Object.keys(pinned('regions.json')).map((name) => ({ name, iterations: expect.any(Number) })),
      });
      expect(Object.keys(run)).toEqual(expect.arrayContaining(['residualMw', 'cost', 'lowerBound']));

      expect((await user.call('POST', `/runs/${runId}/settle`)).status).toBe(202);
      const ended = await user.ended(runId);
      expect(ended.status).toMatch(/^(converged|time-limit)$/);
      expect(lost(Object.keys(answers[`/runs/${runs.study}`]), Object.keys(ended))).toEqual([]);
      expect((await user.verdict(runId, readFileSync(INPUTS + caseFile))).violations).toEqual([]);
    });

  if (runs.derating)
    test('a stored derating keeps its key, and follows its renamed unit into the next plan', async () => {
      expect(await user.ok(...KEYED_DERATING)).toMatchObject({ runId: runs.derating });
      const { runId } = await user.ended((await user.ok('POST', '/grids/west/plan')).runId);
      const plan = await user.ok('GET', '/grids/west/plan');
      expect(plan).toMatchObject({ runId, staleBecause: [], changes: { sinceRunId: runs.shedding } });
      // It is derated to 50 MW, of which it holds 10 in reserve.
      expect(plan['Thermal production (MW)'].harbour).toEqual([40, 40]);
      const keys = planKeysOf(answers['/grids/west/plan']).map((path) => path.replace('.base[', '.harbour['));
      expect(lost(keys, planKeysOf(plan))).toEqual([]);
      expect((await user.verdict(runId)).violations).toEqual([]);
      expect((await user.ok('GET', `/runs/${runId}/case`)).Buses.b2['Load (MW)']).toEqual([50, 55]);
    });

  test('the next hour starts from the stored plan, under the stored options, forecasts and outages', async () => {
    stack.setClock(at(2) + 1000);
    await stack.scheduler.tick();
    await quiet(stack);
    const plan = await user.ok('GET', '/grids/north/plan');
    expect(lost(Object.keys(storedPlan), Object.keys(plan))).toEqual([]);
    expect(plan.times.map(Date.parse)).toEqual([2, 3, 4, 5].map(at));
    expect(plan).toMatchObject({
      outages: storedPlan.outages,
      Summary: { status: 'converged', settings: { gap: 0.05, timeLimitSeconds: 120, seed: 7 } },
    });
    expect(plan.Summary.regions.map(({ name }) => name)).toEqual(Object.keys(pinned('regions.json')));
    expect((await user.verdict(plan.runId)).violations).toEqual([]);
    expect(plan['Is on'].middle.slice(0, 2)).toEqual([0, 0]);
    expect(plan['Line flow (MW)'].l9.map(Math.abs)).toEqual([0, 0, 0, 0]);

    const solved = await user.ok('GET', `/runs/${plan.runId}/case`);
    expect([solved.Buses.b1['Load (MW)'], solved.Buses.b3['Load (MW)']]).toEqual([
      [4, 5, 6, 7],
      [0, 0, 11, 11],
    ]);
    for (const [unit, [powerMw]] of Object.entries(storedPlan['Thermal production (MW)'])) {
      expect(solved.Generators[unit]['Initial power (MW)']).toBeCloseTo(powerMw, 4);
    }
    const [levelMwh] = storedPlan['Storage level (MWh)'].battery;
    expect(solved['Storage units'].battery['Initial level (MWh)']).toBeCloseTo(levelMwh, 4);
  });

  test('a stored outage can be cleared, a stored MATPOWER grid planned, and stored things removed', async () => {
    const [line, unit] = storedPlan.outages;
    const cleared = await user.ok('DELETE', `/grids/north/outages/${line.outageId}`);
    const reported = await user.ok('POST', '/grids/south/outages', { generators: ['g2'] });
    for (const { runId } of [cleared, reported]) {
      expect(await user.ended(runId)).toMatchObject({ kind: 'outage', status: 'converged' });
    }
    expect((await user.ok('GET', '/grids/north/plan')).outages).toMatchObject([unit]);
    expect([(await user.ok('GET', `/runs/${reported.runId}/case`)).Buses[2]['Load (MW)']].flat()[0]).toBe(90);

    await user.ok('DELETE', `/runs/${runs.matpower}?purge=true`);
    await user.ok('DELETE', '/grids/south');
    for (const path of [`/runs/${runs.matpower}`, '/grids/south'])
      expect((await user.call('GET', path)).status).toBe(404);
  });
});
