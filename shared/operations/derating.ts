import { quote } from '../formats/messages.ts';
import { easeUnits } from '../grid/amend.ts';
import type { Case, Series, ThermalUnit } from '../grid/case.ts';
import type { StepOutage } from '../grid/solution.ts';
import { scenarioCases, stacked } from '../grid/stack.ts';
import { lowered } from '../resources/common.ts';
import { mapResources } from '../resources/list.ts';
import { isBelowMinimum } from '../resources/thermal/derating.ts';

export type StepDerating = StepOutage & { limitMw: number };

/**
 * Writes deratings into the limits of a window that starts from its true state. A thermal unit that is held below its
 * minimum is out: those steps come back as outages.
 */
export function derate(window: Case, deratings: readonly StepDerating[]): { window: Case; outages: StepOutage[] } {
  if (deratings.length === 0) return { window, outages: [] };
  if (window.scenarios) {
    const all = scenarioCases(window).map((one) => derate(one, deratings));
    const outages = new Map(all.flatMap((one) => one.outages).map((outage) => [JSON.stringify(outage), outage]));
    return {
      window: stacked(
        all.map((one) => one.window),
        window,
      ),
      outages: [...outages.values()],
    };
  }
  const [units, lines] = [limitsOf(deratings, 'generator', window.steps), limitsOf(deratings, 'line', window.steps)];
  const lists = mapResources(window, ({ outage }, element) => {
    const limitMw = outage && !element.virtual && (outage.kind === 'line' ? lines : units).get(element.name);
    return limitMw ? outage.derate(element, limitMw) : element;
  });
  const hurried = lists.thermal.filter((unit, at) => unit.initialMw !== window.thermal[at].initialMw);
  const derated: Case = {
    ...window,
    ...lists,
    lines: window.lines.map((line) => {
      const limitMw = lines.get(line.name);
      if (!limitMw) return line;
      return {
        ...line,
        normalLimitMw: lowered(line.normalLimitMw, limitMw),
        emergencyLimitMw: lowered(line.emergencyLimitMw, limitMw),
      };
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
