import type { InputFile } from '../shared/formats/input-file.ts';
import type { Case } from '../shared/grid/case.ts';
import type { Progress } from '../shared/grid/solution.ts';
import type { GridRecord } from './catalog/grids.ts';
import type { RunRecord } from './catalog/runs.ts';

/** The files that a grid is read from. A party's case comes with the seams that it was checked against. */
export type CaseFiles = { case: InputFile; profile?: InputFile; units?: InputFile; seams?: InputFile };

export type NewReplan = Pick<RunRecord, 'runId' | 'kind' | 'keyId'>;

/** Where a deployment of whole grids, a pool's coordinator and a party differ. Each entry point passes its own on. */
export interface Role {
  /** Only in a pool. */
  name?: 'coordinator' | 'party';
  /** Adds to an upload what is stored beside it. */
  completeUpload?(files: CaseFiles): Promise<CaseFiles>;
  /** The elements that outages and forecasts may name. */
  readCase(files: CaseFiles): Promise<Case>;
  /** Sees to the re-plan that the grid's record has just named, and gives the id under which it runs. */
  startReplan?(record: GridRecord, run: NewReplan): Promise<string>;
  /** Undefined until the run is prepared, and once its working items have expired. */
  progressOf(run: RunRecord): Promise<Progress | undefined>;
  stopRegions(run: RunRecord): Promise<void>;
}
