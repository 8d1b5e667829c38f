import { randomUUID } from 'node:crypto';
import { existsSync, rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { toWire } from '../../shared/protocol/wire.ts';
import { seededRandom } from '../../shared/random.ts';
import { pools, succeed } from './pool.ts';
import { type Crossing, decoded, post } from './proxy.ts';
import { handWritten, unit } from './samples.ts';

const pool = pools();

const hasIterated = ({ call, sent }: Crossing) =>
  call === 'write' && decoded(sent).writes.some(({ name, value }) => name === 'publication' && value.iterations >= 2);

/** The hand-written case ended on its optimum, with both parts of one schedule. */
function expectAgreed({ json }, status = 'converged') {
  const files = ['outcome', 'north', 'south'].map((name) => json(`${name}.json`));
  const [outcome, north, south] = files.map(({ Summary }) => Summary);
  for (const summary of [north, south]) expect(summary).toMatchObject({ runId: outcome.runId, status });
  expect(files[1]['Tie flow (MW)']).toEqual(files[2]['Tie flow (MW)']);
  expect(north.cost + south.cost).toBeCloseTo(outcome.cost, 1);
  if (status === 'converged') expect(outcome.cost).toBeCloseTo(5300, -1);
}

const newsIn = ({ call, status, answer }: Crossing) =>
  status === 200 && ['poll', 'write'].includes(call) ? decoded(answer) : undefined;

/**
 * Starts a run, and kills south at the first of its calls that has reached the coordinator and meets `when`.
 * With `isBarred`, none of its calls gets through again until the run is decided.
 */
async function runUntilKilled(folder, flags: string, { when = hasIterated, isBarred = false } = {}) {
  let [isKilled, isDecided] = [false, false];
  const run = await folder.coordinate(flags, {
    meddle(crossing) {
      isDecided ||= newsIn(crossing)?.stage.kind === 'decided';
      if (crossing.key !== run.keyOf('south')) return false;
      if (isKilled) return isBarred && !isDecided && 'drop';
      isKilled = crossing.answer !== undefined && when(crossing);
      if (isKilled) south.kill();
      return isKilled && 'drop';
    },
  });
  const [north, south] = [run.join('north'), run.join('south')];
  expect((await south.ended).status).toBeNull();
  return { run, north };
}

describe('a run outlasts', () => {
  test('a party that is killed and started again', async (context) => {
    const folder = pool(context, handWritten());
    const { run, north } = await runUntilKilled(folder, '');
    const [said] = await succeed(run, north, run.join('south'));
    expect(said).toContain('"south" rejoined; all are here');
    expectAgreed(folder);
  });

  test('a party that comes back without its state, by starting again', async (context) => {
    const folder = pool(context, handWritten());
    const { run, north } = await runUntilKilled(folder, '');
    rmSync(folder.path('.south.json.state'), { recursive: true });
    const [said] = await succeed(run, north, run.join('south'));
    expect(said).toContain('"south" rejoined without its state');
    expectAgreed(folder);
  });

  test('dropped connections, latency, and clocks that are hours apart', async (context) => {
    const folder = pool(context, handWritten());
    const random = seededRandom(3);
    const run = await folder.coordinate('', { latencyMs: 20, meddle: () => random() < 0.15 && 'drop' });
    const skewed = (hours: number) => {
      const shift = `const now = Date.now, ms = ${hours} * 3.6e6, value = performance.timeOrigin + ms;`;
      folder.write(
        `${hours}.cjs`,
        `${shift} Date.now = () => now() + ms; Object.defineProperty(performance, 'timeOrigin', { value });`,
      );
      return { NODE_OPTIONS: `--require ./${hours}.cjs` };
    };
    await succeed(run, run.join('north', '', skewed(5)), run.join('south', '', skewed(-7)));
    expect(run.crossings.filter(({ answer }) => !answer).length).toBeGreaterThan(3);
    expectAgreed(folder);
  });

  test('wrong keys, wrong files, and malformed, oversized, non-finite or replayed messages', async (context) => {
    const folder = pool(context, handWritten());
    let refusals: Record<string, string> | undefined;
    const run = await folder.coordinate('', {
      async meddle(crossing) {
        if (refusals || !crossing.answer || crossing.key !== run.keyOf('south') || !hasIterated(crossing)) return false;
        refusals = {};
        for (const [name, [call, key, body, headers]] of Object.entries(badCalls(run, crossing))) {
          const { status, answer } = await post(run.direct, call, key, body, headers);
          refusals[name] = `${status} ${status === 200 ? '' : JSON.parse(answer.toString()).message}`;
        }
        return false;
      },
    });
    folder.write('keys/stranger.key', 'f'.repeat(64));
    folder.write('parties/stranger.json', handWritten().parties.north);
    folder.write('longer.json', { ...handWritten().parties.north, Parameters: { 'Time horizon (h)': 3 } });
    expect(
      await Promise.all([
        run.join('stranger').ended,
        folder.launch(`join ${run.direct} longer.json --key keys/north.key --out north.json`).ended,
      ]),
    ).toEqual([
      { status: 2, output: expect.stringContaining('refuses this key (401)') },
      { status: 2, output: 'tieline: longer.json: the time horizon is 3 h in this file, but 2 h in the seams\n' },
    ]);
    await succeed(run, run.join('north'), run.join('south'));
    expectAgreed(folder);
    const like = (pattern: RegExp) => expect.stringMatching(pattern);
    expect(refusals).toEqual({
      'no key': like(/^401/),
      'wrong key on no path': like(/^401/),
      "another's session": like(/^410/),
      "another's item": like(/^400 writes.0: .*region/),
      "the coordinator's item": like(/^400 writes.0.name/),
      'a private item': like(/^400 writes.0.name/),
      garbage: like(/^400 this is not a message/),
      'another version': like(/^400 the party speaks version 99 of the protocol/),
      oversized: like(/^413/),
      'oversized, in chunks': like(/^413/),
      NaN: like(/^400 publication: changeMw/),
      infinite: like(/^400 publication: spareMw/),
      'of another size': like(/^400 publication: seen: it does not fit the seams/),
      'replayed hello': like(/^409/),
      'replayed join': like(/^409/),
      'replayed write': like(/^409/),
    });
  });
});

function badCalls(run, { key, sent }: Crossing): Record<string, [string, string, Uint8Array, object?]> {
  const request = decoded(sent);
  const publication = request.writes.at(-1);
  const write = (item) => toWire({ ...request, count: 1e9, writes: [{ ...publication, version: 9999, ...item }] });
  const publishing = (fields) => write({ value: { ...publication.value, ...fields } });
  const earlier = (call) => run.crossings.find((crossing) => crossing.call === call && crossing.key === key).sent;
  return {
    'no key': ['write', '', sent],
    'wrong key on no path': ['private/0', `${key}0`, sent],
    "another's session": ['write', run.keyOf('north'), write({})],
    "another's item": ['write', key, write({ region: 0 })],
    "the coordinator's item": ['write', key, write({ name: 'orders' })],
    'a private item': ['write', key, write({ name: 'state' })],
    garbage: ['write', key, Buffer.from('{"hello": "is this not long enough"}')],
    'another version': ['hello', key, toWire({ nonce: randomUUID() }).with('tieline'.length, 99)],
    oversized: ['write', key, sent, { 'Content-Length': 2 ** 30, Connection: 'close' }],
    'oversized, in chunks': [
      'poll',
      key,
      Buffer.alloc(50_000),
      { 'Transfer-Encoding': 'chunked', Connection: 'close' },
    ],
    NaN: ['write', key, publishing({ changeMw: Number.NaN })],
    infinite: ['write', key, publishing({ spareMw: Float64Array.of(1, Infinity) })],
    'of another size': ['write', key, publishing({ seen: [] })],
    'replayed hello': ['hello', key, earlier('hello')],
    'replayed join': ['join', key, earlier('join')],
    'replayed write': ['write', key, sent],
  };
}

// These mostly wait.
describe.concurrent('a run ends cleanly', () => {
  test('on the last approved schedule when a party stays away, which fetches its part later', async (context) => {
    // A unit with a large minimum output leaves a gap, so the search goes on after its first schedule.
    const files = handWritten();
    Object.assign(files.parties.south.Generators, {
      g: unit('1', 0, 0, { 'Production cost curve (MW)': [30, 200], 'Production cost curve ($)': [3000, 8000] }),
    });
    const folder = pool(context, files);
    const when = (crossing) =>
      newsIn(crossing)?.changes.some(({ name, value }) => name === 'orders' && value.gap !== null);
    const { run, north } = await runUntilKilled(folder, '--patience 6', { when, isBarred: true });
    const [said] = await succeed(north, run, run.join('south'));
    expect(said).toMatch(/Party "south" fell silent[\s\S]*degraded/);
    expectAgreed(folder, 'degraded');
  });

  test('in a failure that names a party which left before any schedule', async (context) => {
    const folder = pool(context, handWritten());
    const { run, north } = await runUntilKilled(folder, '--patience 3');
    const named = { status: 3, output: expect.stringContaining('"south" fell silent before a valid schedule') };
    expect(await Promise.all([run.ended, north.ended])).toEqual([named, named]);
    expect(['north.json', 'outcome.json'].map(folder.path).filter(existsSync)).toEqual([]);
  });

  test('in a failure that names a party which never joins', async (context) => {
    const run = await pool(context, handWritten()).coordinate('--time-limit 1 --patience 3');
    const named = { status: 3, output: expect.stringContaining('"south" did not join within 4 s') };
    expect(await Promise.all([run.ended, run.join('north').ended])).toEqual([named, named]);
  });

  test('for each party, with its old result intact, when the coordinator dies', async (context) => {
    const folder = pool(context, handWritten());
    folder.write('north.json', 'yesterday');
    const run = await folder.coordinate('--patience 2', {
      meddle: (crossing) => hasIterated(crossing) && run.kill() && 'drop',
    });
    const told = {
      status: 4,
      output: expect.stringMatching(/coordinator at .* out of reach for 2 s.*No result was written/),
    };
    expect(await Promise.all([run.join('north').ended, run.join('south').ended])).toEqual([told, told]);
    expect([folder.read('north.json'), existsSync(folder.path('south.json'))]).toEqual(['yesterday', false]);
  });

  test('for a process whose key another takes over, and for those who wait when it is called off', async (context) => {
    const run = await pool(context, handWritten()).coordinate();
    const first = run.join('north');
    await first.printed(/Waiting for "south"/);
    const second = run.join('north');
    expect(await first.ended).toEqual({ status: 4, output: expect.stringContaining('another process has joined') });
    run.kill('SIGINT');
    const calledOff = { status: 3, output: expect.stringContaining('called off before "south" joined') };
    expect(await Promise.all([run.ended, second.ended])).toEqual([calledOff, calledOff]);
  });
});
