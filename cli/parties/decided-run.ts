import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { unlessMissing, writeWhole } from '../../functions/server/disk.ts';
import { InputError } from '../../shared/errors.ts';
import type { Progress } from '../../shared/grid/solution.ts';
import { PROTOCOL_VERSION } from '../../shared/protocol/items.ts';
import { digestOf } from '../service/state.ts';
import type { Minutes } from './meeting.ts';

export interface Decided {
  minutes: Minutes;
  progress: Progress;
}

/**
 * A single run in the coordinator's `--state`, from its decision until its end. Some parties may have left with their parts by
 * then, so it cannot be made again, as one that is not yet decided is.
 */
export class DecidedRun {
  private readonly path: string;
  private readonly owner: string;

  constructor(folder: string, terms: object) {
    this.path = join(folder, 'decided-run');
    this.owner = digestOf(JSON.stringify([PROTOCOL_VERSION, terms]));
  }

  load(): Decided | undefined {
    const bytes = unlessMissing(() => readFileSync(this.path));
    const saved = bytes && deserialize(bytes);
    if (!saved || saved.owner === this.owner) return saved;
    throw new InputError(
      `${this.path}: this run was decided under other seams or flags, or by another release, and has not ended; ` +
        'start the coordinator as before, or delete the file',
    );
  }

  save(decided: Decided): void {
    writeWhole(this.path, serialize({ owner: this.owner, ...decided }));
  }

  remove(): void {
    rmSync(this.path, { force: true });
  }
}
