import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { SCHEMAS } from '../../shared/protocol/check.ts';
import { SHELVES } from '../../shared/protocol/items.ts';
import { award, claim } from '../../shared/protocol/settlement.ts';
import { pools, succeed } from './pool.ts';
import { decoded } from './proxy.ts';
import { line, tie, unit } from './samples.ts';

const pool = pools();

const PRIVATE = {
  maxMw: 187.31579,
  minMw: 23.47913,
  cost: 5731.8246,
  startupCost: 413.97531,
  rampMw: 91.73519,
  loadMw: [41.286437, 63.719283, 52.934177],
  susceptance: 17.395173,
  limitMw: 977.13579,
  reserveMw: 7.3197531,
};
/** North's own line with this limit binds, so it must show, as a row. */
const BINDING_MW = 58.246813;

/** North is a ring of four buses, two of them interior, with `more` hanging off it. */
function files(more = 0) {
  const Parameters = { 'Time horizon (h)': 3 };
  const extra = Array.from({ length: more }, (_, at) => `secret-spur-${at}`);
  const north = {
    Parameters,
    Buses: {
      gateA: { 'Load (MW)': 5 },
      gateB: { 'Load (MW)': 9 },
      'secret-plant': { 'Load (MW)': 0 },
      'secret-town': { 'Load (MW)': PRIVATE.loadMw },
      ...Object.fromEntries(extra.map((bus) => [bus, { 'Load (MW)': 0.001 }])),
    },
    Generators: {
      'secret-unit': unit('secret-plant', 0, 0, {
        'Production cost curve (MW)': [PRIVATE.minMw, PRIVATE.maxMw],
        'Production cost curve ($)': [900, PRIVATE.cost],
        'Startup costs ($)': [PRIVATE.startupCost],
        'Ramp up limit (MW)': PRIVATE.rampMw,
        'Initial status (h)': -1,
        'Reserve eligibility': ['pool', 'secret-reserve'],
      }),
      'secret-peaker': unit('secret-town', 120, 55, { 'Reserve eligibility': ['pool'] }),
      'secret-broken': unit('secret-town', 10, 5),
    },
    'Transmission lines': {
      'secret-tight': line('secret-plant', 'gateA', { 'Normal flow limit (MW)': BINDING_MW }),
      'secret-loose': line('secret-plant', 'secret-town', {
        'Susceptance (S)': PRIVATE.susceptance,
        'Normal flow limit (MW)': PRIVATE.limitMw,
      }),
      'secret-feeder': line('secret-town', 'gateB'),
      'secret-bar': line('gateA', 'gateB'),
      ...Object.fromEntries(extra.map((bus, at) => [bus, line(extra[(at - 1) >> 1] ?? 'secret-town', bus)])),
    },
    Contingencies: { 'secret-loss': { 'Affected lines': ['secret-bar'] } },
    Reserves: { 'secret-reserve': { 'Amount (MW)': PRIVATE.reserveMw } },
  };
  const south = {
    Parameters,
    Buses: { gate: { 'Load (MW)': 0 }, 'secret-city': { 'Load (MW)': [150, 170, 160] } },
    Generators: { 'secret-dear': unit('secret-city', 300, 80, { 'Reserve eligibility': ['pool'] }) },
    'Transmission lines': { 'secret-cable': line('gate', 'secret-city') },
  };
  const seams = {
    'Seams version': 1,
    Parameters,
    Parties: ['north', 'south'],
    'Tie lines': { a: tie('north', 'gateA', 'south', 'gate'), b: tie('north', 'gateB', 'south', 'gate') },
    Reserves: { pool: { 'Amount (MW)': 20 } },
  };
  return { seams, parties: { north, south } };
}

async function record(context, more = 0) {
  const folder = pool(context, files(more));
  const run = await folder.coordinate('--mode sync --gap 0.02', {});
  const [said] = await succeed(
    run,
    run.join('north', '--outage secret-broken --transcript sent.jsonl'),
    run.join('south'),
  );
  const ofNorth = run.crossings.filter(({ key }) => key === run.keyOf('north'));
  return { ...folder, said, crossings: run.crossings, ofNorth };
}

