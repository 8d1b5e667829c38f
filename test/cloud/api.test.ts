import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { afterEach, describe, expect, test } from 'vitest';
import { readCase } from '../../shared/formats/read-case.ts';
import { TYPED } from '../shared/formats/held.ts';
import { netcdf } from '../shared/formats/netcdf-sample.ts';
import { pypsa, zipOf } from '../shared/formats/other-tools.ts';
import { Meter } from '../stack/meter.ts';
import { LOOSE, SMALL_OPTIMUM, SMALL_REGIONS, smallCase } from '../stack/small-case.ts';
import { quiet, until } from '../stack/user.ts';
import { stackFixture } from './fixture.ts';
import { leaksOf } from './privacy.ts';

const { stack, user, calls, logs, raised } = await stackFixture();
const writes = () => calls.filter(({ operation }) => /^(Put|Delete|Start)/.test(operation)).length;
const caseBytes = Buffer.from(JSON.stringify(smallCase()));

afterEach(() => {
  stack.gateway.interceptor = ({ proceed }) => proceed();
  expect(calls.filter(({ allowed }) => !allowed).map(({ action, keys }) => [action, keys])).toEqual([]);
});

describe('grids', () => {
  test('are stored under any name, described, listed by the page and removed', async () => {
    const names = ['12', 'Zürich Süd', '__proto__', 'a/b?c%20'];
    for (const name of names) await user.upload(encodeURIComponent(name), gzipSync(caseBytes));
    const first = await user.ok('GET', '/grids?limit=3');
    const second = await user.ok('GET', `/grids?limit=3&nextToken=${first.nextToken}`);
    expect([...first.grids, ...second.grids].map(({ name }) => name)).toEqual(names);
    expect(second.nextToken).toBeUndefined();
    expect(await user.ok('GET', '/grids/12')).toMatchObject({ buses: 6, lines: 9, steps: 8, schedule: 'off' });

    for (const name of names) await user.ok('DELETE', `/grids/${encodeURIComponent(name)}`);
    expect(await user.ok('GET', '/grids')).toEqual({ grids: [] });
    const keysOf = (operation) => calls.filter((call) => call.operation === operation).map(({ keys }) => keys[0]);
    expect(keysOf('DeleteObject').sort()).toEqual(keysOf('PutObject').sort());
  });

  test('may be a workbook, or a netCDF file', async () => {
    await user.upload('held', TYPED);
    expect(await user.ok('GET', '/grids/held')).toMatchObject({ buses: 2, lines: 1, steps: 3 });
    await user.upload('held', Buffer.from(netcdf()));
    expect(await user.ok('GET', '/grids/held')).toMatchObject({ buses: 1, lines: 0, steps: 2 });
    await user.ok('DELETE', '/grids/held');
  });

  test('may be a zip of a PyPSA network', async () => {
    await user.upload('zipped', Buffer.from(zipOf(pypsa())));
    expect(await user.ok('GET', '/grids/zipped')).toMatchObject({ buses: 2, lines: 1, steps: 2 });
    await user.ok('DELETE', '/grids/zipped');
  });

  test('bad input is a 400 with the command’s own message, and changes nothing', async () => {
    await user.upload('kept', smallCase(), SMALL_REGIONS);
    const before = writes();
    const broken = Buffer.from(JSON.stringify(smallCase()).replace('"Bus":"b3"', '"Bus":"b33"'));
    const { message } = await readCase({ name: 'kept', bytes: broken }).catch((error) => error);
    for (const [method, path, body, expected] of [
      ['PUT', '', broken, message],
      ['PUT', '', '', 'empty'],
      ['PUT', '?shedule=off', caseBytes, 'did you mean "schedule"'],
      ['PUT', '?start=2027-01-01T00:00', caseBytes, 'offset'],
      ['PUT', '?upload=none', undefined, 'upload "none"'],
      ['PUT', '/regions', { west: ['b1'] }, 'in no region'],
      ['PUT', '/options', { horizon: 0 }, 'horizon'],
      ['PUT', '/forecast', { Buses: { b9: { 'Load (MW)': 1 } } }, 'b9'],
      ['POST', '/outages', { generators: ['bass'] }, 'did you mean "base"'],
      ['POST', '/runs', '{"gap":', 'options'],
      ['POST', '/runs', { gapp: 1 }, 'did you mean "gap"'],
      ['POST', '/runs', { regions: 7 }, '7'],
      ['POST', '/runs', { 'time-limit': 1e6 }, 'at most 21600 seconds'],
      ['POST', '/runs', { timeLimit: 5, time_limit: 6 }, 'twice'],
    ]) {
      const { status, json } = await user.call(method, `/grids/kept${path}`, body);
      expect([path, status, json.message]).toEqual([path, 400, expect.stringContaining(expected)]);
    }
    expect(writes()).toBe(before);
  });

  test('an unknown id is a 404', async () => {
    const routes = ['GET /grids/x', 'DELETE /grids/x', 'POST /grids/x/runs', 'GET /grids/kept/plan'];
    for (const route of [
      ...routes,
      'DELETE /grids/kept/outages/x',
      'GET /runs/x',
      'DELETE /runs/x',
      'GET /runs/x/result',
    ]) {
      const { status, json } = await user.call(...route.split(' '));
      expect([route, status, json]).toEqual([route, 404, { message: expect.stringMatching(/ no /) }]);
    }
  });

  test('a case too large for a request goes through a presigned URL', async () => {
    const large = Buffer.concat([caseBytes, Buffer.alloc(13 * 2 ** 20, ' ')]);
    expect((await user.call('PUT', '/grids/large', large)).status).toBe(413);
    const { uploadId, url } = await user.ok('POST', '/grids/large/uploads');
    // The function's tracing header, were it signed, would be demanded of whoever uses the link.
    expect([new URL(url).searchParams.get('X-Amz-SignedHeaders'), /trace/i.test(url)]).toEqual(['host', false]);
    expect(calls.at(-1).request.headers).toHaveProperty('x-amzn-trace-id');
    expect((await fetch(url, { method: 'PUT', body: large })).status).toBe(200);
    expect(await user.ok('PUT', `/grids/large?schedule=off&upload=${uploadId}`)).toMatchObject({ buses: 6 });
  });

  test('a new case keeps the regions only while they fit', async () => {
    expect(await user.ok('PUT', '/grids/kept?schedule=off', smallCase(41))).toMatchObject({ regions: 3, warnings: [] });
    const example = readFileSync(new URL('../../examples/case.json', import.meta.url));
    const { regions, warnings } = await user.ok('PUT', '/grids/kept?schedule=off', example);
    expect([regions, warnings.at(-1)]).toEqual([null, expect.stringContaining('regions')]);
  });

  test('a MATPOWER case comes with its load profile in a form', async () => {
    const form = new FormData();
    const matpower = `function mpc = two
      mpc.version = '2';
      mpc.baseMVA = 100;
      mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 50 0 0 0 2 1 0 230 1 1.1 0.9];
      mpc.gen = [1 0 0 0 0 1 100 1 100 0];
      mpc.branch = [1 2 0 0.1 0 0 0 0 0 0 1 -360 360];
      mpc.gencost = [2 0 0 2 10 0];`;
    form.set('case', new Blob([matpower]), 'two.m');
    form.set('profile', new Blob(['Load (MW)\n40\n60\n']), 'loads.csv');
    expect(await user.ok('PUT', '/grids/matpower?schedule=off', form)).toMatchObject({ buses: 2, steps: 2 });
    const { cost, regions } = await user.ended(await user.start('matpower', { regions: 'areas', gap: 0.01 }));
    expect(cost).toBeCloseTo((40 + 60) * 10, 1);
    expect(regions).toHaveLength(2);
  });
});

