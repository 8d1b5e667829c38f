import type { Case } from '../../grid/case.ts';
import { intactLimitsMw } from '../../grid/limits.ts';
import { worstLoadings } from '../../grid/loading.ts';
import { networksByStep } from '../../grid/network.ts';
import type { Verdict } from '../../verify/check.ts';
import { TOLERANCE_MW } from '../../verify/violation.ts';

/** Contingency flows are screened, and are exact only this near the limit. */
const NEAR_LIMIT_MW = 1;

/** A line in its most loaded step and state. */
export interface Peak {
  name: string;
  /** Its buses, in the direction of the intact grid's flow. */
  ends: string;
  /** The contingency that loads it so, in words; absent for the intact grid. */
  after?: string;
  hour: number;
  flowMw: number;
  limitMw: number;
  /** Flow over limit; 0 for a line with no limit. */
  loading: number;
  overflowMw: number;
}

export interface LineCourse extends Peak {
  /** By step: how far its worst flow is above its limit, and so negative where there is room. */
  excessMw: number[];
}

type State = Omit<Peak, 'name' | 'ends' | 'hour'>;

/** Orders the most overloaded first, then the most loaded, then the largest flow. */
const bySeverity = (a: State, b: State) => b.overflowMw - a.overflowMw || b.loading - a.loading || b.flowMw - a.flowMw;

/** Every line at its peak, the most severe first. */
export function linePeaks(grid: Case, verdict: Verdict): LineCourse[] {
  const stepHours = grid.stepMinutes / 60;
  const networks = networksByStep(grid);
  const injectionMw = networks.map((_, step) =>
    verdict.injectionMw.map((row, bus) => row[step] - (grid.outside?.exportMw[bus][step] ?? 0)),
  );
  const loadings = worstLoadings(grid, networks, injectionMw);
  // A party is told what a contingency elsewhere does to its lines, and not which it is.
  const givenMw = (line: number, step: number) => grid.outside?.overflowMw[line][step] || -Infinity;
  const excessOf = (line: number, step: number) => Math.max(loadings[step].excessMw[line], givenMw(line, step));
  const lossOf = (line: number, step: number) => {
    const { excessMw, outaged } = loadings[step];
    if (givenMw(line, step) > excessMw[line] + TOLERANCE_MW) return 'after a contingency';
    return excessMw[line] > -NEAR_LIMIT_MW && outaged[line] >= 0
      ? `after losing ${grid.lines[outaged[line]].name}`
      : undefined;
  };
  const stateOf = (line: number, step: number): State & { step: number } => {
    const [excessMw, after] = [excessOf(line, step), lossOf(line, step)];
    const [lowMw, highMw] = intactLimitsMw(grid.lines[line], step);
    const intactLimitMw = loadings[step].flowMw[line] < 0 ? -lowMw : highMw;
    const limitMw = after === undefined ? intactLimitMw : grid.lines[line].emergencyLimitMw[step];
    const flowMw = after === undefined ? Math.abs(loadings[step].flowMw[line]) : limitMw + excessMw;
    const [loading, overflowMw] = [flowMw / Math.max(limitMw, TOLERANCE_MW), excessMw > TOLERANCE_MW ? excessMw : 0];
    return { step, after, flowMw, limitMw, loading, overflowMw };
  };
  const worse = <T extends State>(a: T, b: T) => (bySeverity(b, a) < 0 ? b : a);
  const courses = grid.lines.map(({ name, from, to }, line) => {
    const { step, ...peak } = loadings.map((_, step) => stateOf(line, step)).reduce(worse);
    const buses = loadings[step].flowMw[line] < 0 ? [to, from] : [from, to];
    const ends = buses.map((bus) => grid.buses[bus].name).join(' → ');
    return { ...peak, name, ends, hour: step * stepHours, excessMw: loadings.map((_, step) => excessOf(line, step)) };
  });
  return courses.sort(bySeverity);
}
