import { readFileSync } from 'node:fs';
import { Meter, type Usage } from '../../test/stack/meter.ts';
import type { StackOptions } from '../../test/stack/stack.ts';
import { quiet } from '../../test/stack/user.ts';
import { casePath, FILES, regionsPath } from '../data.ts';
import { type Context, onStack, type Table } from './part.ts';

const LONGEST_RUN_MS = 3_600_000;
const AWS_LIMIT_BYTES = { item: 400 * 1024, object: 5 * 2 ** 30, message: 2 ** 20, payload: 256 * 1024 };

/** Solves a public case, with contingencies off, in `copies` runs at once. */
function solve(context: Context, name: string, copies = 1, options: StackOptions = {}) {
  return onStack(context, options, async (stack, user) => {
    let refusals = 0;
    stack.events.on('throttled', () => refusals++);
    const meter = new Meter(stack.events);
    const bestCost = FILES[name].cost;
    const [bytes, regions] = [readFileSync(casePath(name)), regionsPath(name)];
    await user.upload(name, bytes, regions && readFileSync(regions));
    const run = async () => {
      const runId = await user.start(name, { contingencies: 'off' });
      const { status, seconds, message, lowerBound } = await user.ended(runId, LONGEST_RUN_MS, 1000);
      if (message) throw new Error(`${name}: ${message}`);
      const { valid, cost } = await user.verdict(runId, bytes);
      return { status, seconds, valid, abovePercent: 100 * (cost / (bestCost ?? lowerBound) - 1) };
    };
    const runs = await Promise.all(Array.from({ length: copies }, run));
    await quiet(stack);
    return { runs, meter, bestCost, refusals };
  });
}

export async function accuracy(context: Context, name = 'ieee118-congested'): Promise<Table> {
  const { runs } = await solve(context, name, 2);
  return {
    title: `${name}, two runs at once: within 0.15% of the best known cost`,
    rows: [
      ['status', 'valid', 'above best known', 'seconds on the emulators'],
      ...runs.map((run) => [run.status, String(run.valid), `${run.abovePercent.toFixed(3)}%`, run.seconds.toFixed(1)]),
    ],
    met: runs.every(({ valid, abovePercent }) => valid && abovePercent <= 0.15),
  };
}

export async function quota(context: Context, name = 'ieee118'): Promise<Table> {
  const { runs, refusals } = await solve(context, name, 1, { quota: 5 });
  const [{ status, valid, abovePercent, seconds }] = runs;
  return {
    title: `${name} under a quota of 5 invocations at once: converged and valid`,
    rows: [
      ['status', 'valid', 'above best known', 'invocations refused', 'seconds on the emulators'],
      [status, String(valid), `${abovePercent.toFixed(3)}%`, refusals, seconds.toFixed(1)],
    ],
    met: valid && status === 'converged' && refusals > 0,
  };
}

export async function limits(context: Context, name = 'case1354pegase'): Promise<Table> {
  const { runs, meter, bestCost } = await solve(context, name);
  const [{ status, valid, abovePercent, seconds }] = runs;
  const [mark, mostPercent] = bestCost ? ['the best known cost', 0.2] : ['its own bound', 1];
  const shares = [
    ...Object.entries(AWS_LIMIT_BYTES).map(([kind, limit]) => {
      const bytes = meter.largestBytes[kind as keyof typeof AWS_LIMIT_BYTES];
      return { label: `largest ${kind}, ${bytes.toLocaleString('en-US')} bytes`, share: bytes / limit };
    }),
    ...[...meter.fullest].flatMap(([handler, { memory, time }]) => [
      { label: `${handler}: memory`, share: memory },
      { label: `${handler}: time`, share: time },
    ]),
  ];
  return {
    title: `${name}: within ${mostPercent}% of ${mark}, and inside every limit`,
    rows: [
      ['measure', 'value, or share of its limit'],
      [`above ${mark} (${status}, ${valid ? 'valid' : 'NOT VALID'})`, `${abovePercent.toFixed(3)}%`],
      ['seconds on the emulators', seconds.toFixed(1)],
      ['cents', (100 * meter.totalDollars()).toFixed(2)],
      ...shares.map(({ label, share }) => [label, `${(100 * share).toFixed(1)}%`]),
    ],
    met: valid && abovePercent <= mostPercent && shares.every(({ share }) => share < 1),
  };
}

export async function cost(context: Context, name = 'ieee118'): Promise<Table> {
  const { runs, meter } = await solve(context, name);
  const cents = (dollars: number) => (100 * dollars).toFixed(3);
  return {
    title: `${name}, from upload to result, at list prices: under 2 cents`,
    rows: [
      ['item', 'count', 'cents'],
      ...Object.entries(meter.dollars()).map(([item, dollars]) => [
        item,
        meter.usage[item as keyof Usage].toLocaleString('en-US', { maximumSignificantDigits: 5 }),
        cents(dollars),
      ]),
      ['total', '', cents(meter.totalDollars())],
    ],
    met: runs[0].valid && meter.totalDollars() < 0.02,
  };
}
