import { expect, test } from 'vitest';
import { readSeams } from '../../../shared/parties/seams-book.ts';
import { parseSeams, seamsDocument } from '../../../shared/parties/seams-file.ts';
import { entriesIn, poolBriefOf, poolTotals } from '../../../shared/settlement/bookings.ts';
import { settle } from '../../../shared/settlement/settle.ts';
import { asFile, handWritten } from '../../parties/samples.ts';

const HOUR_MS = 3_600_000;
const seamsWith = (sections) => readSeams(asFile('seams.json', { ...handWritten().seams, ...sections }));
const twice = (value) => [value, value];

/** North sends 80 MW from $10 to $30 for two hours, and holds 40 of the 50 MW of reserve, at $2. */
const books = (sections = {}, more = {}) => ({
  pool: seamsWith(sections),
  periodSteps: 2,
  tieFlowMw: [twice(80)],
  prices: [twice(10), twice(30)],
  reservePrices: [twice(2)],
  heldMw: [[twice(40)], [twice(10)]],
  overflows: { tieMw: [twice(0)], interfaceMw: [], shortfallMw: [twice(0)] },
  priceQuality: 'exact' as const,
  gap: 0,
  ...more,
});

/** By party: dollars by period, null for a run alone that failed, or nothing for a party that is silent. */
const claims = (...savings) =>
  savings.map((dollars) =>
    dollars === undefined ? {} : { claim: { savingCents: dollars?.map((one) => 100 * one) ?? null, sourcePrices: [] } },
  );

test('the ends of a tie halve its rent, and reserve is paid beyond a party’s share', () => {
  const { statement } = settle(books({ Settlement: { Shares: { north: 1, south: 4 } } }), claims([-1600], [4800]));
  expect(statement).toMatchObject({
    saving: 3200,
    parties: {
      north: { energyPayment: 3200, reservePayment: 120, topUp: 0, payment: 3320 },
      south: { energyPayment: -3200, reservePayment: -120, topUp: 0, payment: -3320 },
    },
    transfers: [{ from: 'south', to: 'north', amount: 3320 }],
    notes: [],
  });
});

test('only what flows beyond a contract is paid at the prices, and the contract is no benefit', () => {
  const Contracts = { firm: { Tie: 't1', 'Flow (MW)': [30, 100], 'Price ($/MWh)': 42 } };
  const { statement } = settle(books({ Contracts }), claims([-300], [900]));
  expect(statement.parties.north).toMatchObject({ energyPayment: 600, contractPayment: 5460, topUp: 0 });
  expect(statement.saving).toBe(600);
});

test('a pooled shortfall goes by shares and a tie’s overflow by halves, as costs', () => {
  const sections = {
    Reserves: { pool: { 'Amount (MW)': 60, 'Shortfall penalty ($/MW)': 100 } },
    Settlement: { Shares: { north: 3, south: 1 } },
  };
  const { awards } = settle(
    books(sections, { overflows: { tieMw: [[1, 0]], interfaceMw: [], shortfallMw: [twice(10)] } }),
    claims([0], [0]),
  );
  expect(awards.map(({ sharedCents }) => sharedCents[0] / 100)).toEqual([1500 + 2500, 500 + 2500]);
});

test.each([
  ['no shares', {}, [[0], [4000]], /equal ones/],
  ['rough prices', { priceQuality: 'rough' }, [[0], [4000]], /rough prices/],
  ['a pool that costs more', { gap: 0.02 }, [[-5000], [4000]], /costs more than its parties alone.*within 2/],
  ['a run alone that failed', {}, [null, [4000]], /run alone of party "north" failed/],
  ['a silent party', {}, [[0], undefined], /"south" did not say/],
])('every statement says so with %s', (_, more, savings, said) => {
  const { awards, statement } = settle(books({}, more), claims(...savings));
  for (const { notes } of [...awards, statement]) expect(notes).toContainEqual(expect.stringMatching(said));
  expect(statement.parties.north.payment).toBe(-statement.parties.south.payment);
});

