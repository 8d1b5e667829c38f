import { afterAll, afterEach, expect, test } from 'vitest';
import { loadCaseWithResult, mergeFiles } from '../../cli/parties/files.ts';
import { joinRun } from '../../cli/parties/join.ts';
import { SignedLine } from '../../cli/parties/signed-line.ts';
import { ApiClient } from '../../cli/remote/client.ts';
import { readDeployment } from '../../cli/statement/sources.ts';
import { POOL_ROUTES } from '../../shared/api/pool-routes.ts';
import { periodStatement, poolTotals, totalFigures } from '../../shared/settlement/bookings.ts';
import { added } from '../../shared/settlement/cents.ts';
import { Faults, PUBLISHED } from '../stack/faults.ts';
import { accountOf, COORDINATOR_ACCOUNT, poolContext, signInAs, startPool, uploadPool } from '../stack/pool.ts';
import { LOOSE, SMALL_REGIONS, smallCase } from '../stack/small-case.ts';
import { Followed, poolFilesOf } from '../stack/small-pool.ts';
import { User, until } from '../stack/user.ts';
import { sharedTemplate } from './fixture.ts';
import { leaksOf } from './privacy.ts';

const HOUR_MS = 3_600_000;
const START_MS = Date.UTC(2030, 0, 1);
const [TELLTALE_COST, TELLTALE_NAME] = [43.21987, 'zebra-peaker'];
const NAMES = Object.keys(SMALL_REGIONS);
// A unit's price is public once it sets the market's, so the telltale is its cost of starting.
const wholeCase = JSON.parse(JSON.stringify(smallCase()).replace('"peaker"', `"${TELLTALE_NAME}"`));
wholeCase.Generators[TELLTALE_NAME]['Startup costs ($)'] = [TELLTALE_COST];
const files = await poolFilesOf(wholeCase, SMALL_REGIONS);

const templatePath = await sharedTemplate('pool', poolContext(NAMES));
const pool = await startPool(templatePath, NAMES.length, { containers: 2, environment: { REVIVE_AFTER_MS: '1000' } });
afterAll(() => pool.stop());
const [coordinator, ...parties] = pool.stacks.map(({ url }) => new User(url));
const [west, centre, east] = parties;
const sightings = pool.stacks.map(({ events }) => leaksOf(events, [TELLTALE_NAME, TELLTALE_COST]));
const calls = [];
const troubles = [];
for (const { events } of pool.stacks) {
  events.on('call', (call) => calls.push(call));
  events.on('log', ({ line }) => /"ERROR"(?!.*Throttling)/.test(line) && troubles.push(line));
}

const setHour = (hour) => pool.setClock(START_MS + hour * HOUR_MS + 1000);
setHour(0);
await uploadPool(pool, files, START_MS);
await coordinator.ok('PUT', '/grids/pool/options', { horizon: 4, ...LOOSE, alpha: 100, beta: 100 });
await coordinator.ok('PATCH', '/grids/pool', { schedule: 'on' });

const followed = new Followed(wholeCase, START_MS);
const planOf = (party) => party.ok('GET', '/grids/pool/plan');

/** Each party's plan once the run has ended, having seen that they and all before them make one valid schedule. */
async function plansAfter(runId, { present = parties, status = 'converged' } = {}) {
  const run = await coordinator.ended(runId, undefined, 300);
  expect([run.status, run.message]).toEqual([status, undefined]);
  const plans = await Promise.all(present.map(planOf));
  expect(plans).toMatchObject(present.map(() => ({ runId, staleBecause: [], Summary: { status } })));
  for (const plan of plans) followed.follow(plan);
  expect((await followed.verdict()).violations).toEqual([]);
  return plans;
}

async function tick(hour) {
  setHour(hour);
  await pool.coordinator.scheduler.tick();
  return (await coordinator.ok('GET', '/grids/pool')).runningRunId;
}

/** A call with the given credentials, as any client of AWS could make it. Gives its status. */
async function attempt(caller, service, url, { method = 'POST', target = undefined, body = undefined } = {}) {
  const scope = `${pool.gateway.issueKey(caller)}/20300101/us-east-1/${service}/aws4_request`;
  const headers = {
    authorization: `AWS4-HMAC-SHA256 Credential=${scope}, SignedHeaders=host, Signature=0`,
    'x-amz-date': '20300101T000000Z',
    ...(target && { 'x-amz-target': `DynamoDB_20120810.${target}`, 'content-type': 'application/x-amz-json-1.0' }),
  };
  return (await fetch(url, { method, headers, body })).status;
}

