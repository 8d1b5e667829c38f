import { storedFile } from '../../../functions/catalog/grid-files.ts';
import { getGrid } from '../../../functions/catalog/grids.ts';
import { runObject } from '../../../functions/catalog/runs.ts';
import { decode } from '../../../functions/codec.ts';
import { PARTY } from '../../../functions/party/coordinator.ts';
import type { CaseFiles } from '../../../functions/role.ts';
import { loadInput } from '../../../functions/runs/input.ts';
import { bucket } from '../../../functions/server/ports.ts';
import { readPartyFile } from '../../../shared/parties/party-file.ts';
import type { PartyOutput } from '../../../shared/parties/party-output.ts';
import { readPartyFiles } from '../../../shared/parties/party-result.ts';
import { readSeams } from '../../../shared/parties/seams-book.ts';
import { partyIn } from '../../../shared/pool/member.ts';
import { POOL_GRID } from '../../../shared/pool/seats.ts';
import { type KeptHour, keptHourOf, type OwnSettlement, studyResult } from '../../../shared/pool/study.ts';
import { keptRuns } from '../kept-runs.ts';

/** The result of a study, from the plans in the party's state folder. */
export async function keptHoursOf(
  { case: file, ...extras }: CaseFiles,
  runId: string,
  hours: number,
): Promise<PartyOutput> {
  const record = await getGrid(POOL_GRID);
  const kept: KeptHour[] = [];
  for (const run of await keptRuns(hours)) {
    const [{ caseText = '' }, bytes, settled] = await Promise.all([
      loadInput(run),
      bucket.get(runObject(run.runId, 'result.json')),
      bucket.get(runObject(run.runId, 'settled')),
    ]);
    const files = await readPartyFiles({ name: 'case', bytes: Buffer.from(caseText) }, { name: 'plan', bytes });
    kept.push(keptHourOf(files, decode(settled) as OwnSettlement));
  }
  const stored = await storedFile(record, 'seams');
  if (!stored) throw new Error("The state folder has no copy of the pool's seams.");
  const seams = readSeams(stored);
  const party = partyIn(seams, PARTY);
  const own = await readPartyFile(file, extras, seams, party);
  return studyResult({ seams, party, own }, kept, { runId, fromMs: record.startMs });
}
