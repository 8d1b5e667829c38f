import { afterEach, expect, test } from 'vitest';
import { Chains } from '../stack/chains.ts';
import { Faults, messagesIn, SENT } from '../stack/faults.ts';
import { awsError } from '../stack/gateway.ts';
import { LOOSE, SMALL_OPTIMUM, SMALL_REGIONS, smallCase } from '../stack/small-case.ts';
import { queueDepths, until } from '../stack/user.ts';
import { stackFixture } from './fixture.ts';

const impatient = { REVIVE_AFTER_MS: '500' };
const warm = await stackFixture({ environment: impatient });
const cold = await stackFixture({ environment: { ...impatient, CACHE_ENTRIES: '0' } }, warm.templatePath);
const { stack, user, logs, metric } = warm;
for (const each of [warm, cold]) await each.user.upload('small', smallCase(), SMALL_REGIONS);

afterEach(() => {
  stack.setClock(Date.now());
  expect([...warm.calls, ...cold.calls].filter(({ allowed }) => !allowed).map(({ action }) => action)).toEqual([]);
});

const queueIsEmpty = async () => (await queueDepths(stack)).work === 0;

/** Runs with no message reaching `region` once `isSilent` holds, and lets the clock pass the monitor's patience. */
async function runSilencing(region, isSilent, options = {}) {
  let unanswered = 0;
  stack.gateway.interceptor = async ({ call, proceed }) => {
    if (call.operation !== 'SendMessageBatch' || !isSilent()) return proceed();
    const Entries = call.input.Entries.filter((_, at) => messagesIn(call.input)[at].region !== region);
    if (messagesIn(call.input)[0].probeMs) return proceed();
    unanswered = Entries.length > 0 ? 0 : unanswered + 1;
    return Entries.length > 0 ? proceed({ ...call.input, Entries }) : SENT;
  };
  const runId = await user.start('small', options);
  await until('the others to wait for it', async () => (await queueIsEmpty()) && unanswered >= 2);
  stack.setClock(Date.now() + 130_000);
  return user.ended(runId);
}

test('a region that falls silent leaves the last schedule that it approved, and is named', async () => {
  const keepsBest = ({ action, input }) =>
    action === 'dynamodb:PutItem' && Object.values(input.Item).some(({ S }) => S?.endsWith('best'));
  const { runId, status, message, warnings } = await runSilencing(1, () => warm.calls.some(keepsBest), {
    ...LOOSE,
    searchGap: 0,
  });
  expect([status, message ?? warnings.join()]).toEqual(['degraded', expect.stringContaining('centre')]);
  expect((await user.verdict(runId)).valid).toBe(true);
  await until('the metric', () => metric(runId, 'RunsDegraded') === 1);
});

test('a region that never answers fails the run, which says why', async () => {
  const run = await runSilencing(2, () => true);
  expect(run).toMatchObject({ status: 'failed', message: expect.stringContaining('east') });
  await until('the metric', () => metric(run.runId, 'RunsFailed') === 1);
});

test('a region whose message waits in the queue is not silent', async () => {
  let waiting = true;
  stack.gateway.interceptor = async ({ invocation, proceed }) => {
    if (invocation?.handler === 'iterate') await until('a free function', () => !waiting);
    return proceed();
  };
  const runId = await user.start('small', { mode: 'central', timeLimit: 3600 });
  const probes = () =>
    warm.calls.filter(({ input }) => input?.Entries?.[0].MessageBody?.includes(`${runId}","probeMs`));
  await until('the run to be prepared', async () => (await user.ok('GET', `/runs/${runId}`)).regions.length);
  stack.setClock(Date.now() + 900_000);
  await until('the monitor to wonder', () => probes().length > 0);
  waiting = false;
  expect((await user.ended(runId)).status).toBe('converged');
});

test('with the monitor dead the chains stop by themselves, and the run then fails', async () => {
  let hanging = true;
  stack.stateMachines.retryPauseMs = 10;
  stack.gateway.interceptor = async ({ call, invocation, proceed }) => {
    if (invocation?.handler !== 'monitor') return proceed();
    await until('the test to go on', () => !hanging);
    return awsError(call.service, 400, 'ResourceNotFoundException', 'gone');
  };
  const runId = await user.start('small', { timeLimit: 3 });
  await until('the chains to start', () => logs.some((line) => line.includes('"iteration"') && line.includes(runId)));
  await until('the chains to stop', queueIsEmpty);
  expect((await user.ok('GET', `/runs/${runId}`)).status).toBe('running');
  hanging = false;
  expect(await user.ended(runId)).toMatchObject({ status: 'failed', message: expect.stringContaining('monitor') });
});

test('a message that cannot be read ends in the dead-letter queue', async () => {
  const { template, emulators } = stack;
  const { id } = template.ofType('AWS::SQS::Queue').find(({ properties }) => properties.RedrivePolicy);
  await emulators.call('sqs', 'SendMessage', { QueueUrl: template.queueUrls.get(id), MessageBody: 'not JSON' });
  await until('the dead letter', async () => (await queueDepths(stack)).dead === 1);
  expect(logs.filter((line) => line.includes('"iteration failed"') && line.includes('SyntaxError'))).toHaveLength(3);
});

// Last, because a killed invocation's message stays in flight until its visibility timeout.
test.each([
  ['warm containers', warm, [1]],
  ['nothing cached', cold, [3]],
])(
  'lost, doubled, late, killed and throttled, with %s: a valid schedule, and one chain a region',
  async (_, at, seeds) => {
    const [faults, chains] = [new Faults(), new Chains(at.stack.events)];
    at.stack.gateway.interceptor = faults.interceptor;
    const solve = async (seed) => {
      const runId = await at.user.start('small', LOOSE);
      faults.afflict(runId, seed);
      expect((await at.user.ended(runId)).status).toBe('converged');
      const { valid, cost } = await at.user.verdict(runId);
      expect(valid).toBe(true);
      expect(cost / SMALL_OPTIMUM).toBeLessThan(1 + LOOSE.gap);
    };
    await Promise.all(seeds.map(solve));
    expect(chains.forks).toEqual([]);
    expect(chains.linkCount).toBeGreaterThan(10);
    expect(faults.counts.lost + faults.counts.doubled + faults.counts.throttled).toBeGreaterThan(3);
  },
);
