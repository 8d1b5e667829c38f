import { type Audit, byStep, downward, priced, upward, weighed } from './audit.ts';

export function checkProfiled({ grid, schedule, examine, inject, holdings }: Audit) {
  const costs = grid.profiled.map((unit, g) => {
    const outputMw = schedule.profiledMw[g];
    const miss = examine('unit', unit, [outputMw]);
    for (const [t, mw] of outputMw.entries()) {
      miss('minimum output', t, unit.minMw[t] - mw + weighed(holdings.profiled[g], t, downward));
      miss('maximum output', t, mw + weighed(holdings.profiled[g], t, upward) - unit.maxMw[t]);
    }
    inject(unit.bus, outputMw, 1);
    return priced(outputMw, unit.cost);
  });
  return { costs: { profiled: byStep(grid, costs) } };
}
