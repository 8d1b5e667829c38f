import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { existsSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { InputError } from '../../shared/errors.ts';
import { textOf } from '../../shared/formats/input-file.ts';
import { within } from '../../shared/formats/messages.ts';
import { readSource, type Source } from '../files/read.ts';
import { reasonFor } from '../files/reason.ts';
import { fileNameOf } from './file-name.ts';

/** A shorter key, as a person might type it, could be guessed. */
const SAFE_LENGTH = 20;

export async function readKey(source: Source): Promise<string> {
  const file = await readSource(source, 'key');
  return within(file.name, () => {
    const key = textOf(file).trim();
    if (/^[!-~]{1,256}$/.test(key)) return key;
    throw new InputError(
      "this is not a key: expected the one line that `tieline coordinate` wrote to the party's .key file",
    );
  });
}

const digestOf = (key: string) => createHash('sha256').update(key).digest();

/** The coordinator's copies of the parties' keys. */
export class Keyring {
  private constructor(
    private readonly digests: readonly Buffer[],
    readonly paths: readonly string[],
    /** The files that were made just now. */
    readonly made: readonly string[],
    readonly warnings: readonly string[],
  ) {}

  /** Makes a key for each party that has none in the folder. */
  static async open(folder: string, parties: readonly string[]): Promise<Keyring> {
    const paths = keyPaths(folder, parties);
    const made = paths.filter((path) => !existsSync(path));
    for (const path of made) makeKey(folder, path);
    const keys = await Promise.all(paths.map(readKey));
    const again = keys.findIndex((key, party) => keys.indexOf(key) !== party);
    if (again >= 0) {
      const first = paths[keys.indexOf(keys[again])];
      throw new InputError(`${first} and ${paths[again]} hold the same key; delete one, and a new one is made`);
    }
    const warnings = paths.flatMap((path, party) => [
      ...(keys[party].length < SAFE_LENGTH ? [`${path} is short enough to guess; delete it for a new key.`] : []),
      ...(isExposed(path) ? [`${path} can be read by other users of this machine.`] : []),
    ]);
    return new Keyring(keys.map(digestOf), paths, made, warnings);
  }

  /** The party whose key a call came with, or -1. */
  callerOf({ headers }: IncomingMessage): number {
    const digest = digestOf(headers.authorization?.replace(/^Bearer +/i, '') ?? '');
    return this.digests.map((known) => timingSafeEqual(known, digest)).indexOf(true);
  }
}

export const keyPaths = (folder: string, parties: readonly string[]): string[] =>
  parties.map((party) => join(folder, fileNameOf(party, 'key')));

const isExposed = (path: string) => process.platform !== 'win32' && (statSync(path).mode & 0o044) !== 0;

function makeKey(folder: string, path: string): void {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    writeFileSync(path, `${randomBytes(32).toString('hex')}\n`, { flag: 'wx', mode: 0o600 });
  } catch (error) {
    throw new InputError(`${path}: cannot be written: ${reasonFor(error)}`, { cause: error });
  }
}
