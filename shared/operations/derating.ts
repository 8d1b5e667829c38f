import { quote } from '../formats/messages.ts';
import { easeUnits } from '../grid/amend.ts';
import type { Case, CostCurve, Series, StorageDirection, ThermalUnit } from '../grid/case.ts';
import type { StepOutage } from '../grid/solution.ts';

export type StepDerating = StepOutage & { limitMw: number };

/** The curve up to `limitMw`, unless that is outside its range. */
export function cappedCurve(curve: CostCurve, limitMw: number): CostCurve {
  const { mw, cost } = curve;
  const cut = mw.findIndex((point) => point > limitMw);
  if (cut <= 0) return curve;
  if (mw[cut - 1] === limitMw) return { mw: mw.slice(0, cut), cost: cost.slice(0, cut) };
  const slope = (cost[cut] - cost[cut - 1]) / (mw[cut] - mw[cut - 1]);
  return {
    mw: [...mw.slice(0, cut), limitMw],
    cost: [...cost.slice(0, cut), cost[cut - 1] + slope * (limitMw - mw[cut - 1])],
  };
}

/** Whether a thermal unit held to `limitMw` cannot run at all. */
export const isBelowMinimum = (curve: CostCurve, limitMw: number): boolean => limitMw <= 0 || limitMw < curve.mw[0];

/**
 * Writes deratings into the limits of a window that starts from its true state. A thermal unit that is held below its
 * minimum is out: those steps come back as outages.
 */
export function derate(window: Case, deratings: readonly StepDerating[]): { window: Case; outages: StepOutage[] } {
  if (deratings.length === 0) return { window, outages: [] };
  const [units, lines] = [limitsOf(deratings, 'generator', window.steps), limitsOf(deratings, 'line', window.steps)];
  const each = <T extends { name: string }>(
    elements: T[],
    limits: Map<string, number[]>,
    limited: (element: T, limitMw: Series) => T,
  ) =>
    elements.map((element) => (limits.has(element.name) ? limited(element, limits.get(element.name) ?? []) : element));

  const thermal = each(window.thermal, units, deratedThermal);
  const hurried = thermal.filter((unit, at) => unit.initialMw !== window.thermal[at].initialMw);
  const derated: Case = {
    ...window,
    thermal,
    profiled: each(window.profiled, units, (unit, limitMw) => ({
      ...unit,
      minMw: lowered(unit.minMw, limitMw),
      maxMw: lowered(unit.maxMw, limitMw),
    })),
    storage: each(window.storage, units, (unit, limitMw) => ({
      ...unit,
      charge: deratedDirection(unit.charge, limitMw),
      discharge: deratedDirection(unit.discharge, limitMw),
    })),
    lines: each(window.lines, lines, (line, limitMw) => ({
      ...line,
      normalLimitMw: lowered(line.normalLimitMw, limitMw),
      emergencyLimitMw: lowered(line.emergencyLimitMw, limitMw),
    })),
    dcLines: each(window.dcLines, lines, (line, limitMw) => {
      const within = (mw: number, step: number) => Math.min(Math.max(mw, -limitMw[step]), limitMw[step]);
      return { ...line, minMw: line.minMw.map(within), maxMw: line.maxMw.map(within) };
    }),
    warnings: [
      ...window.warnings,
      ...hurried.map(({ name }) => `Unit ${quote(name)} must come down to its derating faster than its ramp allows.`),
    ],
  };
  const outages = window.thermal.flatMap((unit) => stoppedSteps(unit, units.get(unit.name) ?? []));
  return { window: easeUnits(derated, (name) => units.has(name)), outages };
}

/** By name, then step. Of two limits the lower holds. */
function limitsOf(deratings: readonly StepDerating[], kind: StepOutage['kind'], steps: number): Map<string, number[]> {
  const limits = new Map<string, number[]>();
  for (const { name, fromStep, untilStep, limitMw } of deratings.filter((derating) => derating.kind === kind)) {
    const own = limits.get(name) ?? new Array<number>(steps).fill(Infinity);
    for (let step = fromStep; step < untilStep; step++) own[step] = Math.min(own[step], limitMw);
    limits.set(name, own);
  }
  return limits;
}

const lowered = (series: Series, limitMw: Series): Series => series.map((mw, step) => Math.min(mw, limitMw[step]));

function deratedDirection(way: StorageDirection, limitMw: Series): StorageDirection {
  const usableMw = limitMw.map((mw, step) => (mw < way.minMw[step] ? 0 : mw));
  return { ...way, minMw: lowered(way.minMw, usableMw), maxMw: lowered(way.maxMw, usableMw) };
}

/** A derating does not wait for the ramp, so the unit is taken to start no higher than it can come down from. */
function deratedThermal(unit: ThermalUnit, limitMw: Series): ThermalUnit {
  const runs = (step: number) => !isBelowMinimum(unit.curve[step], limitMw[step]);
  const curve = unit.curve.map((own, step) => (runs(step) ? cappedCurve(own, limitMw[step]) : own));
  let { initialMw } = unit;
  for (let step = 0; step < curve.length && runs(step); step++) {
    initialMw = Math.min(initialMw, limitMw[step] + (step + 1) * unit.rampDownMw);
  }
  return { ...unit, curve, initialMw };
}

function stoppedSteps({ name, curve }: ThermalUnit, limitMw: Series): StepOutage[] {
  const spells: StepOutage[] = [];
  for (const [step, mw] of limitMw.entries()) {
    if (!isBelowMinimum(curve[step], mw)) continue;
    const last = spells.at(-1);
    if (last?.untilStep === step) last.untilStep++;
    else spells.push({ kind: 'generator', name, fromStep: step, untilStep: step + 1 });
  }
  return spells;
}
