import { expect, test } from 'vitest';
import { monitor } from '../../../shared/coordinator/monitor.ts';
import { openRun } from '../../../shared/coordinator/open.ts';
import { DEFAULT_SETTINGS } from '../../../shared/grid/default-settings.ts';
import { seamsOf } from '../../../shared/grid/public-grid.ts';
import { highsLoader } from '../../../shared/model/highs.ts';
import { HOUR_MS, MINUTE_MS } from '../../../shared/operations/time.ts';
import { readSeams } from '../../../shared/parties/seams-book.ts';
import { amendSeams } from '../../../shared/parties/seams-file.ts';
import { type Allowance, spend } from '../../../shared/pool/allowance.ts';
import { conclude } from '../../../shared/pool/conclude.ts';
import { convene } from '../../../shared/pool/convene.ts';
import { standIn } from '../../../shared/pool/holding.ts';
import { termsOf } from '../../../shared/pool/invitation.ts';
import { draftMembership, memberPlan } from '../../../shared/pool/member.ts';
import { seatOf } from '../../../shared/pool/seats.ts';
import { MemoryStore } from '../../../shared/protocol/memory-store.ts';
import { enrol, iterateAndWrite } from '../../../shared/region/iterate.ts';
import { asFile, tie, unit } from '../../parties/samples.ts';

const highs = highsLoader();
const Parameters = { 'Time horizon (h)': 3 };
const party = (price, loadMw, keys = {}) => ({
  Parameters,
  Buses: { b: { 'Load (MW)': loadMw } },
  Generators: { g: unit('b', 200, price, keys) },
});

/** North's cheap unit fills a DC tie to the east and an AC one to the south, and alone may hold the reserve. */
const FILES = {
  north: party(10, 20, { 'Reserve eligibility': ['pool'] }),
  south: party(30, [100, 110, 120]),
  east: party(50, 60),
};
const { 'Susceptance (S)': _, ...ends } = tie('north', 'b', 'east', 'b');
const seams = readSeams(
  asFile('seams', {
    'Seams version': 1,
    Parameters,
    Parties: Object.keys(FILES),
    'Tie lines': {
      ns: tie('north', 'b', 'south', 'b', { 'Normal flow limit (MW)': 50 }),
      se: tie('south', 'b', 'east', 'b'),
    },
    'DC lines': { ne: { ...ends, 'Maximum flow (MW)': 25 } },
    Reserves: { pool: { Type: 'spinning', 'Amount (MW)': 40 } },
  }),
);

/** One run of the pool in this process, in the steps that its functions take. */
async function planned(hour, { last = undefined, held = [], previous = {}, forecasts = {} } = {}) {
  const runId = `run${hour}`;
  const given = {
    runId,
    workId: runId,
    seams,
    startMs: 0,
    nowMs: hour * HOUR_MS,
    horizonHours: 3,
    forecasts: forecasts.coordinator ?? [],
    outages: [],
  };
  const convened = convene({ ...given, settings: { ...DEFAULT_SETTINGS, gap: 0.002 }, last, held, softened: false });
  const { seams: file, settings } = termsOf(convened.invitation);
  const shared = amendSeams(file, settings);
  const waiting = [];
  const ports = {
    store: new MemoryStore(),
    queue: { send: async (sent) => void waiting.push(...sent) },
    cache: new Map(),
    now: () => 0,
    highs,
  };
  const never = { reviveAfterMs: Infinity, silentAfterMs: Infinity, solveMs: Infinity };
  await openRun(runId, { seams: seamsOf(shared), settings, warm: convened.warm }, ports, never);
  const members = {};
  for (const [region, [name, own]] of Object.entries(FILES).entries()) {
    const holding = convened.holdings[region];
    const knowledge = { startMs: 0, forecasts: forecasts[name] ?? [], outages: [], previous: previous[name] };
    if (!holding)
      members[name] = await draftMembership(
        convened.invitation,
        name,
        { file: asFile(name, own), extras: {} },
        knowledge,
      );
    await enrol(
      runId,
      region,
      holding ? standIn(seamsOf(shared), region, holding, shared.grid) : members[name].party,
      ports,
      members[name]?.warm,
    );
  }
  do {
    for (const message of waiting.splice(0)) await iterateAndWrite(message, ports);
  } while (!(await monitor(runId, ports)).done);
  const plans = {};
  for (const [name, member] of Object.entries(members)) plans[name] = (await memberPlan(member, ports.store, 0)).plan;
  return { ...(await conclude(convened, ports.store, 0)), plans, members };
}

