import { mkdirSync, readdirSync, statSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { PROTOCOL_VERSION } from '../../shared/protocol/items.ts';
import { pools, succeed } from './pool.ts';
import { decoded } from './proxy.ts';
import { handWritten, unit } from './samples.ts';

const pool = pools();
const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 100 });

/** The two parties by hand, and a unit in the south that pays only if it stays on for hours. */
function files() {
  const { seams, parties } = handWritten();
  parties.south.Generators.slow = unit('1', 0, 0, {
    'Production cost curve (MW)': [20, 40],
    'Production cost curve ($)': [400, 800],
    'Startup costs ($)': [300],
    'Minimum uptime (h)': 3,
    'Initial status (h)': -1,
  });
  return { seams, parties };
}

/** Each side is started again by the same line. */
async function open(context, flags) {
  const folder = pool(context, files());
  const first = await folder.coordinate(`--state state --horizon 2 ${flags}`);
  const again = () => folder.coordinate(`--state state --horizon 2 --port ${new URL(first.direct).port} ${flags}`);
  const join = (party) => first.join(party, `--state ${party}.state`);
  return { ...folder, first, again, join };
}

function killed({ kill, ended }) {
  kill();
  return ended;
}

test('a study outlasts a kill of either side, and ends in one result for each party', async (context) => {
  const { first, again, join, json, tieline, path, write, launch } = await open(context, '--hours 5');
  const [north, south] = ['north', 'south'].map(join);
  await first.printed(/Plan from[\s\S]*Plan from/);
  await killed(first);
  const second = await again();
  await south.printed(/Plan from[\s\S]*Plan from[\s\S]*Plan from/);
  await killed(south);
  await succeed(second, north, join('south'));

  // Loads of 120 and 150 MW take turns. North sends 80, the slow unit gives 40, and the dear one the rest.
  const [own, other, outcome] = ['north', 'south', 'outcome'].map((name) => json(`${name}.json`));
  expect(other['Is on'].slow).toEqual([1, 1, 1, 1, 1]);
  expect([own, other].map(({ Summary }) => Summary.cost)).toEqual(
    [5000, 300 + 4000 + 1800].map((cost) => expect.closeTo(cost, -1)),
  );
  expect(other.Settlement).toMatchObject({
    aloneCost: expect.closeTo(300 + 4000 + 460 * 30, 0),
    payment: -own.Settlement.payment,
  });
  expect(outcome.Settlement.parties.north.payment).toBe(own.Settlement.payment);
  expect(outcome['Tie flow (MW)'].t1).toEqual(own['Tie flow (MW)'].t1.map((mw) => expect.closeTo(mw, 3)));
  mkdirSync(path('results'));
  write('results/south.json', other);
  const [verdict, statement] = await Promise.all(
    ['verify parties/south.json south.json', 'statement results --json'].map((line) => tieline(line)),
  );
  expect([verdict.status, JSON.parse(statement.stdout).parties.south.benefit]).toEqual([0, other.Settlement.benefit]);

  const modes = readdirSync(path('south.state'), { recursive: true }).map(
    (name) => statSync(path(`south.state/${name}`)).mode & 0o077,
  );
  expect(new Set(modes)).toEqual(new Set([0]));
  write('state/state.json', { ...json('state/state.json'), formatVersion: 2 });
  const refusals = ['--state state --hours 5', '--state south.state --hourly', '--hours 5'].map(
    (flags) => launch(`coordinate seams.json --keys keys ${flags}`).ended,
  );
  expect(await Promise.all(refusals)).toMatchObject(
    [/format 2/, /it is a party's/, /needs --state/].map((cause) => ({
      status: 2,
      output: expect.stringMatching(cause),
    })),
  );
});

