import { cancel } from '../../shared/coordinator/open.ts';
import { readProgress } from '../../shared/coordinator/outcome.ts';
import { readSeams } from '../../shared/parties/seams-book.ts';
import { workIdOf } from '../catalog/runs.ts';
import type { Role } from '../role.ts';
import { checkedSeams, store } from './pool.ts';
import { tellEnded } from './wake-ups.ts';

export const COORDINATOR: Role = {
  name: 'coordinator',
  // A boundary bus is its party's, so no forecast here may name one.
  readCase: async (files) => ({ ...checkedSeams(readSeams(files.case)).grid, buses: [] }),
  progressOf: (run) => readProgress(workIdOf(run), store, run.endedMs),
  async stopRegions(run) {
    await cancel(workIdOf(run), { store });
    if (run.status !== 'running') await tellEnded(run.runId);
  },
};
