import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileNameOf } from '../../cli/parties/file-name.ts';
import { MOST_HORIZON_HOURS } from '../../shared/operations/options.ts';
import { hourOf } from '../../shared/operations/time.ts';
import { readSeams } from '../../shared/parties/seams-book.ts';
import type { Gateway } from './gateway.ts';
import { type LocalStack, type StackOptions, startCloud } from './stack.ts';
import { synthesize } from './template.ts';
import { User } from './user.ts';

/** The files that `tieline split` writes, with the parties in the order of the seams. */
export interface PoolFiles {
  seams: Uint8Array;
  parties: { name: string; bytes: Uint8Array }[];
}

export const COORDINATOR_ACCOUNT = '900000000000';
export const accountOf = (party: number): string => String(100_000_000_001 + party);

export async function readPoolFiles(folder: string): Promise<PoolFiles> {
  const name = join(folder, 'seams.json');
  const seams = await readFile(name);
  const parties = readSeams({ name, bytes: seams }).partition.map(async (party) => ({
    name: party.name,
    bytes: await readFile(join(folder, 'parties', fileNameOf(party.name, 'json'))),
  }));
  return { seams, parties: await Promise.all(parties) };
}

/** The context under which `synthesize` makes every stack of a pool. */
export function poolContext(names: readonly string[]) {
  const parties = names.map((name, party) => `${name}:${accountOf(party)}`).join(',');
  // The address is known only once the coordinator listens, and is then put into the functions' environment.
  const coordinator = { coordinatorAccount: COORDINATOR_ACCOUNT, coordinatorEndpoint: 'https://coordinator.invalid' };
  const stacks = names.map((party, at) => [`Party${at}`, { role: 'party', party, ...coordinator }]);
  return { stacks: { Coordinator: { role: 'coordinator', parties }, ...Object.fromEntries(stacks) } };
}

/** Returns the path of the coordinator's template, beside which the parties' lie. */
export const synthesizePool = (directory: string, names: readonly string[], signal?: AbortSignal) =>
  synthesize(directory, poolContext(names), signal);

export const partyTemplate = (coordinatorTemplate: string, party: number): string =>
  join(coordinatorTemplate, '..', `Party${party}.template.json`);

export type LocalPool = Awaited<ReturnType<typeof startPool>>;

/** Each in an account of its own. Given a port, the coordinator listens on it, and the parties on those that follow. */
export async function startPool(templatePath: string, partyCount: number, options: StackOptions = {}) {
  const cloud = await startCloud();
  try {
    const coordinator = await cloud.deploy(templatePath, COORDINATOR_ACCOUNT, options);
    const environment = { ...options.environment, COORDINATOR_ENDPOINT: coordinator.url };
    const parties: LocalStack[] = [];
    for (let party = 0; party < partyCount; party++) {
      const port = options.port && options.port + 1 + party;
      parties.push(
        await cloud.deploy(partyTemplate(templatePath, party), accountOf(party), { ...options, port, environment }),
      );
    }
    return { ...cloud, coordinator, parties, stacks: [coordinator, ...parties] };
  } catch (error) {
    await cloud.stop();
    throw error;
  }
}

/** Gives each account its file, as its operator would, with the schedule off and the files' own horizon. */
export async function uploadPool({ coordinator, parties }: LocalPool, files: PoolFiles, startMs = hourOf(Date.now())) {
  const put = async ({ url }: LocalStack, bytes: Uint8Array) => {
    const user = new User(url);
    const link = await user.ok('POST', '/grids/pool/uploads');
    await fetch(link.url, { method: 'PUT', body: Buffer.from(bytes) });
    return user.ok('PUT', `/grids/pool?schedule=off&start=${new Date(startMs).toISOString()}&upload=${link.uploadId}`);
  };
  const { steps, stepMinutes } = await put(coordinator, files.seams);
  const horizon = Math.min(MOST_HORIZON_HOURS, Math.ceil((steps * stepMinutes) / 60));
  await new User(coordinator.url).ok('PUT', '/grids/pool/options', { horizon });
  await Promise.all(parties.map((stack, party) => put(stack, files.parties[party].bytes)));
}

/** Has this process sign its calls as a party's role at the coordinator, as a party on a laptop does. */
export function signInAs(gateway: Gateway, party: string): void {
  const roleArn = `arn:aws:iam::${COORDINATOR_ACCOUNT}:role/tieline-pool-${party}`;
  Object.assign(process.env, {
    AWS_ACCESS_KEY_ID: gateway.issueKey({ account: COORDINATOR_ACCOUNT, roleArn }),
    AWS_SECRET_ACCESS_KEY: 'local',
    AWS_EC2_METADATA_DISABLED: 'true',
  });
}
