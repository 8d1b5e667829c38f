import { quote } from '../../formats/messages.ts';
import { figure } from '../common.ts';
import type { StorageUnit } from './unit.ts';

const TOLERANCE_MWH = 1e-6;

/** The same unit, with the limits on its last level written into the last step of its ordinary limits. */
export function withLastLevelsFolded(unit: StorageUnit): StorageUnit {
  return {
    ...unit,
    minLevelMwh: unit.minLevelMwh.with(-1, Math.max(unit.minLevelMwh.at(-1) ?? 0, unit.lastMinLevelMwh)),
    maxLevelMwh: unit.maxLevelMwh.with(-1, Math.min(unit.maxLevelMwh.at(-1) ?? 0, unit.lastMaxLevelMwh)),
    lastMinLevelMwh: 0,
    lastMaxLevelMwh: Infinity,
  };
}

/** How far a step can raise and lower the level, losses aside. */
export function levelSwingMwh({ charge, discharge, inflowMw }: StorageUnit, step: number, stepMinutes: number) {
  const hours = stepMinutes / 60;
  return {
    upMwh: hours * (charge.maxMw[step] * charge.efficiency[step] + inflowMw[step]),
    downMwh: (hours * discharge.maxMw[step]) / discharge.efficiency[step],
  };
}

/** Eases the level limits, from `fromStep` on, to what the unit can reach. Returns the same object if it can. */
export function withAttainableLevels(unit: StorageUnit, stepMinutes: number, fromStep = 0): StorageUnit {
  const folded = withLastLevelsFolded(unit);
  const minLevelMwh = [...folded.minLevelMwh];
  const maxLevelMwh = [...folded.maxLevelMwh];
  const start = (limits: number[]) => (unit.cyclic ? limits[limits.length - 1] : unit.initialLevelMwh);
  let lowMwh = start(minLevelMwh);
  let highMwh = start(maxLevelMwh);
  let eased = false;
  unit.lossFactor.forEach((loss, step) => {
    const { upMwh, downMwh } = levelSwingMwh(unit, step, stepMinutes);
    lowMwh = (1 - loss) * lowMwh - downMwh;
    highMwh = (1 - loss) * highMwh + upMwh;
    if (step >= fromStep) {
      eased ||= minLevelMwh[step] > highMwh || maxLevelMwh[step] < lowMwh;
      minLevelMwh[step] = Math.min(minLevelMwh[step], highMwh);
      maxLevelMwh[step] = Math.max(maxLevelMwh[step], lowMwh);
    }
    lowMwh = Math.max(lowMwh, minLevelMwh[step]);
    highMwh = Math.min(highMwh, maxLevelMwh[step]);
  });
  return eased ? { ...folded, minLevelMwh, maxLevelMwh } : unit;
}

/** The most by which `eased` widens a level limit of `unit`. */
export function easingMwh(unit: StorageUnit, eased: StorageUnit): number {
  const [before, after] = [unit, eased].map(withLastLevelsFolded);
  const widened = (step: number) =>
    Math.max(
      before.minLevelMwh[step] - after.minLevelMwh[step],
      after.maxLevelMwh[step] - before.maxLevelMwh[step] || 0,
    );
  return before.minLevelMwh.reduce((most, _, step) => Math.max(most, widened(step)), 0);
}

/** The first level limit that the unit cannot meet, with the figures. */
export function levelConflict(unit: StorageUnit, stepMinutes: number): string | undefined {
  const { minLevelMwh, maxLevelMwh } = withLastLevelsFolded(unit);
  const reached = withAttainableLevels(unit, stepMinutes);
  const origin = unit.cyclic ? 'any level that it may end at' : `its initial ${figure(unit.initialLevelMwh, 'MWh')}`;
  for (const [step, lowMwh] of minLevelMwh.entries()) {
    const highMwh = maxLevelMwh[step];
    const must = (bound: string, mwh: number) =>
      `Storage unit ${quote(unit.name)} must hold at ${bound} ${figure(mwh, 'MWh')} after step ${step + 1}`;
    if (lowMwh > highMwh + TOLERANCE_MWH) return `${must('least', lowMwh)}, and at most ${figure(highMwh, 'MWh')}.`;
    if (reached === unit) continue;
    if (reached.minLevelMwh[step] < lowMwh - TOLERANCE_MWH) {
      return `${must('least', lowMwh)}, but from ${origin} it can reach only ${figure(reached.minLevelMwh[step], 'MWh')}.`;
    }
    if (reached.maxLevelMwh[step] > highMwh + TOLERANCE_MWH) {
      return `${must('most', highMwh)}, but from ${origin} it cannot fall below ${figure(reached.maxLevelMwh[step], 'MWh')}.`;
    }
  }
  return undefined;
}
