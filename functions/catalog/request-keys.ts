import { randomUUID } from 'node:crypto';
import { environment } from '#platform/environment.ts';
import { Records } from '#platform/records.ts';
import { ConflictError } from './errors.ts';
import { digestOf, type RunRecord, runs } from './runs.ts';

/** The run that an Idempotency-Key names. It goes when that run is purged, and the key is then free again. */
const keys = new Records<{ runId: string; fingerprint: string; twinId?: string }>(environment('CATALOG_TABLE'), 'key');

/** A request that starts a run, and may be a repeat. */
export class KeyedRequest {
  readonly keyId?: string;
  private readonly fingerprint: string;

  /** A key holds for one route of one grid. `content` tells a repeat from another request under the same key. */
  constructor(route: 'study' | 'outage' | 'plan', gridId: string, key: string | undefined, content: unknown) {
    this.keyId = key ? digestOf(route, gridId, key) : undefined;
    this.fingerprint = digestOf(content);
  }

  /** The run that an earlier copy of the request has recorded. */
  async earlierRun(): Promise<RunRecord | undefined> {
    if (this.keyId === undefined) return undefined;
    const known = await keys.get(this.keyId);
    if (known) return runs.get(this.checked(known));
    // Release 0.1.0 named a study after its key.
    const named = await runs.get(this.keyId);
    if (named) this.checked(named);
    return named;
  }

  /** The same for every copy of the request, however they race. */
  async runId(): Promise<string> {
    const fresh = { runId: randomUUID(), fingerprint: this.fingerprint };
    if (this.keyId === undefined) return fresh.runId;
    return this.checked((await keys.change(this.keyId, (known) => known ?? fresh)).after);
  }

  /** The stored outage that an earlier copy of the request was found to repeat. */
  async twinId(): Promise<string | undefined> {
    return this.keyId === undefined ? undefined : (await keys.get(this.keyId))?.twinId;
  }

  async noteTwin(twinId: string): Promise<void> {
    if (this.keyId !== undefined) await keys.change(this.keyId, (known) => known && { ...known, twinId });
  }

  private checked({ runId, fingerprint }: Pick<RunRecord, 'runId' | 'fingerprint'>): string {
    if (fingerprint === this.fingerprint) return runId;
    throw new ConflictError('this Idempotency-Key was used with other options, or another body');
  }
}

export async function freeKeyOf({ keyId, runId }: RunRecord): Promise<void> {
  if (keyId !== undefined) await keys.change(keyId, (known) => (known?.runId === runId ? undefined : known));
}
