import { max, mean } from 'd3-array';
import type { Subject } from './subject.ts';

/** The power that one region sends another over all their tie lines, AC and DC. `from` is the net exporter. */
export interface Interchange {
  from: number;
  to: number;
  ties: number;
  meanMw: number;
  /** The largest net flow in that direction in any step. */
  peakMw: number;
}

/** Largest first. */
export function interchanges({ grid, schedule, verdict, regionOf }: Subject): Interchange[] {
  const pairs = new Map<string, { low: number; high: number; ties: number; netMw: number[] }>();
  const links = [
    ...grid.lines.map(({ from, to }, line) => ({ from, to, flowMw: verdict.flowMw[line] })),
    ...grid.dcLines.flatMap(({ from, to, virtual }, line) =>
      virtual ? [] : [{ from, to, flowMw: schedule.dcFlowMw[line] }],
    ),
  ];
  for (const { from, to, flowMw } of links) {
    const [source, target] = [regionOf[from], regionOf[to]];
    if (source === target) continue;
    const [low, high] = [Math.min(source, target), Math.max(source, target)];
    const pair = pairs.get(`${low} ${high}`) ?? { low, high, ties: 0, netMw: new Array(grid.steps).fill(0) };
    pair.ties++;
    for (const [step, mw] of flowMw.entries()) pair.netMw[step] += source === low ? mw : -mw;
    pairs.set(`${low} ${high}`, pair);
  }
  return [...pairs.values()]
    .map(({ low, high, ties, netMw }) => {
      const meanMw = mean(netMw) ?? 0;
      const [from, to, sign] = meanMw < 0 ? [high, low, -1] : [low, high, 1];
      return { from, to, ties, meanMw: sign * meanMw, peakMw: max(netMw, (mw) => sign * mw) ?? 0 };
    })
    .sort((a, b) => b.meanMw - a.meanMw);
}
