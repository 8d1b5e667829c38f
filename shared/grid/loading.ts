import type { Case, Line } from './case.ts';
import { intactLimitsMw } from './limits.ts';
import type { FlowModel } from './network.ts';
import { OutageScreen } from './outage-screen.ts';

type Wires = Pick<Case, 'steps' | 'lines' | 'contingencies'>;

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

const screens = new WeakMap<FlowModel, OutageScreen>();

/** By step. `states` are by step: for a whole grid, its injections. Calls with the same `networks` reuse the LODFs. */
export function worstLoadings(
  grid: Wires,
  networks: readonly FlowModel[],
  states: readonly ArrayLike<number>[],
): Loading[] {
  const loadings = networks.map((network, step) => {
    const flowMw = network.flows(states[step]);
    const excessMw = flowMw.map((mw, line) => intactExcessMw(grid.lines[line], step, mw));
    return { flowMw, excessMw, outaged: new Int32Array(flowMw.length).fill(-1) };
  });
  for (const network of new Set(networks)) {
    const steps = networks.flatMap((other, step) => (other === network ? [step] : []));
    addContingencies(grid, network, steps, loadings);
  }
  return loadings;
}

function intactExcessMw(line: Line, step: number, flowMw: number): number {
  if (!line.angleRangeRad) return Math.abs(flowMw) - line.normalLimitMw[step];
  const [lowMw, highMw] = intactLimitsMw(line, step);
  return Math.max(lowMw - flowMw, flowMw - highMw);
}

function addContingencies(grid: Wires, network: FlowModel, steps: readonly number[], loadings: Loading[]): void {
  const screen = screenOf(grid, network);
  if (screen.contingent.length === 0) return;
  const flows = steps.map((step) => screen.screened(loadings[step].flowMw));
  grid.lines.forEach(({ emergencyLimitMw }, line) => {
    if (!network.inService(line)) return;
    steps.forEach((step, at) => {
      const limitMw = emergencyLimitMw[step];
      if (limitMw === Infinity) return;
      const loading = loadings[step];
      const floorMw = limitMw + Math.max(EXACT_ABOVE_MW, loading.excessMw[line]);
      const { worstMw, outaged } = screen.worst(line, flows[at], floorMw);
      // A tie goes to the intact grid, whose limit is the simpler one to enforce.
      if (worstMw - limitMw <= loading.excessMw[line] + 1e-9) return;
      loading.excessMw[line] = worstMw - limitMw;
      loading.outaged[line] = outaged;
    });
  });
}

function screenOf(grid: Wires, network: FlowModel): OutageScreen {
  const listed = new Set(grid.contingencies.map(({ line }) => line));
  const contingent = [...listed].filter((line) => network.inService(line) && !network.splits(line));
  const known = screens.get(network);
  if (known?.contingent.length === contingent.length && contingent.every((line, at) => line === known.contingent[at]))
    return known;
  const screen = new OutageScreen(network, grid.lines, contingent);
  screens.set(network, screen);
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
