import type { Line } from '../grid/case.ts';
import { intactLimitsMw } from '../grid/limits.ts';
import type { Party } from '../grid/seams.ts';
import { lossyLinesOf } from '../grid/seams.ts';
import { addForm, type Form, ONE, type Program } from '../model/program.ts';
import type { Extension } from '../model/region.ts';
import type { Terms } from '../protocol/terms.ts';
import { cutsTies, halfTies, QUANTITIES } from './ties.ts';

/** One side of a tie line, cut at its midpoint. */
interface HalfTie {
  line: Omit<Line, 'name' | 'from' | 'to'>;
  bus: number;
  /** Whether the line's source is on this side. */
  source: boolean;
}

interface Wires {
  lines: readonly Line[];
  ties: HalfTie[];
  /** By loss: its place among the lines and then the half ties. */
  lossy: number[];
}

/** $/MW. A hard limit yields here, since the ties' angles are only being agreed; dispatch then enforces it. */
const HARD_PENALTY = 1e5;

/** A region's own network and its halves of the ties. Undefined under shared coupling. */
export function ownNetwork(terms: Terms, region: number, party: Party): Extension | undefined {
  const { grid, boundary } = party;
  if (!cutsTies(terms)) return undefined;
  const { seams } = terms;
  const firstBus = seams.boundary.findIndex(({ party }) => party === region);
  const ties = halfTies(terms)[region].map((tie) => {
    const line = seams.ties[tie];
    const source = seams.boundary[line.from].party === region;
    return { line, source, bus: boundary[(source ? line.from : line.to) - firstBus] };
  });
  const own = grid.lines.length;
  const lossy = lossyLinesOf(party, seams).map((line) =>
    line < own ? line : own + halfTies(terms)[region].indexOf(line - own),
  );
  return {
    pointCount: QUANTITIES.length * ties.length,
    keysPerStep: 2 * grid.buses.length + 3 * grid.lines.length + 4 * ties.length + lossy.length,
    add: (program, ...step) => addWires(program, { lines: grid.lines, ties, lossy }, ...step),
  };
}

/**
 * Adds one step of a region's own network, in angles, with no reference: the ties alone place it.
 * Returns two forms for each tie: its flow from source to target, and its midpoint angle times its susceptance.
 */
function addWires(
  program: Program,
  wires: Wires,
  injections: Form[],
  lossyFlows: Form[],
  t: number,
  firstKey: number,
): Form[] {
  let key = firstKey;
  const free = () => program.variable(key++, 0, -Infinity, Infinity);
  const flows: Form[] = [];
  const limit = (line: HalfTie['line'], flowMw: Form, share: number) => {
    flows.push(flowMw);
    const [lowMw, highMw] = intactLimitsMw(line, t);
    const penalty = share * Math.min(line.overflowPenalty[t], HARD_PENALTY);
    const excess = (offset: number) => program.variable(key + offset, penalty, 0, Infinity);
    if (Number.isFinite(lowMw) || Number.isFinite(highMw)) {
      program.row(key, [...flowMw, excess(1), -1, excess(2), 1], lowMw, highMw);
    }
    key += 3;
  };
  const angles = injections.map(free);
  const balances = injections.map((injection) => injection.slice());
  for (const line of wires.lines) {
    const susceptance = line.tripped?.[t] ? 0 : line.susceptance;
    const flowMw = [angles[line.from], susceptance, angles[line.to], -susceptance];
    flowMw.push(ONE, -susceptance * line.phaseShiftRad);
    addForm(balances[line.from], flowMw, -1);
    addForm(balances[line.to], flowMw, 1);
    limit(line, flowMw, 1);
  }
  const points = wires.ties.flatMap(({ line, bus, source }) => {
    const susceptance = line.tripped?.[t] ? 0 : line.susceptance;
    const flowMw = susceptance === 0 ? [] : [free(), 1];
    if (susceptance === 0) key++;
    const outwards = source ? 1 : -1;
    addForm(balances[bus], flowMw, -outwards);
    limit(line, flowMw, 0.5);
    const shiftMw = (-outwards * susceptance * line.phaseShiftRad) / 2;
    return [flowMw, addForm([angles[bus], susceptance, ONE, shiftMw], flowMw, -outwards / 2)];
  });
  for (const balance of balances) program.row(key++, balance, 0, 0);
  for (const [at, line] of wires.lossy.entries())
    program.row(key++, addForm(flows[line].slice(), lossyFlows[at], -1), 0, 0);
  return points;
}
