import { listNames } from '../formats/messages.ts';
import type { Case } from '../grid/case.ts';
import type { Schedule } from '../grid/schedule.ts';
import { type Audit, byStep, priced } from './audit.ts';
import { outside, TOLERANCE_MW } from './violation.ts';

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
  return { costs: { dcLines: byStep(grid, costs) } };
}

const GAINS = [
  {
    sign: -1,
    cause: 'a flow in reverse is multiplied by the efficiency too',
    cure: 'For losses both ways, use two one-way lines, each with a minimum flow of 0.',
  },
  { sign: 1, cause: 'the efficiency is above 1', cure: 'Check that this is meant.' },
];

/** The rules let more come out of a DC line than goes in, which no real one does. */
export function gainWarnings({ dcLines }: Case, { dcFlowMw }: Schedule): string[] {
  return GAINS.flatMap(({ sign, cause, cure }) => {
    const gaining = dcLines
      .map(({ name, efficiency }, line) => ({
        name,
        mostMw: dcFlowMw[line].reduce((most, mw) => (sign * mw > 0 ? Math.max(most, (efficiency - 1) * mw) : most), 0),
      }))
      .filter(({ mostMw }) => mostMw > TOLERANCE_MW)
      .sort((a, b) => b.mostMw - a.mostMw);
    if (gaining.length === 0) return [];
    const lines = `DC line${gaining.length > 1 ? 's' : ''} ${listNames(gaining.map(({ name }) => name))}`;
    return [
      `Power is gained on ${lines}, by up to ${Number(gaining[0].mostMw.toFixed(3))} MW, since ${cause}. ${cure}`,
    ];
  });
}
