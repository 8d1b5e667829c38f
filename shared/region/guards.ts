import { priceScaleAt } from '../admm/system.ts';
import { TUNING } from '../admm/tuning.ts';
import { addScaled } from '../admm/vectors.ts';
import { intactLimitsMw } from '../grid/limits.ts';
import { NO_KEY } from '../model/program.ts';
import type { RegionProgram } from '../model/region-program.ts';
import type { Epoch } from '../protocol/epoch.ts';
import { AliasBook } from './alias-book.ts';
import type { Context } from './context.ts';
import type { EmbeddedNetwork } from './embedded-network.ts';
import { coarseCapacityMw } from './opening.ts';
import { statesOf } from './screening.ts';
import type { RegionState } from './state.ts';

type StrongLine = { line: number; factor: number };

const strongLines = new WeakMap<EmbeddedNetwork, StrongLine[][]>();

/**
 * Charges each bus for moving so far that it overloads a line that has no constraint. Screening catches such a line only
 * afterwards, which is too late for a commitment.
 */
export function addGuards(
  { program, points }: RegionProgram,
  context: Context,
  state: RegionState,
  epoch: Epoch,
  anglesRad: Float64Array,
): void {
  const { territory, networks, system } = context;
  const { lines } = territory.visible;
  const book = new AliasBook(territory, state.aliases);
  const watched = new Set<number>();
  for (const { subject, step } of epoch.constraints) {
    if (subject.kind !== 'flow') continue;
    const isIntactTie = subject.element.kind === 'tie' && subject.ties.length === 1 && subject.flows.length === 0;
    const { line, outaged } = isIntactTie
      ? { line: territory.party.grid.lines.length + subject.element.index, outaged: -1 }
      : (book.stateOf(subject) ?? {});
    if (line !== undefined && outaged === -1) watched.add(step * lines.length + line);
  }
  const { pointMw } = state.iterate;
  const excess = (t: number) => program.variable(NO_KEY, TUNING.guardCost * priceScaleAt(system, t), 0, Infinity);
  statesOf(context, pointMw, anglesRad).forEach((now, t) => {
    const flowMw = networks[t].flows(now);
    strongLinesOf(context, networks[t]).forEach((strong, bus) => {
      const at = t * territory.terminals.pointCount + bus;
      let fallMw = Infinity;
      let riseMw = Infinity;
      for (const { line, factor } of strong) {
        if (watched.has(t * lines.length + line)) continue;
        const [lowMw, highMw] = intactLimitsMw(lines[line], t);
        const roomMw = [Math.max(flowMw[line] - lowMw, 0), Math.max(highMw - flowMw[line], 0)];
        fallMw = Math.min(fallMw, roomMw[factor > 0 ? 0 : 1] / Math.abs(factor));
        riseMw = Math.min(riseMw, roomMw[factor > 0 ? 1 : 0] / Math.abs(factor));
      }
      const lowMw = pointMw[at] - fallMw;
      const highMw = pointMw[at] + riseMw;
      const [leastMw, mostMw] = program.range(points[at]);
      if (leastMw < lowMw || mostMw > highMw)
        program.row(NO_KEY, [...points[at], excess(t), 1, excess(t), -1], lowMw, highMw);
    });
  });
}

/** By bus that can move: the lines that carry much of a MW sent from there to all of its island's boundary buses alike. */
function strongLinesOf({ territory }: Context, network: EmbeddedNetwork): StrongLine[][] {
  const known = strongLines.get(network);
  if (known) return known;
  const { own, layout, region } = territory;
  const { seam, interior } = network;
  const buses = own.buses.length;
  const first = layout.firstBus[region];
  const sizes = new Float64Array(seam.islandCount);
  for (const island of seam.islandOf) sizes[island]++;
  const shiftedMw = network.flows(new Float64Array(buses + seam.islandOf.length));
  const strong = coarseCapacityMw(territory).map((capacityMw, bus) => {
    const at = interior.reach.findIndex((reach) => reach[bus] !== 0);
    if (capacityMw === 0 || at < 0) return [];
    const island = seam.islandOf[first + at];
    const power = Float64Array.from(seam.islandOf, (other) => (other === island ? -1 / sizes[island] : 0));
    addScaled(
      power,
      Float64Array.from(interior.reach, (reach) => reach[bus]),
      1,
      first,
    );
    const state = new Float64Array(buses + power.length);
    state[bus] = 1;
    state.set(seam.response(power), buses);
    const lines: StrongLine[] = [];
    network.flows(state).forEach((mw, line) => {
      if (Math.abs(mw - shiftedMw[line]) >= TUNING.guardFactor) lines.push({ line, factor: mw - shiftedMw[line] });
    });
    return lines;
  });
  strongLines.set(network, strong);
  return strong;
}