const tableOf = ({ template }) => template.ofType('AWS::DynamoDB::Table').find(({ id }) => id.includes('Work')).id;
const seat = (name) => ({
  account: COORDINATOR_ACCOUNT,
  roleArn: `arn:aws:iam::${COORDINATOR_ACCOUNT}:role/tieline-pool-${name}`,
});
const read = (caller, table, id) =>
  attempt(caller, 'dynamodb', pool.url, {
    target: 'BatchGetItem',
    body: JSON.stringify({ RequestItems: { [table]: { Keys: [{ id: { S: id } }] } } }),
  });
const write = (caller, id, more = {}) =>
  attempt(caller, 'dynamodb', pool.url, {
    target: 'PutItem',
    body: JSON.stringify({ TableName: tableOf(pool.coordinator), Item: { id: { S: id }, ...more } }),
  });

afterEach(() => {
  pool.gateway.interceptor = ({ proceed }) => proceed();
  expect(
    calls
      .splice(0)
      .filter(({ allowed }) => !allowed)
      .map(({ action, resource, keys }) => [action, resource, keys]),
  ).toEqual([]);
  expect(troubles.splice(0)).toEqual([]);
});

// The tests are one day of one pool, and run in order.

test('with no last plan, a run that a party misses fails and names it', async () => {
  await east.ok('DELETE', '/grids/pool');
  const { runId } = await coordinator.ok('POST', '/grids/pool/plan');
  expect(await coordinator.ended(runId)).toMatchObject({
    status: 'failed',
    message: expect.stringMatching(/"east" is absent/),
  });
  expect((await west.call('GET', '/grids/pool/plan')).status).toBe(404);
  await east.ok('PUT', `/grids/pool?start=${new Date(START_MS).toISOString()}`, files.parties[2].bytes);
});

test("a party whose item is no message, or points at another's, counts as absent", async () => {
  pool.gateway.interceptor = async ({ call, proceed }) => (call.operation === 'Publish' ? PUBLISHED : proceed());
  const { runId } = await coordinator.ok('POST', '/grids/pool/plan');
  await write(seat('east'), `public/east/${runId}/publication`, {
    objectKey: { S: `work/report/west/${runId}/report` },
  });
  expect((await coordinator.ended(runId)).message).toMatch(/"east" is absent/);
  expect(calls.filter(({ keys }) => keys[0]?.startsWith('work/report'))).toEqual([]);
});

test('the coordinator takes no case, and no party reports a tie', async () => {
  const refusals = [
    await coordinator.call('PUT', '/grids/pool', smallCase()),
    await west.call('POST', '/grids/pool/outages', { lines: ['l2'] }),
  ];
  expect(refusals).toMatchObject(
    [/not a seams file/, /report it to the coordinator/].map((cause) => ({
      status: 400,
      json: { message: expect.stringMatching(cause) },
    })),
  );
});

test('an hourly run gives each party its own plan, which merges, verifies and is drawn', async () => {
  const runId = await tick(0);
  const plans = await plansAfter(runId);
  expect(plans.map((plan) => Object.keys(plan['Is on']))).toEqual([['base'], ['middle'], [TELLTALE_NAME]]);
  const { solution } = await mergeFiles(wholeCase, plans, {});
  expect(solution.summary.cost).toBeCloseTo((await planOf(coordinator)).Summary.cost, 1);
  expect((await centre.call('GET', `/runs/${runId}/report`)).text).toContain('middle');
  const own = { name: 'case', bytes: Buffer.from((await centre.call('GET', `/runs/${runId}/case`)).text) };
  expect((await loadCaseWithResult(own.bytes, plans[1], {})).verify().violations).toEqual([]);

  const status = POOL_ROUTES.describePool.answer.schema.parse(await west.ok('GET', '/grids/pool/pool'));
  expect(status.parties.map(({ presence }) => presence)).toEqual(['present', 'present', 'present']);
  expect(status.plan.ties.find(({ name }) => name === 'l2').flowMw[0]).toBeCloseTo(plans[0]['Tie flow (MW)'].l2[0], 4);
});

