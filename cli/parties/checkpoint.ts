import { createHash, randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { InputError } from '../../shared/errors.ts';
import type { Party } from '../../shared/grid/seams.ts';
import { type Batch, writesTo } from '../../shared/protocol/batch.ts';
import { PROTOCOL_VERSION } from '../../shared/protocol/items.ts';
import { isFolder } from '../files/folder.ts';
import { reasonFor } from '../files/reason.ts';

export interface PrivateItem {
  runId: string;
  name: string;
  version: number;
  value: unknown;
}

const SUFFIX = '.item';

/** An enrolment that also keeps the party's salt, without which a party that restarts could not be audited. */
export const withSalt = ({ writes, next }: Required<Batch>, salt: string): Required<Batch> => ({
  writes: [...writes, { key: { ...writes[0].key, name: 'salt' }, version: 0, value: salt }],
  next,
});

export const saltIn = (items: readonly PrivateItem[]) =>
  items.find(({ name }) => name === 'salt')?.value as string | undefined;

function writingTo(folder: string, write: () => void): void {
  try {
    write();
  } catch (error) {
    throw new InputError(`${folder}: the party's state cannot be written there: ${reasonFor(error)}`, { cause: error });
  }
}

/** Tries all that a run does to the folder, since a party that fails at it later ends the run for the others too. */
export function checkStateFolder(folder: string): void {
  if (folder === '') throw new InputError('stateFolder: the name is empty');
  writingTo(folder, () => {
    const found = fs.lstatSync(folder, { throwIfNoEntry: false });
    if (found && !isFolder(folder)) throw new Error('it is not a folder');
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    const blocked = fs.readdirSync(folder).find((name) => name.includes(SUFFIX) && isFolder(join(folder, name)));
    if (blocked) throw new Error(`its ${blocked} is a folder`);
    const probe = join(folder, `${randomUUID()}.probe`);
    try {
      // Not empty, so that a full disk shows.
      fs.writeFileSync(probe, probe);
    } finally {
      fs.rmSync(probe, { force: true });
    }
    if (!found) fs.rmdirSync(folder);
  });
}

/**
 * A party's private items on its own disk, so that it can go on after a restart. Each is saved before anything that
 * follows from it is published. They hold only for the case and the release that wrote them.
 */
export class Checkpoint {
  private readonly owner: string;

  constructor(
    private readonly folder: string,
    party: Party,
  ) {
    this.owner = createHash('sha256')
      .update(JSON.stringify([PROTOCOL_VERSION, party]))
      .digest('hex');
  }

  /** All the items of one run, or none if any is damaged or another's. */
  load(): PrivateItem[] {
    try {
      const saved = this.paths().map((path) => deserialize(fs.readFileSync(path)));
      const isWhole = saved.every(({ owner, item }) => owner === this.owner && item.runId === saved[0].item.runId);
      return isWhole ? saved.map(({ item }) => item) : [];
    } catch {
      return [];
    }
  }

  /** Saves the private items of an invocation. */
  saveFrom(batch: Batch): void {
    for (const { key, version, value } of writesTo(batch, 'private'))
      this.save({ runId: key.runId, name: key.name, version, value });
  }

  private save(item: PrivateItem): void {
    const path = join(this.folder, item.name + SUFFIX);
    writingTo(this.folder, () => {
      fs.mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      fs.writeFileSync(`${path}.new`, serialize({ owner: this.owner, item }), { mode: 0o600 });
      fs.renameSync(`${path}.new`, path);
    });
  }

  /** Leaves the folder if it holds anything else. */
  remove(): void {
    for (const path of [...this.paths(), ...this.paths(`${SUFFIX}.new`)]) fs.rmSync(path, { force: true });
    if (fs.existsSync(this.folder) && fs.readdirSync(this.folder).length === 0) fs.rmdirSync(this.folder);
  }

  private paths(suffix = SUFFIX): string[] {
    const names = fs.existsSync(this.folder) ? fs.readdirSync(this.folder) : [];
    return names.filter((name) => name.endsWith(suffix)).map((name) => join(this.folder, name));
  }
}
