import { PUBLISHED } from '../stack/faults.ts';
import { COORDINATOR_ACCOUNT } from '../stack/pool.ts';
import { User, until } from '../stack/user.ts';
import { at } from './pinned.ts';

/** Starts the pool's run of this hour, and gives its id. */
export async function tick(pool, hour) {
  pool.setClock(at(hour) + 1000);
  await pool.coordinator.scheduler.tick();
  return (await new User(pool.coordinator.url).ok('GET', '/grids/pool')).runningRunId;
}

/**
 * An hour in which centre is on Lambda, west is on a laptop and east is absent. `tieline` runs the command in a folder
 * with west's file, and `previous` is west's last plan there. Gives the run as it ended.
 */
export async function unevenHour(pool, hour, tieline, { previous, out }) {
  const coordinator = new User(pool.coordinator.url);
  const roleArn = `arn:aws:iam::${COORDINATOR_ACCOUNT}:role/tieline-pool-west`;
  const env = {
    AWS_ACCESS_KEY_ID: pool.gateway.issueKey({ account: COORDINATOR_ACCOUNT, roleArn }),
    AWS_SECRET_ACCESS_KEY: 'local',
    AWS_EC2_METADATA_DISABLED: 'true',
  };
  let missed = 0;
  pool.gateway.interceptor = async ({ call, proceed }) => {
    const topic = call.operation === 'Publish' ? call.input.TopicArn : '';
    if (topic.endsWith('east')) missed++;
    return /(west|east)$/.test(topic) ? PUBLISHED : proceed();
  };
  const runId = await tick(pool, hour);
  const joining = `join ${pool.coordinator.url} parties/west.json --party west --previous ${previous} --out ${out}`;
  const presence = async () => (await coordinator.ok('GET', '/grids/pool/pool')).parties.map((one) => one.presence);
  const giveUpOnEast = async () => {
    await until('east to be missed', async () => missed > 1 && (await presence()).join() === 'present,present,awaited');
    pool.setClock(at(hour) + 180_000);
  };
  await Promise.all([tieline(joining, env), giveUpOnEast()]);
  pool.gateway.interceptor = ({ proceed }) => proceed();
  return coordinator.ended(runId);
}
