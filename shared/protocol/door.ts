import * as z from 'zod';
import { type Batch, writesTo } from './batch.ts';
import { checkItem, type RegionItem } from './check.ts';
import { SHELVES } from './items.ts';
import type { Key } from './ports.ts';
import { MOST_INVOCATIONS } from './readiness.ts';
import type { Terms } from './terms.ts';
import { whole } from './values.ts';
import { WireError } from './wire.ts';

const REGION_ITEMS = ['opening', 'screening', 'report', 'publication'] as const satisfies RegionItem[];

/** The most bytes in one invocation's writes. The largest is a screening report, at 16 bytes x steps x terminals squared. */
export const MOST_WRITE_BYTES = 64 * 2 ** 20;

/** One invocation's writes. They name no run, shelf or region, so a party cannot even ask for another's item. */
export const writes = z
  .array(z.strictObject({ name: z.enum(REGION_ITEMS), version: whole.max(MOST_INVOCATIONS), value: z.unknown() }))
  .max(2 * REGION_ITEMS.length);
export type Writes = z.infer<typeof writes>;

/**
 * The one door by which a party's items reach the coordinator's store. `region` is whose credentials they came with.
 * It gives the puts to make, in order, or throws a `WireError` for the whole batch.
 */
export function admit(batch: Writes, runId: string, region: number, terms: Terms) {
  return batch.map(({ name, version, value }) => {
    const fault = checkItem(name, value, region, terms);
    if (fault) throw new WireError(`${name}: ${fault}`.slice(0, 300));
    const key: Key = { runId, shelf: SHELVES[name], name, region };
    return { key, version, value };
  });
}

/** The part of a party's batch that leaves it. */
export const outgoing = (batch: Batch): Writes =>
  writesTo(batch, 'report', 'public').map(({ key, version, value }) => ({
    name: key.name as RegionItem,
    version,
    value,
  }));
