import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { ROOT } from '../scripts/bundle.ts';

/** The public files are not the project's own, so they lie outside the checkout. */
export const DATA = resolve(process.env.TIELINE_BENCH_DATA ?? join(ROOT, '../shared'));

export interface PublicFile {
  /** Within `DATA`. */
  path: string;
  /** Null for a file that was derived from public ones, and is not published as it is. */
  url: string | null;
  sha256: string;
  /** The best known cost and bound with contingencies off, and the cost with them on. */
  cost?: number;
  bound?: number;
  secureCost?: number;
  /** By bus: the exact price in the first step. */
  prices?: Record<string, number>;
  /** No line binds, so the referee is quicker without its opening linear program. */
  mipFirst?: boolean;
}

export const FILES = readJson<Record<string, PublicFile>>(join(ROOT, 'bench/files.json'));

/** Something that a row needs is not at hand, which is no failure of the product. */
export class Unavailable extends Error {}

const checksumOf = (bytes: Uint8Array) => createHash('sha256').update(bytes).digest('hex');

/** Where the listed file lies. A copy that differs is refused, since the best known costs would not be its own. */
export function casePath(name: string): string {
  if (!Object.hasOwn(FILES, name)) throw new Error(`bench/files.json lists no "${name}"`);
  const { path, url, sha256 } = FILES[name];
  const copy = join(DATA, path);
  if (!existsSync(copy)) throw new Unavailable(`there is no ${copy}; ${url ? 'add --fetch' : 'it is not published'}`);
  if (checksumOf(readFileSync(copy)) !== sha256) throw new Error(`${copy} does not have the listed checksum`);
  return copy;
}

/** Downloads the file into `folder`, unless it is there. Nothing is kept unless it has the listed checksum. */
export async function fetchFile({ path, url, sha256 }: PublicFile, folder = DATA): Promise<void> {
  const copy = join(folder, path);
  if (url === null || existsSync(copy)) return;
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  const bytes = new Uint8Array(await response.arrayBuffer());
  if (checksumOf(bytes) !== sha256) throw new Error(`${url} does not have the listed checksum`);
  mkdirSync(dirname(copy), { recursive: true });
  writeFileSync(copy, bytes);
}

export const bestCost = (name: string, secure = false): number | undefined =>
  secure ? FILES[name]?.secureCost : FILES[name]?.cost;

/** The listed partition of the case's grid, where there is one. Variants of a grid add a suffix to its name. */
export function regionsPath(name: string): string | undefined {
  const listed = [name, name.replace(/-[^-]+$/, '')].map((grid) => `${grid}.regions`).find((file) => file in FILES);
  return listed && casePath(listed);
}

/** The case with its partition, as the command takes them. */
export function caseArguments(name: string, secure = false): string[] {
  const regions = regionsPath(name);
  return [casePath(name), ...(regions ? ['--regions', regions] : []), '--contingencies', secure ? 'on' : 'off'];
}

export function readJson<T>(path: string): T {
  const bytes = readFileSync(path);
  return JSON.parse((path.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString());
}
