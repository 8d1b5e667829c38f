import { type Audit, priced, sum } from './audit.ts';
import { outside } from './violation.ts';

export function checkDcLines({ grid, schedule, examine, inject }: Audit) {
  const costs = grid.dcLines.map((line, index) => {
    const flowMw = schedule.dcFlowMw[index];
    const miss = examine(line.virtual ? 'virtual transaction' : 'DC line', line, [flowMw]);
    for (const [t, mw] of flowMw.entries()) {
      if (line.tripped?.[t]) miss('outage', t, Math.abs(mw));
      else miss('flow range', t, outside(mw, line.minMw[t], line.maxMw[t]));
    }
    inject(line.from, flowMw, -1);
    inject(line.to, flowMw, line.efficiency);
    return priced(flowMw, line.cost);
  });
  return { costs: { dcLines: sum(costs) } };
}
