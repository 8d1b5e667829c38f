import type { StorageDirection, StorageUnit } from '../grid/case.ts';
import { type Audit, byStep, downward, type Holding, priced, upward, weighed } from './audit.ts';
import { type Miss, outside } from './violation.ts';

/** What a solver's rounding may leave in a sum of rates. */
const NOISE_MWH = 1e-6;

export function checkStorage({ grid, schedule, examine, inject, holdings }: Audit) {
  const checked = grid.storage.map((unit, s) => {
    const inMw = schedule.chargeMw[s];
    const outMw = schedule.dischargeMw[s];
    const spillMw = schedule.spillMw[s];
    const miss = examine('storage unit', unit, [inMw, outMw, spillMw]);
    const holding = holdings.storage[s];
    const gainMwh = unit.inflowMw.map((inflowMw, t) => {
      miss('charge rate', t, rateMiss(unit.charge, t, inMw[t]));
      miss('discharge rate', t, rateMiss(unit.discharge, t, outMw[t]));
      miss('spill range', t, outside(spillMw[t], 0, inflowMw));
      if (!unit.allowSimultaneous[t]) miss('no charging while discharging', t, Math.min(inMw[t], outMw[t]));
      if (holding) {
        miss('room for reserve', t, weighed(holding, t, upward) - (unit.discharge.maxMw[t] - outMw[t] + inMw[t]));
        miss('room for reserve', t, weighed(holding, t, downward) - (unit.charge.maxMw[t] - inMw[t] + outMw[t]));
      }
      const storedMw = inMw[t] * unit.charge.efficiency[t] - outMw[t] / unit.discharge.efficiency[t];
      return (grid.stepMinutes / 60) * (storedMw + inflowMw - spillMw[t]);
    });
    inject(unit.bus, outMw, 1);
    inject(unit.bus, inMw, -1);
    const costs = [priced(inMw, unit.charge.cost), priced(outMw, unit.discharge.cost)];
    return { costs, levelMwh: checkLevels(unit, gainMwh, holding, miss) };
  });
  return {
    costs: {
      storage: byStep(
        grid,
        checked.flatMap(({ costs }) => costs),
      ),
    },
    /** By storage unit, at the end of each step. */
    storageLevelMwh: checked.map(({ levelMwh }) => levelMwh),
  };
}

/** The distance to the nearest allowed rate: 0, or one between the minimum and the maximum. */
function rateMiss({ minMw, maxMw }: StorageDirection, t: number, rateMw: number): number {
  return Math.min(Math.abs(rateMw), outside(rateMw, minMw[t], maxMw[t]));
}

function limitsMwh(unit: StorageUnit, t: number): [low: number, high: number] {
  const lowMwh = unit.minLevelMwh[t];
  const highMwh = unit.maxLevelMwh[t];
  if (t < unit.minLevelMwh.length - 1) return [lowMwh, highMwh];
  return [Math.max(lowMwh, unit.lastMinLevelMwh), Math.min(highMwh, unit.lastMaxLevelMwh)];
}

/** The levels from which it can deliver what it holds, for as long as each reserve asks. */
function deliveringMwh(unit: StorageUnit, t: number, holding: Holding): [low: number, high: number] {
  const heldMwh = (way: typeof upward) => weighed(holding, t, (one) => (way(one) * (one.durationMinutes ?? 60)) / 60);
  return [
    unit.minLevelMwh[t] + heldMwh(upward) / unit.discharge.efficiency[t],
    unit.maxLevelMwh[t] - heldMwh(downward) * unit.charge.efficiency[t],
  ];
}

function checkLevels(unit: StorageUnit, gainMwh: number[], holding: Holding | undefined, miss: Miss): number[] {
  const startMwh = unit.cyclic ? cycleStartMwh(unit, gainMwh, holding) : unit.initialLevelMwh;
  let levelMwh = startMwh;
  const levels = gainMwh.map((gain, t) => {
    levelMwh = (1 - unit.lossFactor[t]) * levelMwh + gain;
    miss('storage level', t, outside(levelMwh, ...limitsMwh(unit, t)));
    if (holding) miss('reserve duration', t, outside(levelMwh, ...deliveringMwh(unit, t, holding)));
    return levelMwh;
  });
  if (unit.cyclic) miss('cyclic level', gainMwh.length - 1, Math.abs(levelMwh - startMwh));
  return levels;
}

/**
 * From a start of L, the level after a step is kept x L + gained. So each limit bounds L, and with losses the return to
 * L fixes it. Of the starts that are left, this is the nearest to the unit's initial level.
 */
function cycleStartMwh(unit: StorageUnit, gainMwh: number[], holding?: Holding): number {
  let kept = 1;
  let gainedMwh = 0;
  let lowMwh = -Infinity;
  let highMwh = Infinity;
  for (const [t, gain] of gainMwh.entries()) {
    kept *= 1 - unit.lossFactor[t];
    gainedMwh = (1 - unit.lossFactor[t]) * gainedMwh + gain;
    if (kept < 1e-9) continue;
    const slackMwh = NOISE_MWH * (1 - kept);
    for (const [leastMwh, mostMwh] of [limitsMwh(unit, t), ...(holding ? [deliveringMwh(unit, t, holding)] : [])]) {
      lowMwh = Math.max(lowMwh, (leastMwh - slackMwh - gainedMwh) / kept);
      highMwh = Math.min(highMwh, (mostMwh + slackMwh - gainedMwh) / kept);
    }
  }
  const clamp = (mwh: number, low: number, high: number) => Math.max(Math.min(mwh, high), low);
  const lost = 1 - kept;
  const closingMwh =
    lost > 0
      ? clamp(unit.initialLevelMwh, (gainedMwh - NOISE_MWH) / lost, (gainedMwh + NOISE_MWH) / lost)
      : unit.initialLevelMwh;
  // Where little of the start is kept, the limits magnify noise, and the return is the surer guide.
  return lost > 0.5 ? closingMwh : clamp(closingMwh, lowMwh, highMwh);
}