test("a party's outage re-plans the pool, though messages are lost, doubled and late", async () => {
  setHour(1);
  const faults = new Faults();
  faults.afflictAll(1);
  pool.gateway.interceptor = faults.interceptor;
  const { runId } = await centre.ok('POST', '/grids/pool/outages', {
    generators: ['middle'],
    until: '2030-01-01T03:00Z',
  });
  followed.outages.push({ kind: 'generator', name: 'middle', fromStep: 1, untilStep: 3 });
  const plans = await plansAfter(runId);
  expect(plans.map(({ outages }) => outages.length)).toEqual([0, 1, 0]);
  expect(plans[2]['Is on'][TELLTALE_NAME][1]).toBe(1);
  expect([(await centre.ended(runId)).kind, (await west.ended(runId)).kind]).toEqual(['outage', 'requested']);
  expect(faults.counts.lost + faults.counts.doubled + faults.counts.late).toBeGreaterThan(0);
});

test("a tie's outage is public, and a party that is never told of the end fetches it", async () => {
  setHour(2);
  pool.gateway.interceptor = async ({ call, proceed }) =>
    call.input?.Message?.includes('ended') ? PUBLISHED : proceed();
  const { runId } = await coordinator.ok('POST', '/grids/pool/outages', { lines: ['l2'] });
  followed.outages.push({ kind: 'line', name: 'l2', fromStep: 2, untilStep: 8 });
  const [plan] = await plansAfter(runId);
  expect(plan['Tie flow (MW)'].l2.map(Math.abs)).toEqual([0, 0, 0, 0]);
});

test('a party that is absent at the hour is held to its tie flows, as far as its plan reaches', async () => {
  const last = await planOf(east);
  let missed = 0;
  pool.gateway.interceptor = async ({ call, proceed }) =>
    call.input?.TopicArn?.endsWith('east') && ++missed ? PUBLISHED : proceed();
  const runId = await tick(3);
  const presence = async () =>
    (await coordinator.ok('GET', '/grids/pool/pool')).parties.map((party) => party.presence).join();
  await until('the others to wait for it', async () => missed > 1 && (await presence()) === 'present,present,awaited');
  pool.setClock(START_MS + 3 * HOUR_MS + 180_000);
  const [plan] = await plansAfter(runId, { present: [west, centre], status: 'degraded' });
  expect(plan.until).toBe(last.until);
  expect(await presence()).toBe('present,present,absent');
  const { flowMw } = await followed.verdict();
  for (const [name, heldMw] of Object.entries(last['Tie flow (MW)'])) {
    expect(flowMw[Number(name.slice(1)) - 1].slice(3)).toEqual(heldMw.slice(1).map((mw) => expect.closeTo(mw, 1)));
  }
  expect(await planOf(east)).toMatchObject({ runId: last.runId, staleBecause: [] });
});

test('a party on a laptop joins by signed calls, beside those on Lambda', async () => {
  signInAs(pool.gateway, 'east');
  const api = await ApiClient.connect(pool.coordinator.url);
  const previous = await planOf(east);
  const deliver = async ({ plan }) => followed.follow(plan);
  const joinAs = (party) =>
    joinRun(async () => new SignedLine(api, party), files.parties[2].bytes, { previous, deliver });
  await expect(joinAs('west')).rejects.toThrow('403');

  pool.gateway.interceptor = async ({ call, proceed }) =>
    call.input?.TopicArn?.endsWith('east') ? PUBLISHED : proceed();
  const joined = joinAs('east');
  const runId = await tick(4);
  await joined;
  await plansAfter(runId, { present: [west, centre] });
  // Its Lambdas had no part in that run, and say so.
  expect((await planOf(east)).staleBecause).toContainEqual(expect.stringContaining(runId));
});