test('a pool by the clock re-plans for an outage, keeps one through a restart, and plans around the absent', async (context) => {
  const { first, again, join, json, tieline, launch } = await open(context, '--hourly --patience 3');
  const [north, south] = ['north', 'south'].map(join);
  const [, api] = await south.printed(/API on (\S+)\n/);
  const operate = (line) => tieline(`${line} --endpoint ${api}`);
  await south.printed(/Settled from/);
  expect(json('south.json')).toMatchObject({ stale: false, 'Is on': { slow: [1, 1] }, Settlement: { party: 'south' } });

  const keyed = (path, party) =>
    fetch(`${first.direct}${path}`, {
      headers: { authorization: `Bearer ${first.keyOf(party)}`, 'tieline-protocol': String(PROTOCOL_VERSION) },
    });
  const calls = [
    keyed('/parties/south/standing', 'south'),
    keyed('/parties/south/standing', 'north'),
    keyed('/grids/pool/plan', 'north'),
    fetch(`${first.direct}/parties/south/standing`),
    fetch(`${api}/grids/pool/plan`, { headers: { origin: 'http://127.0.0.1:1' } }),
  ];
  expect((await Promise.all(calls)).map(({ status }) => status)).toEqual([200, 403, 403, 401, 403]);
  const others = [
    join('south'),
    launch(`join ${first.direct} parties/south.json --key keys/south.key --out once.json`),
  ];
  expect(await Promise.all(others.map(({ ended }) => ended))).toMatchObject(
    [/another process is using it/, /join it with --state/].map((cause) => ({
      status: 2,
      output: expect.stringMatching(cause),
    })),
  );

  await killed(first);
  await eventually(() => expect(json('south.json').staleBecause).toEqual([expect.stringMatching(/cannot be reached/)]));
  expect((await operate('outage report pool slow')).stderr).toMatch(/will be asked for again/);
  await again();
  await eventually(() => expect(json('south.json')).toMatchObject({ stale: false, 'Is on': { slow: [0, 0] } }));
  await eventually(() => expect(json('north.json').runId).toBe(json('south.json').runId));

  await killed(north);
  expect((await operate('outage clear pool slow --wait')).status).toBe(0);
  await eventually(() => expect(json('south.json').Summary.status).toBe('degraded'));
  join('north');
  await eventually(() =>
    expect(json('south.json')).toMatchObject({ Summary: { status: 'converged' }, Settlement: { missing: [] } }),
  );
  expect(JSON.parse((await operate('statement pool --json')).stdout).parties.south.energyPayment).toBeCloseTo(
    -1600,
    -2,
  );
});

test('a single run starts over with a coordinator that is started again', async (context) => {
  const { coordinate, json } = pool(context, handWritten());
  const first = await coordinate('--slow-half 0.05');
  const parties = [first.join('north'), first.join('south', '--state south.state')];
  await first.printed(/commit/);
  await killed(first);
  await succeed(await coordinate(`--port ${new URL(first.direct).port}`), ...parties);
  const [outcome, ...own] = ['outcome', 'north', 'south'].map((name) => json(`${name}.json`).Summary);
  expect(own.map(({ runId }) => runId)).toEqual([outcome.runId, outcome.runId]);
  expect(outcome.cost).toBeCloseTo(5300, -1);
});

test('a single run that is decided outlasts its coordinator, though one party has left with its part', async (context) => {
  const { coordinate, json, path } = pool(context, handWritten());
  const isSouthsAward = ({ call, key, answer }) =>
    call === 'settle' && key === first.keyOf('south') && answer && decoded(answer).award;
  let isBarred = true;
  const first = await coordinate('--state state', {
    meddle: (crossing) => isBarred && isSouthsAward(crossing) && 'drop',
  });
  const south = first.join('south', '--state south.state');
  await succeed(first.join('north'));
  await killed(first);
  isBarred = false;
  await succeed(await coordinate(`--state state --port ${new URL(first.direct).port}`), south);
  const [outcome, north, own] = ['outcome', 'north', 'south'].map((name) => json(`${name}.json`));
  expect([north, own].map(({ Summary }) => Summary.runId)).toEqual([outcome.Summary.runId, outcome.Summary.runId]);
  expect(own.Settlement).toMatchObject({ payment: -north.Settlement.payment, missing: [] });
  expect(readdirSync(path('state'))).toEqual(['state.json']);
});
