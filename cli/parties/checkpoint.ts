import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { InputError } from '../../shared/errors.ts';
import type { Party } from '../../shared/grid/seams.ts';
import { PROTOCOL_VERSION } from '../../shared/protocol/items.ts';
import { reasonFor } from '../files/reason.ts';

export interface PrivateItem {
  runId: string;
  name: string;
  version: number;
  value: unknown;
}

const SUFFIX = '.item';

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

  save(item: PrivateItem): void {
    const path = join(this.folder, item.name + SUFFIX);
    try {
      fs.mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      fs.writeFileSync(`${path}.new`, serialize({ owner: this.owner, item }), { mode: 0o600 });
      fs.renameSync(`${path}.new`, path);
    } catch (error) {
      throw new InputError(`${this.folder}: cannot be written: ${reasonFor(error)}`, { cause: error });
    }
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