test('every hour so far is settled once, and the parties’ totals are the coordinator’s', async () => {
  delete process.env.AWS_ACCESS_KEY_ID;
  const plansOf = async (user) => (await user.ok('GET', '/grids/pool/plans')).plans;
  await until('the plans to be settled', async () =>
    (await Promise.all([coordinator, west, centre].map(plansOf))).flat().every(({ settlement }) => settlement),
  );
  const [whole, ...own] = await Promise.all(
    [0, 1, 2].map(async (at) => {
      const found = await readDeployment('pool', { endpoint: pool.stacks[at].url });
      return periodStatement(found, found);
    }),
  );
  expect(whole.coordinator.rows.map(({ from }) => new Date(from).getUTCHours())).toEqual([0, 1, 2, 3, 4]);
  const { parties: paid, notes } = poolTotals(whole.coordinator);
  expect(added(NAMES.map((name) => paid[name].payment))).toBe(0);
  expect(notes).toContainEqual(expect.stringMatching(/In 1 of 5: Party "east" was absent/));
  const totals = own.map(({ parties: [{ rows }] }) => totalFigures(rows));
  expect(totals).toMatchObject([paid.west, paid.centre]);
  expect(Math.abs(paid.west.energyPayment)).toBeGreaterThan(100);
  expect((await planOf(west)).Settlement).toMatchObject({ party: 'west', missing: [], aloneCost: expect.any(Number) });
});

test('one party cannot flood the pool, and loses no request', async () => {
  pool.gateway.interceptor = async ({ call, proceed }) => (call.operation === 'Publish' ? PUBLISHED : proceed());
  const asked = [];
  for (let times = 0; times < 9; times++) asked.push((await west.ok('POST', '/grids/pool/plan')).runId);
  expect(new Set(asked.slice(0, 4)).size).toBe(4);
  expect(new Set(asked.slice(4))).toEqual(new Set([asked[4]]));
  const underWay = async () => (await coordinator.ok('GET', '/grids/pool')).runningRunId;
  expect(await underWay()).toBe(asked[3]);
  await coordinator.ok('DELETE', `/runs/${asked[3]}`);
  pool.setClock(START_MS + 4.1 * HOUR_MS);
  await until('the queued run to start', async () => (await underWay()) === asked[4]);
  await coordinator.ok('DELETE', `/runs/${asked[4]}`);
  expect(await west.ended(asked[4])).toMatchObject({ status: 'cancelled' });
});

test("a party's telltale cost and name reached no other account", () => {
  expect(
    sightings.map((places) => places.size > 0),
    [...sightings[0]].join(),
  ).toEqual([false, false, false, true]);
});

test('each account is held to its own on the stack itself', async () => {
  const board = tableOf(pool.coordinator);
  const { template } = pool.parties[2];
  const eastsBucket = `${pool.url}/${template.nameOf(template.ofType('AWS::S3::Bucket')[0].id)}`;
  const eastsTable = template.arnOf(tableOf(pool.parties[2]));
  const assume = (caller, name) =>
    attempt(caller, 'sts', pool.url, {
      body: new URLSearchParams({ Action: 'AssumeRole', RoleArn: seat(name).roleArn }),
    });
  const invoke = (url, method = 'POST') => attempt(seat('west'), 'execute-api', url, { method });
  const [westsAdmin, coordinatorsAdmin] = [{ account: accountOf(0) }, { account: COORDINATOR_ACCOUNT }];
  const allowed = [
    assume(westsAdmin, 'west'),
    read(seat('west'), board, 'public/east/run/publication'),
    write(seat('west'), 'public/west/run/publication'),
    invoke(`${pool.coordinator.url}/parties/west/standing`, 'GET'),
  ];
  expect(await Promise.all(allowed)).toEqual(allowed.map(() => 200));
  const refused = [
    assume(westsAdmin, 'east'),
    ...['report/east/run/report', 'monitor/run/all/ledger'].map((id) => read(seat('west'), board, id)),
    ...['public/east/run/publication', 'control/run/orders'].map((id) => write(seat('west'), id)),
    ...['grids/pool/plan', 'parties/east/plan'].map((path) => invoke(`${pool.coordinator.url}/${path}`)),
    ...[coordinator, east].map(({ url }) => invoke(`${url}/grids/pool/plan`, 'GET')),
    ...[westsAdmin, coordinatorsAdmin].flatMap((admin) => [
      read(admin, eastsTable, 'private/run/2/case'),
      attempt(admin, 's3', `${eastsBucket}/grids/x/case`, { method: 'GET' }),
      attempt(admin, 'execute-api', `${pool.parties[2].url}/grids/pool/plan`, { method: 'GET' }),
    ]),
  ];
  expect(await Promise.all(refused)).toEqual(refused.map(() => 403));
  calls.length = 0;
});
