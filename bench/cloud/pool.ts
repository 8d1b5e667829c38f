import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { mergeFiles } from '../../cli/parties/files.ts';
import { hourOf } from '../../shared/operations/time.ts';
import { Faults } from '../../test/stack/faults.ts';
import { Meter } from '../../test/stack/meter.ts';
import { type LocalPool, type PoolFiles, startPool, synthesizePool, uploadPool } from '../../test/stack/pool.ts';
import { LOOSE, SMALL_REGIONS, smallCase } from '../../test/stack/small-case.ts';
import { poolFilesOf } from '../../test/stack/small-pool.ts';
import type { StackOptions } from '../../test/stack/stack.ts';
import { quiet, User } from '../../test/stack/user.ts';
import { bestCost, casePath, regionsPath } from '../data.ts';
import type { Context, Table } from './part.ts';

const LONGEST_RUN_MS = 1_800_000;
const FAULT_RUNS = 50;

async function onPool<T>(
  files: PoolFiles,
  options: StackOptions,
  use: (pool: LocalPool, users: User[]) => Promise<T>,
): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'tieline-pool-'));
  const names = files.parties.map(({ name }) => name);
  const pool = await startPool(await synthesizePool(folder, names), names.length, options);
  try {
    // Plans are merged against the case from its first step, so the hour must not turn meanwhile.
    pool.setClock(hourOf(Date.now()));
    await uploadPool(pool, files, hourOf(Date.now()));
    return await use(
      pool,
      pool.stacks.map(({ url }) => new User(url)),
    );
  } finally {
    await pool.stop();
    await rm(folder, { recursive: true });
  }
}

const plansOf = (parties: User[]) => Promise.all(parties.map((party) => party.ok('GET', '/grids/pool/plan')));

export async function pool(_: Context, name = 'rts-gmlc'): Promise<Table> {
  const files = await poolFilesOf(casePath(name), regionsPath(name) ?? 'areas');
  return onPool(files, {}, async ({ stacks }, [coordinator, ...parties]) => {
    const meters = stacks.map(({ events }) => new Meter(events));
    await coordinator.ok('PATCH', '/grids/pool/options', { contingencies: 'off' });
    const { runId } = await coordinator.ok('POST', '/grids/pool/plan');
    const { status, seconds, message } = await coordinator.ended(runId, LONGEST_RUN_MS, 1000);
    if (message) throw new Error(`${name}: ${message}`);
    // It throws unless the plans are of one run, and valid together.
    const { solution } = await mergeFiles(casePath(name), await plansOf(parties), {});
    await Promise.all(stacks.map(quiet));
    const abovePercent = 100 * (solution.summary.cost / (bestCost(name) ?? Number.NaN) - 1);
    const accounts = ['the coordinator', ...files.parties.map((party) => `party ${party.name}`)];
    return {
      title: `${name} as a pool (${status}, ${seconds.toFixed(0)} s, ${abovePercent.toFixed(3)}% above the best known): within 0.15%`,
      rows: [
        ['account', 'invocations', 'GB-seconds', 'cents at list prices'],
        ...meters.map((meter, at) => [
          accounts[at],
          meter.usage.invocations,
          meter.usage.gbSeconds.toFixed(0),
          (100 * meter.totalDollars()).toFixed(2),
        ]),
      ],
      met: abovePercent <= 0.15,
    };
  });
}

export async function poolFaults({ runs = FAULT_RUNS }: Context): Promise<Table> {
  const files = await poolFilesOf(smallCase(), SMALL_REGIONS);
  return onPool(files, { environment: { REVIVE_AFTER_MS: '500' } }, async ({ gateway }, [coordinator, ...parties]) => {
    const faults = new Faults();
    gateway.interceptor = faults.interceptor;
    await coordinator.ok('PATCH', '/grids/pool/options', { ...LOOSE, alpha: 100, beta: 100, horizon: 4 });
    let [valid, apart] = [0, 0];
    for (let seed = 1; seed <= runs; seed++) {
      faults.afflictAll(seed);
      const { runId } = await coordinator.ok('POST', '/grids/pool/plan');
      const { status, message = '' } = await coordinator.ended(runId, LONGEST_RUN_MS);
      const plans = await plansOf(parties);
      if (plans.some((plan) => plan.runId !== runId)) apart++;
      const merged = await mergeFiles(smallCase(), plans, {}).catch((error) =>
        console.error(`seed ${seed}: ${error.message}`),
      );
      if (merged && status === 'converged') valid++;
      else console.error(`seed ${seed}: ${status} ${message}`);
    }
    return {
      title: `${runs} seeded fault runs of a pool of three: all valid, and never on different plans`,
      rows: [
        ['valid', 'on different plans', ...Object.keys(faults.counts)],
        [`${valid} of ${runs}`, apart, ...Object.values(faults.counts)],
      ],
      met: valid === runs && apart === 0,
    };
  });
}
