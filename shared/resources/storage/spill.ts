import { withLastLevelsFolded } from './levels.ts';
import type { StorageUnit } from './unit.ts';

/** One store's part of a schedule. */
export type Rates = Record<'chargeMw' | 'dischargeMw' | 'spillMw', number[]>;

/**
 * The spill that the same rates leave no way around. Spill is free, so a solver may as well throw away what the horizon
 * has no use for, though a later run could use it. A cyclic store must come back to its start, and one that holds reserve
 * may need the room, so those are left alone.
 */
export function leastSpillMw(unit: StorageUnit, hours: number, { chargeMw, dischargeMw, spillMw }: Rates): number[] {
  if (unit.cyclic || unit.reserves || spillMw.every((mw) => mw === 0)) return spillMw;
  const { charge, discharge, lossFactor, inflowMw } = unit;
  const storedMwh = chargeMw.map(
    (mw, t) => hours * (mw * charge.efficiency[t] - dischargeMw[t] / discharge.efficiency[t]),
  );
  // The most that it may hold, so that spilling all later inflow still keeps the later limits.
  const highestMwh = [...withLastLevelsFolded(unit).maxLevelMwh];
  for (let t = highestMwh.length - 1; t > 0; t--) {
    if (lossFactor[t] < 1)
      highestMwh[t - 1] = Math.min(highestMwh[t - 1], (highestMwh[t] - storedMwh[t]) / (1 - lossFactor[t]));
  }
  let levelMwh = unit.initialLevelMwh;
  return inflowMw.map((inMw, t) => {
    levelMwh = (1 - lossFactor[t]) * levelMwh + storedMwh[t] + hours * inMw;
    const mw = Math.min(Math.max((levelMwh - highestMwh[t]) / hours, 0), inMw);
    levelMwh -= hours * mw;
    return mw;
  });
}
