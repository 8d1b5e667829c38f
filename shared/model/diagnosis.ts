import { NoScheduleError } from '../errors.ts';
import { easingMwh, holdableReserveMw, withAttainableLevels, withAttainableStatus } from '../grid/attainable.ts';
import type { Case, ThermalUnit } from '../grid/case.ts';
import { initialPowerConflict } from '../grid/initial-power.ts';
import { maxMw, minMw, ON, openStatuses } from './unit-rules.ts';

/** Names the unit or step that makes a case infeasible, where that shows without solving. */
export function rejectInfeasible(grid: Case): void {
  const reject = (message: string) => {
    throw new NoScheduleError(message, 'infeasible');
  };
  for (const unit of grid.thermal) {
    const step = firstImpossibleStep(unit);
    if (step < 0) continue;
    const conflict = initialPowerConflict(unit);
    if (conflict) reject(conflict);
    reject(
      `Unit ${JSON.stringify(unit.name)} can be neither on nor off in step ${step + 1}: its must-run flag, fixed status, ` +
        'minimum times, ramps and initial state conflict.',
    );
  }
  for (const unit of grid.storage) {
    const shortMwh = easingMwh(unit, withAttainableLevels(unit, grid.stepMinutes));
    if (shortMwh > 1e-6)
      reject(
        `Storage unit ${JSON.stringify(unit.name)} misses its level limits by ${shortMwh.toFixed(3)} MWh at best.`,
      );
  }
  grid.reserves.forEach(({ name, amountMw, shortfallPenalty }, reserve) => {
    const lackingMw = amountMw.map((mw, t) => (shortfallPenalty[t] < Infinity ? 0 : mw));
    for (const unit of grid.thermal) {
      if (lackingMw.every((mw) => mw <= 0)) return;
      if (!unit.reserves.includes(reserve)) continue;
      for (const [t, mw] of holdableReserveMw(unit).entries()) lackingMw[t] -= mw;
    }
    const t = lackingMw.findIndex((mw) => mw > 1e-6);
    if (t < 0) return;
    const mostMw = (amountMw[t] - lackingMw[t]).toFixed(3);
    reject(
      `Reserve ${JSON.stringify(name)} needs ${amountMw[t]} MW in step ${t + 1}, and its units can hold at most ${mostMw} MW.`,
    );
  });
}

function firstImpossibleStep(unit: ThermalUnit): number {
  const open = openStatuses(unit);
  if (open.includes(0)) return open.indexOf(0);
  const { initialMw, rampUpMw, rampDownMw } = unit;
  const outOfReach = initialMw + rampUpMw < minMw(unit, 0) - 1e-6 || initialMw - rampDownMw > maxMw(unit, 0) + 1e-6;
  if (unit.initialSteps > 0 && outOfReach && open[0] === ON) return 0;
  const eased = withAttainableStatus(unit);
  return unit.mustRun.findIndex((must, t) => must !== eased.mustRun[t] || unit.fixedStatus[t] !== eased.fixedStatus[t]);
}
