import { LRUCache } from 'lru-cache';
import { boardStore } from '#platform/board.ts';
import { environment } from '#platform/environment.ts';
import { bucket } from '#platform/ports.ts';
import { InputError } from '../../shared/errors.ts';
import { listNames } from '../../shared/formats/messages.ts';
import type { Basis } from '../../shared/operations/staleness.ts';
import { readSeams } from '../../shared/parties/seams-book.ts';
import type { SeamsFile } from '../../shared/parties/seams-file.ts';
import type { Convened } from '../../shared/pool/convene.ts';
import { ConflictError } from '../catalog/errors.ts';
import type { GridRecord } from '../catalog/grids.ts';
import type { RunRecord } from '../catalog/runs.ts';
import { decode } from '../codec.ts';

/** The parties that the construct was given, each of which has a role and a topic. */
export const PARTIES: string[] = JSON.parse(environment('PARTIES'));

export const BOARD = { table: environment('WORK_TABLE'), bucket: environment('BUCKET') };

/** By attempt: the parties whose items this container has had to refuse. */
const offenders = new LRUCache<string, number[]>({ max: 100 });

export const offendersIn = (workId: string): number[] => offenders.get(workId) ?? [];

export const store = boardStore(BOARD, ({ runId, region = -1 }) => {
  offenders.set(runId, [...new Set([...offendersIn(runId), region])]);
});

export async function loadSeams({ files }: GridRecord): Promise<SeamsFile> {
  return readSeams({ name: 'the seams', bytes: await bucket.get(files.case) });
}

export function checkedSeams(seams: SeamsFile): SeamsFile {
  const strangers = seams.partition.map(({ name }) => name).filter((name) => !PARTIES.includes(name));
  if (strangers.length > 0) {
    throw new InputError(
      `the seams have party ${listNames(strangers)}, for which this coordinator was given no account`,
    );
  }
  if (seams.partition.length < 2) throw new InputError('a pool needs two parties or more');
  return seams;
}

/** One attempt's own copy of its terms. */
export type PoolInput = Convened & { basis: Basis };

export async function loadPoolInput({ inputKey }: RunRecord): Promise<PoolInput> {
  if (inputKey === undefined) throw new ConflictError('the run has not been opened');
  return decode(await bucket.get(inputKey)) as PoolInput;
}