/** Whether the number stands at any offset, in either byte order and precision or as text, with either sign. */
function holds(bytes: Buffer, number: number): boolean {
  const isIt = (value: number) => Math.abs(Math.abs(value) / number - 1) < 1e-7;
  for (let at = 0; at + 8 <= bytes.length; at++) {
    if (isIt(bytes.readDoubleLE(at)) || isIt(bytes.readDoubleBE(at))) return true;
  }
  const single = Buffer.from(Float32Array.of(number).buffer);
  return [single, single.toReversed(), Buffer.from(String(number).slice(0, 7))].some((form) => bytes.includes(form));
}

test('no private name or number is in any byte that crosses, and the transcript has all that was sent', async (context) => {
  const { crossings, ofNorth, said, json, read } = await record(context);
  const bodies = (list) => Buffer.concat(list.flatMap(({ sent, answer }) => [sent, answer ?? Buffer.of()]));
  const all = Buffer.concat([bodies(crossings), Buffer.from(said + read('outcome.json'))]);
  const own = json('north.json');
  const scheduled = [
    ...own['Thermal production (MW)']['secret-unit'],
    ...own['Net injection (MW)']['secret-town'].map(Math.abs),
  ];
  expect(Math.min(...scheduled)).toBeGreaterThan(1);
  expect(own['Line flow (MW)']['secret-tight'][0]).toBeCloseTo(BINDING_MW, 0);
  expect(all.includes('secret')).toBe(false);
  expect([...Object.values(PRIVATE).flat(), ...scheduled].filter((number) => holds(all, number))).toEqual([]);

  // The search does find what is meant to cross: a public name, a binding limit, and a cost for the coordinator alone.
  expect([all.includes('gateA'), holds(all, BINDING_MW), holds(bodies(ofNorth), own.Summary.cost)]).toEqual([
    true,
    true,
    true,
  ]);
  const answers = Buffer.concat(crossings.flatMap(({ answer }) => answer ?? []));
  const costs = [own, json('south.json'), json('outcome.json')].map(({ Summary }) => Summary.cost);
  expect(costs.filter((cost) => holds(answers, cost))).toEqual([]);

  // What a party would cost alone crosses only as its saving, and only to the coordinator.
  const { aloneCost, cost, salt } = own.Settlement;
  const integersIn = (bodies) => JSON.stringify(bodies.map(decoded)).match(/\d+/g);
  const [aloneCents, savingCents] = [aloneCost, aloneCost - cost].map((sum) => `${Math.abs(Math.round(100 * sum))}`);
  const ofSettling = crossings.filter(({ call }) => call === 'settle');
  const [claimed, told] = ['sent', 'answer'].map((side) => integersIn(ofSettling.flatMap((one) => one[side] ?? [])));
  expect([claimed.includes(savingCents), told.includes(savingCents)]).toEqual([true, false]);
  expect([[...claimed, ...told].includes(aloneCents), holds(all, aloneCost), all.includes(salt)]).toEqual([
    false,
    false,
    false,
  ]);

  const transcript = read('sent.jsonl')
    .trimEnd()
    .split('\n')
    .map((text) => JSON.parse(text));
  const sent = ofNorth.map(({ call, sent }) => ({ call, bytes: sent.length, ...decoded(sent) }));
  const plain = (_, value) =>
    value instanceof Float64Array ? [...value] : Math.abs(value) === Infinity ? `${value}` : value;
  const sorted = (calls) => calls.map((call) => JSON.stringify(call, plain)).sort();
  expect(sorted(transcript)).toEqual(sorted(sent));
});

test('a thousand more interior buses do not make a party’s messages longer', async (context) => {
  const meanBytes = ({ ofNorth }) => {
    const writes = ofNorth.filter(({ call }) => call === 'write');
    return writes.reduce((sum, { sent }) => sum + sent.length, 0) / writes.length;
  };
  const [small, large] = (await Promise.all([record(context), record(context, 1000)])).map(meanBytes);
  expect(Math.abs(large / small - 1)).toBeLessThan(0.1);
});

test('the manual lists every item that crosses, and every field of what a party sends', () => {
  const page = readFileSync(new URL('../../docs/privacy.md', import.meta.url), 'utf8');
  const sent = Object.keys(SHELVES).filter((name) => SHELVES[name] !== 'control');
  const schemas = [...sent.map((name) => SCHEMAS[name]), claim, award];
  const names = [...Object.keys(SHELVES), ...schemas.flatMap(({ shape }) => Object.keys(shape))];
  expect(names.filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});
