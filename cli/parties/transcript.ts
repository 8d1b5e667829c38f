import { appendFileSync } from 'node:fs';
import * as z from 'zod';
import { InputError } from '../../shared/errors.ts';
import { fromWire } from '../../shared/protocol/wire.ts';
import { reasonFor } from '../files/reason.ts';

/** JSON has neither vectors nor infinity. */
function plain(_: string, value: unknown): unknown {
  if (value instanceof Float64Array) return [...value];
  return typeof value === 'number' && !Number.isFinite(value) ? String(value) : value;
}

/**
 * Adds a line for each call, before it is sent. The line is decoded from the very bytes, so it can leave nothing out.
 * An earlier transcript is never cut short.
 */
export function transcribeTo(path?: string): ((call: string, bytes: Uint8Array) => void) | undefined {
  if (path === undefined) return undefined;
  return (call, bytes) => {
    const line = JSON.stringify({ call, bytes: bytes.length, ...fromWire(bytes, z.looseObject({})) }, plain);
    try {
      appendFileSync(path, `${line}\n`);
    } catch (error) {
      throw new InputError(`${path}: cannot be written: ${reasonFor(error)}`, { cause: error });
    }
  };
}
