import { abandonRun, type FailedStep } from '../runs/abandon.ts';
import { WHOLE_GRID } from '../whole-grid.ts';

export const handler = (step: FailedStep) => abandonRun(WHOLE_GRID, step);
