import { listNames } from '../formats/messages.ts';
import type { Table } from '../grid/schedule.ts';
import type { Audit } from './audit.ts';
import { outside, rounded } from './violation.ts';

/** A loss that is above its curve by less is not worth a warning. */
const NOTED_MW = 0.01;

export function checkLosses({ grid, schedule, examine, inject }: Audit) {
  for (const [index, loss] of grid.losses.entries()) {
    const lossMw = schedule.lossMw[index];
    const miss = examine('line', loss, [lossMw]);
    for (const [t, mw] of lossMw.entries()) {
      if (loss.tripped?.[t]) miss('outage', t, Math.abs(mw));
      else miss('loss range', t, outside(mw, 0, Math.max(...loss.lossMw)));
    }
    inject(loss.from, lossMw, -0.5);
    inject(loss.to, lossMw, -0.5);
  }
  return { costs: {} };
}

/** Once the flows are known. Returns a warning if power is thrown away. */
export function checkLossCurves({ grid, schedule, examine }: Audit, flowMw: Table): string[] {
  const lineOf = new Map(grid.losses.length > 0 ? grid.lines.map(({ name }, line) => [name, line]) : []);
  const wasting = grid.losses.flatMap((loss, index) => {
    const miss = examine('line', loss, []);
    const wastedMw = (flowMw[lineOf.get(loss.name) ?? -1] ?? []).map((signedMw, t) => {
      const mw = Math.abs(signedMw);
      const chordsMw = loss.flowMw.slice(1).map((toMw, k) => {
        const share = (mw - loss.flowMw[k]) / (toMw - loss.flowMw[k]);
        return loss.lossMw[k] + share * (loss.lossMw[k + 1] - loss.lossMw[k]);
      });
      const aboveMw = schedule.lossMw[index][t] - Math.max(...chordsMw);
      miss('loss curve', t, -aboveMw);
      miss('hard flow limit', t, mw - Math.max(...loss.flowMw));
      return aboveMw;
    });
    const mostMw = Math.max(0, ...wastedMw);
    return mostMw > NOTED_MW ? [{ name: loss.name, mostMw, step: wastedMw.indexOf(mostMw) + 1 }] : [];
  });
  if (wasting.length === 0) return [];
  const [worst] = wasting.sort((a, b) => b.mostMw - a.mostMw);
  const lines = `${wasting.length > 1 ? 'lines' : 'line'} ${listNames(wasting.map(({ name }) => name))}`;
  return [
    `The loss is above its curve on ${lines}, by up to ${rounded(worst.mostMw)} MW, in step ${worst.step}. ` +
      'That is power thrown away, which pays only at a price of zero or less. No real line does it: curtail or spill as much instead.',
  ];
}