const near = (values) => values.map((value) => expect.closeTo(value, 1));

test('an absent party keeps its AC and DC tie flows and its reserve, hour after hour, until its plan runs out', async () => {
  const first = await planned(0);
  expect(first.plan['Tie flow (MW)']).toMatchObject({ ns: near([50, 50, 50]), ne: near([25, 25, 25]) });

  const second = await planned(1, { last: first.handover, held: ['north'], previous: first.plans });
  expect(second.members.south.warm).toBeDefined();
  // Nobody who is present may hold the hard reserve, so this plan exists only because north's share counts.
  expect(second.plan).toMatchObject({
    Summary: { status: 'degraded' },
    'Tie flow (MW)': { ns: near([50, 50]), ne: near([25, 25]) },
  });
  expect(second.plans.south['Thermal production (MW)'].g).toEqual(near([110 + 60 - 75, 120 + 60 - 75]));

  const third = await planned(2, { last: second.handover, held: ['north'], previous: second.plans });
  expect(third.plan['Tie flow (MW)'].ns).toEqual(near([50]));
  await expect(planned(3, { last: third.handover, held: ['north'] })).rejects.toThrow(
    '"north" is absent, and its last plan has run out',
  );
});

test("the coordinator's forecast sets the scenarios, in which an absent party keeps its expected flows", async () => {
  const forecast = (quantity, name, low, high) => {
    const scenario = (values, own) => ({ ...own, series: [{ quantity, name, values }] });
    const scenarios = [
      scenario(low, { name: 'low', weight: 1, probability: 0.5 }),
      scenario(high, { name: 'high', weight: 1, probability: 0.5 }),
    ];
    return [{ from: new Date(0).toISOString(), stepMinutes: 60, series: scenarios[0].series, measured: [], scenarios }];
  };
  const forecasts = {
    coordinator: forecast('reserve', 'pool', [40, 40, 40], [40, 40, 40]),
    south: forecast('load', 'b', [100, 110, 5], [100, 110, 120]),
  };
  const first = await planned(0, { forecasts });
  const southOf = (result) => result['Thermal production (MW)'].g;
  const { low, high } = first.plans.south.Scenarios;
  expect([low, high].map(southOf)).toEqual([near([85, 95, 0]), near([85, 95, 105])]);

  const second = await planned(1, { last: first.handover, held: ['north'], previous: first.plans, forecasts });
  expect(second.members.south.warm).toBeDefined();
  const sentMw = ({ 'Tie flow (MW)': { ns, ne } }) => ns.map((mw, t) => mw + ne[t]);
  expect([first.plan, second.plan.Scenarios.high].map(sentMw)).toEqual([near([75, 75, 70]), near([75, 70])]);
  const third = await planned(2, { last: second.handover, held: ['north'], previous: second.plans });
  expect([third.plan.Scenarios, sentMw(third.plan)]).toEqual([undefined, near([70])]);
});

test('a party earns back one immediate re-plan each quarter of an hour', () => {
  let used: Allowance | undefined;
  const atOnce = [0, 1, 2, 3, 4, 14, 15, 16].map((minute) => {
    const spent = spend(used, minute * MINUTE_MS);
    used = spent.left;
    return spent.atOnce;
  });
  expect(atOnce).toEqual([true, true, true, true, false, false, true, false]);
});

test('a seat is safe in a policy, a path and a role, whatever the party is called', () => {
  const seats = ['north-1', 'a/*', 'a/?', 'Zürich Süd', 'x'.repeat(200)].map(seatOf);
  expect([seats[0], new Set(seats).size]).toEqual(['north-1', 5]);
  for (const seat of seats) expect(seat).toMatch(/^[\w-]{1,32}$/);
});
