import { startHourlyRuns, type Tick } from '../runs/hourly.ts';
import { WHOLE_GRID } from '../whole-grid.ts';

export const handler = (event: Tick) => startHourlyRuns(WHOLE_GRID, event);