test('the rule "savings" pays no prices, unless a saving is missing', () => {
  const shared = books({ Settlement: { Rule: 'savings', Shares: { north: 1, south: 3 } } });
  expect(settle(shared, claims([-1600], [4800])).statement.parties.north).toMatchObject({
    energyPayment: 0,
    topUp: 2400,
  });
  expect(settle(shared, claims([-1600], null)).statement).toMatchObject({
    rule: 'prices',
    saving: null,
    missing: ['south'],
    parties: { north: { energyPayment: 3200, topUp: 0 } },
  });
});

test('each hour counts once, by its last plan, through a re-plan and an absence', () => {
  const plans = [];
  const carries = [];
  const plan = (hour, flowMw, savings, held = []) => {
    const hourly = { fromMs: hour * HOUR_MS, held };
    const more = { periodSteps: 1, tieFlowMw: [flowMw], reservePrices: [twice(0)], hourly };
    const settled = settle(books({}, more), claims(...savings), carries.at(-1));
    carries.push(settled.carry);
    const [made, from, until] = [plans.length, hourly.fromMs, (hour + 2) * HOUR_MS].map((ms) =>
      new Date(ms).toISOString(),
    );
    plans.push({ id: `run ${plans.length}`, span: { made, from, until }, settled: poolBriefOf(settled.statement) });
  };
  plan(0, [80, 80], [twice(-800), twice(2400)]);
  plan(0, [10, 50], [twice(-300), twice(1500)]);
  plan(1, [50, 50], [undefined, twice(1500)], ['north']);
  plan(2, [20, 80], [twice(-200), twice(600)]);

  const entries = entriesIn([...plans, plans[1]], { nowMs: 2.5 * HOUR_MS });
  expect(entries.rows.map(({ id, parties }) => [id, parties.north.energyPayment])).toEqual([
    ['run 1', 200],
    ['run 2', 1000],
    ['run 3', 400],
  ]);
  // North lost $100 in the first hour, and has made that up since.
  expect(entries.rows[0].parties.north.topUp).toBe(100);
  expect(poolTotals(entries)).toMatchObject({
    parties: { north: { topUp: 0, payment: 1600 }, south: { payment: -1600 } },
    notes: expect.arrayContaining([expect.stringMatching(/In 1 of 3: Party "north" was absent/)]),
  });
  expect(entriesIn(plans, { fromMs: HOUR_MS, untilMs: 2 * HOUR_MS, nowMs: 9 * HOUR_MS }).rows).toHaveLength(1);
});

test('the terms survive being sent to the parties', () => {
  const seams = seamsWith({
    Settlement: { Rule: 'savings', Shares: { north: 2, south: 0 } },
    Contracts: { firm: { Tie: 't1', 'Flow (MW)': [30, -5], 'Price ($/MWh)': 42 } },
  });
  expect(parseSeams(seamsDocument(seams)).settlement).toEqual({
    rule: 'savings',
    shares: [2, 0],
    contracts: [{ name: 'firm', tie: 0, flowMw: [30, -5], pricePerMwh: [42, 42] }],
  });
});

test.each([
  [{ Settlement: { Rule: 'fair' } }, /seams.json.*"Settlement".*"Rule"/],
  [{ Settlement: { Shares: { north: 1 } } }, /"Shares".*"south" has none/],
  [{ Settlement: { Shares: { north: 1, south: -1 } } }, /"Shares".*"south"/],
  [{ Settlement: { Shares: { north: 0, south: 0 } } }, /all 0/],
  [{ Contracts: { firm: { Tie: 't9', 'Flow (MW)': 1, 'Price ($/MWh)': 1 } } }, /contract "firm".*"t9"/],
  [{ Contracts: { firm: { Tie: 't1', 'Flow (MW)': [1], 'Price ($/MWh)': 1 } } }, /contract "firm".*"Flow \(MW\)"/],
])('bad terms are refused by name: %j', (sections, cause) => {
  expect(() => seamsWith(sections)).toThrow(cause);
});
