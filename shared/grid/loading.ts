import type { Case, Line } from './case.ts';
import { intactLimitsMw } from './limits.ts';
import type { FlowModel } from './network.ts';
import { OutageScreen } from './outage-screen.ts';

export interface Wires extends Pick<Case, 'steps' | 'lines' | 'contingencies'> {
  /** The lines from `firstLine` on are tested against these contingencies alone, since someone else tests the rest. */
  shared?: { firstLine: number; contingencies: Case['contingencies'] };
}

/** Below this excess, a line is not searched for its very worst contingency. */
const EXACT_ABOVE_MW = -1;
const MOST_NAMED = 5;

/** The lines of one step. */
export interface Loading {
  /** In the intact grid. */
  flowMw: Float64Array;
  /** The largest excess over the normal or any emergency limit: negative when within, `-Infinity` with no limit. */
  excessMw: Float64Array;
  /** The line whose outage gives that excess; -1 for the intact grid. */
  outaged: Int32Array;
}

const screens = new WeakMap<FlowModel, WeakMap<Case['contingencies'], OutageScreen>>();

/** By step. `states` are by step: for a whole grid, its injections. Calls with the same `networks` and contingencies reuse the LODFs. */
export function worstLoadings(
  grid: Wires,
  networks: readonly FlowModel[],
  states: readonly ArrayLike<number>[],
): Loading[] {
  const { lines, contingencies, shared } = grid;
  const loadings = networks.map((network, step) => {
    const flowMw = network.flows(states[step]);
    const excessMw = new Float64Array(flowMw.length);
    for (let line = 0; line < flowMw.length; line++) excessMw[line] = intactExcessMw(lines[line], step, flowMw[line]);
    return { flowMw, excessMw, outaged: new Int32Array(flowMw.length).fill(-1) };
  });
  for (const network of new Set(networks)) {
    const steps = networks.flatMap((other, step) => (other === network ? [step] : []));
    const firstShared = shared?.firstLine ?? lines.length;
    addContingencies(screenOf(lines, contingencies, network), lines, [0, firstShared], steps, loadings);
    if (shared)
      addContingencies(
        screenOf(lines, shared.contingencies, network),
        lines,
        [firstShared, lines.length],
        steps,
        loadings,
      );
  }
  return loadings;
}

function intactExcessMw(line: Line, step: number, flowMw: number): number {
  if (!line.angleRangeRad) return Math.abs(flowMw) - line.normalLimitMw[step];
  const [lowMw, highMw] = intactLimitsMw(line, step);
  return Math.max(lowMw - flowMw, flowMw - highMw);
}

function addContingencies(
  screen: OutageScreen,
  lines: readonly Line[],
  [first, end]: [number, number],
  steps: readonly number[],
  loadings: Loading[],
): void {
  if (screen.contingent.length === 0) return;
  const flows = steps.map((step) => screen.screened(loadings[step].flowMw));
  for (let line = first; line < end; line++) {
    const { emergencyLimitMw } = lines[line];
    const inService = screen.network.inService(line);
    for (let at = 0; inService && at < steps.length; at++) {
      const limitMw = emergencyLimitMw[steps[at]];
      if (limitMw === Infinity) continue;
      const loading = loadings[steps[at]];
      const floorMw = limitMw + Math.max(EXACT_ABOVE_MW, loading.excessMw[line]);
      const { worstMw, outaged } = screen.worst(line, flows[at], floorMw);
      // A tie goes to the intact grid, whose limit is the simpler one to enforce.
      if (worstMw - limitMw <= loading.excessMw[line] + 1e-9) continue;
      loading.excessMw[line] = worstMw - limitMw;
      loading.outaged[line] = outaged;
    }
  }
}

function screenOf(lines: readonly Line[], contingencies: Case['contingencies'], network: FlowModel): OutageScreen {
  const known = screens.get(network) ?? new WeakMap<Case['contingencies'], OutageScreen>();
  const isTested = (line: number) => network.inService(line) && !network.splits(line);
  const screen =
    known.get(contingencies) ??
    new OutageScreen(network, lines, [...new Set(contingencies.map(({ line }) => line))].filter(isTested));
  screens.set(network, known.set(contingencies, screen));
  return screen;
}

/** The warning, if any, for the contingencies that `worstLoadings` skips in some step. */
export function skippedContingencies(grid: Pick<Case, 'contingencies'>, networks: readonly FlowModel[]): string[] {
  const distinct = [...new Set(networks)];
  const skipped = grid.contingencies.filter(({ line }) => distinct.some((network) => network.splits(line)));
  if (skipped.length === 0) return [];
  const names = skipped.slice(0, MOST_NAMED).map(({ name }) => JSON.stringify(name));
  const more = skipped.length > MOST_NAMED ? ` and ${skipped.length - MOST_NAMED} more` : '';
  const subject = skipped.length === 1 ? 'contingency is skipped where it' : 'contingencies are skipped where they';
  return [`${skipped.length} ${subject} would split the grid: ${names.join(', ')}${more}.`];
}
