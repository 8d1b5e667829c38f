import { quote } from '../formats/messages.ts';
import type { Case } from '../grid/case.ts';
import type { GridState } from '../grid/state.ts';
import { dataStep } from '../grid/window.ts';
import { isBelowMinimum } from '../resources/thermal/derating.ts';
import { type Outage, untilMsOf } from './outage.ts';
import type { PlanInputs } from './plan-types.ts';
import { HOUR_MS, MINUTE_MS } from './time.ts';

/** Whether the outage keeps a thermal or storage unit from running at all in a step of the case. */
export function stops({ generators, limitMw }: Outage, grid: Case, name: string, step: number): boolean {
  if (!generators.includes(name)) return false;
  const curve = grid.thermal.find((unit) => unit.name === name)?.curve[dataStep(grid, Math.max(0, step))];
  return limitMw === undefined || (curve !== undefined && isBelowMinimum(curve, limitMw));
}

/**
 * Corrects the state at `fromMs` by outages that began before it, and that it knows nothing of. A unit that it has
 * running through such an outage in fact stopped. It is off until both the outage and its minimum downtime are over, and
 * is taken to have come back then, unless a measurement since says how it stands.
 */
export function withLateOutages(
  state: GridState,
  late: readonly Outage[],
  { grid, startMs, forecasts }: Pick<PlanInputs, 'grid' | 'startMs' | 'forecasts'>,
  fromMs: number,
): { state: GridState; warnings: string[] } {
  const stepMs = grid.stepMinutes * MINUTE_MS;
  const measuredSince = (name: string, sinceMs: number) =>
    forecasts.some(({ from, measured }) => {
      const atMs = Date.parse(from);
      return atMs > sinceMs && atMs <= fromMs && measured.some((one) => one.name === name);
    });
  const warnings: string[] = [];
  const corrected = (unit: GridState['generators'][number], outage: Outage) => {
    const { name, statusHours } = unit;
    const firstStep = Math.floor((Date.parse(outage.from) - startMs) / stepMs);
    const stoppedMs = startMs + firstStep * stepMs;
    if (statusHours < 0 || stoppedMs >= fromMs || !stops(outage, grid, name, firstStep)) return unit;
    const endedMs = startMs + Math.ceil((untilMsOf(outage) - startMs) / stepMs) * stepMs;
    if (fromMs - statusHours * HOUR_MS >= endedMs || measuredSince(name, stoppedMs)) return unit;
    const minDownSteps = grid.thermal.find((one) => one.name === name)?.minDownSteps ?? 1;
    const backMs = Math.max(endedMs, stoppedMs + minDownSteps * stepMs);
    const isBack = backMs < fromMs;
    warnings.push(
      `Unit ${quote(name)} stopped at ${outage.from}, as was reported later. It is taken to ${isBack ? 'have come back as soon as it could' : 'be off still'}.`,
    );
    return isBack
      ? { ...unit, statusHours: Math.min(statusHours, (fromMs - backMs) / HOUR_MS) }
      : { name, statusHours: (stoppedMs - fromMs) / HOUR_MS, powerMw: 0 };
  };
  const inOrder = late.toSorted((a, b) => Date.parse(a.from) - Date.parse(b.from));
  const generators = state.generators.map((unit) => inOrder.reduce(corrected, unit));
  return { state: { ...state, generators }, warnings };
}
