import { ports } from '#platform/ports.ts';
import { cancel } from '../shared/coordinator/open.ts';
import { readProgress } from '../shared/coordinator/outcome.ts';
import { readCase } from '../shared/formats/read-case.ts';
import { workIdOf } from './catalog/runs.ts';
import type { Role } from './role.ts';

/** A deployment that holds whole grids, and runs all their regions itself. */
export const WHOLE_GRID: Role = {
  readCase: ({ case: file, profile, units }) => readCase(file, { profile, units }),
  progressOf: (run) => readProgress(workIdOf(run), ports.store, run.endedMs),
  stopRegions: (run) => cancel(workIdOf(run), ports),
};
