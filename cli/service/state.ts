import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, mkdirSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import * as z from 'zod';
import { unlessMissing, writeWhole } from '../../functions/server/disk.ts';
import { InputError } from '../../shared/errors.ts';
import { reasonFor } from '../files/reason.ts';

const FORMAT_VERSION = 1;
const FILE = 'state.json';

const facts = z.object({
  formatVersion: z.literal(FORMAT_VERSION),
  role: z.enum(['coordinator', 'party']),
  /** Of the files that were last taken in. */
  digest: z.string().optional(),
  /** At a party: whose it is, and of which pool. */
  party: z.string().optional(),
  poolId: z.string().optional(),
  /** In a study: its length, and that it has ended; and the parties whose receipts the coordinator has. */
  hours: z.number().optional(),
  isOver: z.boolean().optional(),
  receipts: z.array(z.string()).default([]),
});

type Facts = z.infer<typeof facts>;

export const digestOf = (...parts: (Uint8Array | string | undefined)[]): string =>
  parts.reduce<string>(
    (before, part) =>
      createHash('sha256')
        .update(before)
        .update(part ?? '')
        .digest('hex'),
    '',
  );

/** The folder of `--state`. Its version covers all that it holds. */
export class State {
  private constructor(
    readonly folder: string,
    public facts: Facts,
  ) {}

  static async open(folder: string, role: Facts['role']): Promise<State> {
    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      if (readdirSync(folder).length === 0) chmodSync(folder, 0o700);
      await lock(folder);
      const text = unlessMissing(() => readFileSync(join(folder, FILE), 'utf8'));
      const state = new State(
        folder,
        text === undefined ? { formatVersion: FORMAT_VERSION, role, receipts: [] } : factsIn(text),
      );
      if (state.facts.role !== role) throw new Error(`it is a ${state.facts.role}'s`);
      state.note({});
      return state;
    } catch (error) {
      throw new InputError(`${folder}: cannot be used for --state: ${reasonFor(error)}`, { cause: error });
    }
  }

  note(news: Partial<Facts>): void {
    this.facts = { ...this.facts, ...news };
    writeWhole(join(this.folder, FILE), `${JSON.stringify(this.facts)}\n`);
  }
}

function factsIn(text: string): Facts {
  const [, version] = /"formatVersion":\s*(\d+)/.exec(text) ?? [];
  if (Number(version) > FORMAT_VERSION) throw new Error(`it has format ${version}, which needs a later release`);
  try {
    return facts.parse(JSON.parse(text));
  } catch {
    throw new Error(`its ${FILE} is damaged, or is not tieline's`);
  }
}

/** By a name that the system frees when this process ends, however it ends. Other systems have no such names. */
async function lock(folder: string): Promise<void> {
  const prefix = { linux: '\0', win32: '\\\\.\\pipe\\' }[process.platform as string];
  if (prefix === undefined) return;
  const server = createServer((socket) => socket.destroy()).unref();
  await once(server.listen(`${prefix}tieline-${digestOf(realpathSync(folder))}`), 'listening').catch((error) => {
    throw error.code === 'EADDRINUSE' ? new Error('another process is using it') : error;
  });
}
