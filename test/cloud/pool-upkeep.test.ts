import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { afterAll, afterEach, expect, test } from 'vitest';
import { PROTOCOL_HEADER } from '../../shared/protocol/version.ts';
import { bundled, twoBuses } from '../cli/workspace.ts';
import { OTHER_VERSIONS, releaseSpeaking } from '../parties/other-release.ts';
import { awsError } from '../stack/gateway.ts';
import { COORDINATOR_ACCOUNT, poolContext, startPool, uploadPool } from '../stack/pool.ts';
import { SMALL_REGIONS } from '../stack/small-case.ts';
import { poolFilesOf } from '../stack/small-pool.ts';
import { User, until } from '../stack/user.ts';
import { sharedTemplate } from './fixture.ts';

const { dist, workspace } = bundled();
const files = await poolFilesOf(twoBuses(), { west: ['a'], centre: ['b'] });
const templatePath = await sharedTemplate('pool', poolContext(Object.keys(SMALL_REGIONS)));
const pool = await startPool(templatePath, 2, { containers: 1, environment: { REVIVE_AFTER_MS: '500' } });
afterAll(() => pool.stop());
const [coordinator, west] = pool.stacks.map(({ url }) => new User(url));
const [westsStack] = pool.parties;

let nowMs = Date.UTC(2030, 0, 1);
pool.setClock(nowMs);
await uploadPool(pool, files, nowMs);
await coordinator.ok('PATCH', '/grids/pool/options', { mode: 'sync', gap: 0.2, alpha: 100, beta: 100 });

let wakeUps = 0;
pool.coordinator.events.on('call', ({ input }) => {
  if (input?.TopicArn?.endsWith('west') && input.Message?.includes('sequence')) wakeUps++;
});

afterEach(() => {
  pool.coordinator.httpApi.meddle = (request) => request;
  pool.gateway.interceptor = ({ proceed }) => proceed();
});

const presence = async () =>
  (await coordinator.ok('GET', '/grids/pool/pool')).parties.map((one) => one.presence).join();

/** Starts a run, and resolves once west has been woken in vain a few times. */
async function runWithoutWest(others = 'present') {
  wakeUps = 0;
  const { runId } = await coordinator.ok('POST', '/grids/pool/plan');
  await until('west to be missed', async () => wakeUps > 2 && (await presence()) === `awaited,${others}`);
  return runId;
}

function givenUp(runId) {
  nowMs += 300_000;
  pool.setClock(nowMs);
  return coordinator.ended(runId);
}

/** These parties' functions seem to be of a release that states this version. */
function speak(version, parties) {
  pool.coordinator.httpApi.meddle = (request) =>
    parties.test(request.path) ? { ...request, headers: { ...request.headers, [PROTOCOL_HEADER]: version } } : request;
}

// The tests are of one pool, and run in order.

const [OLDER, NEWER] = OTHER_VERSIONS;

test.each(OTHER_VERSIONS)('a laptop that speaks version $version is refused at once', async ({ version, reason }) => {
  const { path, write } = workspace();
  write('west.json', String(files.parties[0].bytes));
  const joining = ['join', pool.coordinator.url, 'west.json', '--party', 'west', '--out', 'plan.json'];
  const command = [releaseSpeaking(version, dist), ...joining];
  await expect(promisify(execFile)(process.execPath, command, { cwd: path('.'), env: {} })).rejects.toMatchObject({
    code: 2,
    stderr: `tieline: the party ${reason} tieline\n`,
  });
});

test("if all parties are older than the coordinator, its run fails with the reason, as does a party's upload", async () => {
  speak(String(OLDER.version), /^\/parties\//);
  const { status, message } = await givenUp(await runWithoutWest('awaited'));
  expect(status).toBe('failed');
  for (const name of ['west', 'centre']) expect(message).toContain(`"${name}" was refused: the party ${OLDER.reason}`);
  expect(await west.call('PUT', '/grids/pool', files.parties[0].bytes)).toMatchObject({
    status: 409,
    json: { message: expect.stringContaining(OLDER.reason) },
  });
});

test('a run that fails for want of one party gives the reason for that one alone', async () => {
  speak(String(OLDER.version), /^\/parties\/west/);
  const { message } = await givenUp(await runWithoutWest());
  expect(message).toMatch(new RegExp(`^Party "west" is absent, .* "west" was refused: the party ${OLDER.reason}`));
  expect(message).not.toContain('centre');
});

test('a caller that states no version, as in release 0.1.0, is refused only a part in a run', async () => {
  expect(await coordinator.call('GET', '/parties/west/standing')).toMatchObject({ status: 200 });
  expect(await coordinator.call('GET', '/parties/west/runs/any/invitation')).toMatchObject({
    status: 400,
    json: { message: expect.stringMatching(/speaks version 2 .* the party must upgrade/) },
  });
});

test('a party whose topic and role were made anew is deaf until its tick, and then joins the run under way', async () => {
  pool.gateway.remakeSeat(COORDINATOR_ACCOUNT, 'tieline-pool-west');
  const runId = await runWithoutWest();
  await westsStack.scheduler.tick();
  expect(await coordinator.ended(runId)).toMatchObject({ status: 'converged' });
  expect(await west.ok('GET', '/grids/pool/plan')).toMatchObject({ runId, staleBecause: [] });
});

test("a party that is newer is held to its plan, and the pool's plan and its own both say why", async () => {
  const raised = [];
  westsStack.events.on('raised', (event) => raised.push(event));
  speak(String(NEWER.version), /^\/parties\/west/);
  const why = expect.stringContaining(NEWER.reason);
  expect(await givenUp(await runWithoutWest())).toMatchObject({
    status: 'degraded',
    warnings: expect.arrayContaining([why]),
  });
  await until('the event', () => raised.length > 0);
  expect(raised).toMatchObject([{ type: 'Stale plan', detail: { staleBecause: [why] } }]);
  expect(await west.ok('GET', '/grids/pool/plan')).toMatchObject({ stale: true, staleBecause: [why] });
});

test('a party that asks for a plan is subscribed in time for it', async () => {
  pool.gateway.remakeSeat(COORDINATOR_ACCOUNT, 'tieline-pool-west');
  const { runId } = await west.ok('POST', '/grids/pool/plan');
  await until('both to join', async () => (await presence()) === 'present,present');
  await coordinator.ok('DELETE', `/runs/${runId}`);
});

test('a tick that cannot subscribe fails, which its alarm counts', async () => {
  pool.gateway.interceptor = async ({ call, proceed }) =>
    call.operation === 'Subscribe' ? awsError('sns', 404, 'NotFound', 'Topic does not exist') : proceed();
  await expect(westsStack.scheduler.tick()).rejects.toThrow('does the coordinator still list it?');
});
