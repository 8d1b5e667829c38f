import { createHash, randomBytes } from 'node:crypto';
import type { CaseExtras, InputFile } from '../formats/input-file.ts';
import type { StepOutage } from '../grid/solution.ts';

/** Without a salt, anyone could try likely inputs against a digest. */
export const newSalt = (): string => randomBytes(32).toString('hex');

const sha256 = (data: Uint8Array | string): string => createHash('sha256').update(data).digest('hex');

/** Of a party's files, byte for byte, and its outages. Results are audited by it in later releases, so it must never change. */
export function digestOf(salt: string, file: InputFile, extras: CaseExtras, outages: readonly StepOutage[]): string {
  const files = [file, extras.profile, extras.units].map((one) => (one ? sha256(one.bytes) : null));
  const scenarios = [file.others ?? [], extras.scenarios ?? []].flat().map((one) => sha256(one.bytes));
  const out = outages.map(({ kind, name, fromStep, untilStep }) => [kind, name, fromStep, untilStep]);
  return sha256(JSON.stringify([salt, files, out, ...(extras.losses ? ['losses'] : []), ...scenarios]));
}