describe('studies', () => {
  test('two at once each solve the case that they started with, and leave nothing running', async () => {
    const meter = new Meter(stack.events);
    await user.upload('study', smallCase(), SMALL_REGIONS);
    const whole = await user.start('study', { gap: 0.005 });
    const tripped = await user.start('study', { outage: 'middle', 'time-limit': 60, gap: 0.005 });
    await user.upload('study', smallCase(400));
    await user.ok('DELETE', '/grids/study');

    const run = await user.ended(whole);
    expect(run).toMatchObject({ status: 'converged', kind: 'study', phase: expect.any(String) });
    expect(run.regions.map(({ name, iterations }) => [name, iterations > 0])).toEqual(
      Object.keys(SMALL_REGIONS).map((name) => [name, true]),
    );
    await user.ended(tripped);
    // Without `middle`, the peaker gives the same 140 MWh at $40.
    for (const [runId, optimum] of [
      [whole, SMALL_OPTIMUM],
      [tripped, 7000 + 140 * 40],
    ]) {
      const { valid, cost } = await user.verdict(runId, caseBytes);
      expect(valid).toBe(true);
      expect(cost / optimum).toBeCloseTo(1, 2);
    }
    const report = await user.call('GET', `/runs/${whole}/report`);
    expect([report.headers.get('content-type'), report.text]).toEqual([
      'text/html; charset=utf-8',
      expect.stringContaining('centre'),
    ]);
    await quiet(stack);
    expect(meter.usage.transitions).toBeGreaterThanOrEqual(2 * 7);
    expect(meter.largestBytes.payload).toBeLessThan(200);
  });

  test('an Idempotency-Key names one run, however the requests race', async () => {
    await user.upload('once', smallCase());
    const post = (options) => user.call('POST', '/grids/once/runs', options, { 'Idempotency-Key': 'k' });
    const answers = await Promise.all([1, 2, 3].map(() => post({ mode: 'central' })));
    expect(answers.map(({ status }) => status)).toEqual([202, 202, 202]);
    const { runId } = answers[0].json;
    expect((await user.ended(runId)).cost).toBeCloseTo(SMALL_OPTIMUM, 1);
    expect([...answers, await post({ mode: 'central' })].map(({ json }) => json.runId)).toEqual(Array(4).fill(runId));
    expect((await post({ mode: 'sync' })).status).toBe(409);
    expect(logs.filter((line) => line.includes('"prepared"') && line.includes(runId))).toHaveLength(1);
    expect((await user.ok('DELETE', `/runs/${runId}`)).status).toBe('converged');
    expect((await user.ended(await user.start('once', { mode: 'central', warmStart: runId }))).status).toBe(
      'converged',
    );
    await user.ok('DELETE', `/runs/${runId}?purge=true`);
    expect((await user.ended((await post({ mode: 'central' })).json.runId)).status).toBe('converged');
  });

  test('a large result comes as a redirect', async () => {
    const { runId } = await user.ended(await user.start('once', { mode: 'central' }));
    const inline = await user.call('GET', `/runs/${runId}/result`);
    stack.gateway.interceptor = async ({ call, proceed }) =>
      call.operation === 'HeadObject'
        ? { status: 200, headers: { 'content-length': 5 * 2 ** 20 }, body: Buffer.alloc(0) }
        : proceed();
    const linked = await user.call('GET', `/runs/${runId}/result`);
    expect([inline.redirected, linked.redirected, linked.text]).toEqual([false, true, inline.text]);
  });

  test('a cancelled run has no result, and its chains end', async () => {
    const runId = await user.start('once', { slowHalf: 1, gap: 0, searchGap: 0 });
    await until('an iteration', async () => (await user.ok('GET', `/runs/${runId}`)).regions[0]?.iterations);
    expect((await user.call('GET', `/runs/${runId}/result`)).status).toBe(409);
    expect((await user.ok('DELETE', `/runs/${runId}`)).status).toBe('cancelled');
    await quiet(stack);
    expect((await user.ok('GET', `/runs/${runId}`)).status).toBe('cancelled');
    expect((await user.call('GET', `/runs/${runId}/result`)).json.message).toContain('cancelled');
  });

  test('an infeasible run says why to its caller, and not to the logs', async () => {
    const impossible = { ...smallCase(), Reserves: { spin: { Type: 'spinning', 'Amount (MW)': 0 } } };
    Object.assign(impossible.Generators.middle, { 'Must run?': true, 'Minimum downtime (h)': 6 });
    await user.upload('impossible', impossible);
    const states = [];
    stack.events.on('transition', ({ state }) => states.push(state));
    const { status, message } = await user.ended(await user.start('impossible', { outages: ['peaker'] }));
    // With a unit out, it first starts over with the reserve made soft.
    expect(states.filter((state) => state === 'Prepare')).toHaveLength(2);
    expect([status, message]).toEqual(['infeasible', expect.stringContaining('middle')]);
    expect(logs.filter((line) => line.includes('middle'))).toEqual([]);
    await until('the event', () =>
      raised.some(({ type, detail }) => type === 'Failed run' && detail.message === message),
    );
  });

  test('a region’s telltale cost reaches no one else', async () => {
    const telltale = 43.21987;
    await user.upload('secret', smallCase(telltale), SMALL_REGIONS);
    const sightings = leaksOf(stack.events, [telltale, 10 * telltale, 90 * telltale]);
    expect((await user.ended(await user.start('secret', LOOSE))).status).toBe('converged');
    await quiet(stack);
    expect([...sightings].sort()).toEqual([
      'api: grids',
      'api: runs',
      'finish: private 2',
      'finish: runs',
      'iterate 2: private 2',
      'prepare: private 2',
      'prepare: runs',
    ]);
    const privateReads = calls.filter(({ invocation, keys }) => invocation?.event.Records && /private/.test(keys));
    for (const { invocation, keys } of privateReads) {
      const { runId, region } = JSON.parse(invocation.event.Records[0].body);
      expect(keys.filter((key) => /private/.test(key) && !key.includes(`${runId}/${region}/`))).toEqual([]);
    }
  });
});
