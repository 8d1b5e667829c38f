import { quote } from '../formats/messages.ts';
import type { Case, EnergyLimit } from '../grid/case.ts';
import { type Audit, byStep, sum } from './audit.ts';
import { rounded, TOLERANCE_MW } from './violation.ts';

/** By step. */
interface Use {
  used: number[];
  /** In its period, up to the step's end. */
  usedSoFar: number[];
  /** In a period's last step: the use above its maximum, or minus the lack below its minimum. */
  missed: number[];
}

export function checkEnergyLimits({ grid, schedule, examine }: Audit) {
  const placesIn = (units: Case['thermal' | 'profiled']) =>
    new Map(grid.energyLimits.length > 0 ? units.flatMap(({ name, virtual }, g) => (virtual ? [] : [[name, g]])) : []);
  const [thermal, profiled] = [placesIn(grid.thermal), placesIn(grid.profiled)];
  const energyLimits = grid.energyLimits.map((limit) => {
    const rates = limit.units.map(({ name, perMwh, perHourOn }) => {
      const g = thermal.get(name);
      if (g === undefined) return schedule.profiledMw[profiled.get(name) ?? -1].map((mw) => perMwh * mw);
      return schedule.thermalMw[g].map((mw, t) => perMwh * mw + perHourOn * schedule.on[g][t]);
    });
    const use = byPeriod(
      limit,
      byStep(grid, rates).map((rate) => (rate * grid.stepMinutes) / 60),
    );
    const miss = examine('energy limit', limit, []);
    if (limit.penalty === Infinity)
      for (const [t, amount] of use.missed.entries()) miss('energy limit', t, Math.abs(amount));
    return use;
  });
  const charges = grid.energyLimits.flatMap(({ penalty }, at) =>
    penalty === Infinity ? [] : [energyLimits[at].missed.map((amount) => penalty * Math.abs(amount))],
  );
  return { costs: { energyLimits: byStep(grid, charges) }, energyLimits };
}

function byPeriod(limit: EnergyLimit, used: number[]): Use {
  const use: Use = { used, usedSoFar: [], missed: used.map(() => 0) };
  let [first, before, total] = [0, limit.used, 0];
  for (const [t, amount] of used.entries()) {
    total += amount;
    use.usedSoFar.push(before + total);
    const stepsToCome = limit.periodSteps - 1 - ((limit.elapsedSteps + t) % limit.periodSteps);
    if (stepsToCome > 0 && t < used.length - 1) continue;
    const steps = t + 1 - first;
    const [least, most] = [limit.minimum, limit.maximum].map((edge) => sum(edge.slice(first, t + 1)) / steps - before);
    const share = steps / (steps + stepsToCome);
    const isOpen = limit.goesOn && stepsToCome > 0;
    use.missed[t] = isOpen ? 0 : Math.max(total - share * most, 0) - Math.max(share * least - total, 0);
    if (isOpen && limit.penalty === Infinity) use.missed[t] = Math.max(total - most, 0);
    [first, before, total] = [t + 1, 0, 0];
  }
  return use;
}

/** Of each soft limit that is missed. */
export function limitWarnings({ energyLimits }: Case, uses: readonly Use[]): string[] {
  return energyLimits.flatMap(({ name, penalty }, at) => {
    const { missed } = uses[at];
    const worst = missed.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
    if (penalty === Infinity || Math.abs(worst) <= TOLERANCE_MW) return [];
    const edge = worst > 0 ? 'above its maximum' : 'below its minimum';
    return [
      `Energy limit ${quote(name)} is missed: the use is ${rounded(Math.abs(worst))} ${edge}, in the period that ends with step ${missed.indexOf(worst) + 1}.`,
    ];
  });
}
