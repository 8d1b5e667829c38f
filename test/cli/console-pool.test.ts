import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { GridFeed } from '../../cli/console/feed.ts';
import { liveOf } from '../../cli/console/page.ts';
import { planLines } from '../../cli/operator/lines.ts';
import { describePool } from '../../shared/api/pool-status.ts';
import { rows, texts } from '../shared/report/page.ts';

const times = ['2030-01-15T06:00:00.000Z', '2030-01-15T07:00:00.000Z'];
const head = { runId: 'r1', made: times[0], from: times[0], until: '2030-01-15T08:00:00.000Z', stepMinutes: 60, times };
const [north, south] = [
  { party: 'north', bus: '7' },
  { party: '<b>south', bus: '3' },
];
const pool = describePool.answer.schema.parse({
  parties: [
    { name: north.party, presence: 'present', iterations: 12 },
    { name: south.party, presence: 'absent', iterations: 0 },
  ],
  run: null,
  plan: {
    ...head,
    status: 'degraded',
    gap: 0.002,
    held: [south.party],
    ties: [{ name: 't1', source: north, target: south, flowMw: [20, -60], limitMw: [80, 80] }],
    prices: [
      { ...north, perMwh: [10, 30] },
      { ...south, perMwh: [12, 25] },
    ],
  },
});
const plan = { ...head, grid: 'pool', outages: [], changes: null, 'Tie flow (MW)': {} };
Object.assign(plan, { Summary: { cost: 900, gap: 0.002, warnings: [] } });

/** A coordinator in the second hour of its plan, whose new run gains a second and moves less at each look. */
function coordinator() {
  let seconds = 0;
  const run = () => ({
    ...{ runId: 'r2', kind: 'hourly', status: 'running', started: times[1], phase: 'relax', seconds: ++seconds },
    ...{ residualMw: 5, cost: null, lowerBound: null },
    regions: [{ name: north.party, iterations: seconds, changeMw: 8 / seconds }],
  });
  const status = { name: 'pool', role: 'coordinator', now: times[1], options: { horizon: 2 }, staleBecause: [] };
  const answers = {
    describeGrid: () => ({ ...status, planRunId: 'r1', runningRunId: 'r2', offer: null }),
    listOutages: () => ({ outages: [] }),
    describeRun: run,
  };
  const none = async () => [];
  return {
    call: async (name) => answers[name](),
    text: async () => JSON.stringify(plan),
    pool: async () => pool,
    runs: none,
    plans: none,
  };
}

test("a coordinator's page shows who is present, the ties, the prices, the gap and each party's moves", async () => {
  const feed = new GridFeed(coordinator(), 'pool');
  await feed.view();
  const { parts } = liveOf(['pool'], await feed.view());
  const page = parseHTML(`<main>${Object.values(parts).join('')}</main>`).document;
  expect(texts(page, '.tiles .value')).toEqual(['✓ Current', '$900.00', '1 of 2', 'None']);
  expect(rows(page, 'The pool')).toEqual([
    ['north', 'present', '12'],
    ['<b>south', 'absent; the plan holds it to its earlier tie flows', '0'],
    ['t1 north 7 → <b>south 3', '-60.0', '-60.0 to 20.0', '75%'],
    ['north 7', '30.00', '10.00 to 30.00'],
    ['<b>south 3', '25.00', '12.00 to 25.00'],
  ]);
  expect(parts.pool).toContain('a proven gap of 0.200%');
  expect(parts.run).toMatch(/iterations move it.*<td>4\.0<\/td>/s);
  expect([parts.plan, page.querySelector('b')]).toEqual(['', null]);
});

test("the command shows a coordinator's plan by its ties", async () => {
  expect((await planLines(coordinator(), plan)).join('\n')).toMatch(/t1 +north 7 → <b>south 3 +-60.0 to 20.0 MW +75%/);
});
