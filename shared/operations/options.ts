import { numberWhere, optional } from '../formats/values.ts';
import type { Settings } from '../grid/solution.ts';

export const DEFAULT_HORIZON_HOURS = 24;
export const MOST_HORIZON_HOURS = 168;

export interface PlanOptions {
  settings: Settings;
  horizonHours: number;
}

export const readHorizon = optional(
  numberWhere(
    `a whole number of hours from 1 to ${MOST_HORIZON_HOURS}`,
    (hours) => Number.isInteger(hours) && hours >= 1 && hours <= MOST_HORIZON_HOURS,
  ),
  DEFAULT_HORIZON_HOURS,
);
