import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { readPoolFiles, startPool, synthesizePool, uploadPool } from '../../stack/pool.ts';
import { quiet, User } from '../../stack/user.ts';
import { at, LATER_INPUTS, time } from '../pinned.ts';
import { unevenHour } from '../pool-hour.ts';
import { dump } from '../stored-data.ts';
import { save, saveAnswers, tieline } from './tools.ts';

/** Every account's catalog and bucket, and the plan file of `join --party`. */
export async function capturePool(folder, scratch) {
  mkdirSync(folder);
  await tieline(folder, 'split ../../inputs/pool-case.json --regions ../../inputs/parties.json --out .');
  const files = await readPoolFiles(folder);
  const names = files.parties.map(({ name }) => name);
  const environment = { REVIVE_AFTER_MS: '1000' };
  const pool = await startPool(await synthesizePool(scratch, names), names.length, { environment });
  try {
    const users = pool.stacks.map(({ url }) => new User(url));
    pool.setClock(at(0));
    await uploadPool(pool, files, at(0));
    const runs = await operate(users);
    await users[0].ended(runs.outage, 300_000);
    save(scratch, 'previous.json', await users[1].ok('GET', '/grids/pool/plan'));
    const plans = { previous: join(scratch, 'previous.json'), out: 'west.plan.json' };
    runs.uneven = (await unevenHour(pool, 1, (line, env) => tieline(folder, line, env), plans)).runId;
    save(folder, 'runs.json', runs);
    for (const stack of pool.stacks) await quiet(stack);

    for (const [account, name] of ['coordinator', ...names].entries()) {
      mkdirSync(join(folder, name));
      const seat = ['standing', `runs/${runs.uneven}`].map((path) => `/parties/centre/${path}`);
      await saveAnswers(join(folder, name), users[account], [
        ...['', '/outages', '/forecast', '/plan', '/plans', '/runs'].map((path) => `/grids/pool${path}`),
        ...(name === 'coordinator' ? ['/grids/pool/pool', ...seat] : []),
      ]);
      await dump(pool.stacks[account], join(folder, name));
    }
  } finally {
    await pool.stop();
  }
}

/** Forecasts at three accounts, and a tie's outage whose run a party's own outage supersedes. */
async function operate([coordinator, , centre, east]) {
  const report = async (user, outage) => (await user.ok('POST', '/grids/pool/outages', outage)).runId;
  await coordinator.ok('PUT', '/grids/pool/options', { horizon: 4, gap: 0.2, ...LATER_INPUTS.settings });
  await coordinator.ok('PATCH', '/grids/pool', { schedule: 'on' });
  await coordinator.ok('PUT', '/grids/pool/forecast', { Reserves: { spin: { 'Amount (MW)': 7 } } });
  await centre.ok('PUT', '/grids/pool/forecast', { from: time(2), Buses: { b3: { 'Load (MW)': [3, 4, 5, 6, 7] } } });
  await east.ok('PUT', '/grids/pool/forecast', { Generators: { wind: { 'Maximum power (MW)': 5 } } });
  return {
    tieOutage: await report(coordinator, { lines: ['l9'] }),
    outage: await report(centre, { generators: ['pond'], until: time(5) }),
  };
}
