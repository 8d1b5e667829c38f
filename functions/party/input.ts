import { bucket } from '#platform/ports.ts';
import type { Basis } from '../../shared/operations/staleness.ts';
import type { Membership } from '../../shared/pool/member.ts';
import type { RunRecord } from '../catalog/runs.ts';
import { decode } from '../codec.ts';

/** A party's own copy of what it solves in one attempt. */
export interface PartyInput {
  membership: Membership;
  basis: Basis;
}

export async function loadPartyInput({ runId, inputKey }: RunRecord): Promise<PartyInput> {
  if (inputKey === undefined) throw new Error(`The run ${runId} has no input yet`);
  return decode(await bucket.get(inputKey)) as PartyInput;
}
