import { costScaleOf } from '../admm/system.ts';
import { TUNING } from '../admm/tuning.ts';
import { KEYS_PER_POINT } from '../model/region-program.ts';
import { fullScope } from '../model/scope.ts';
import type { Move, MoveInput } from '../region/move.ts';
import { type ConstraintSet, contributions } from '../region/patterns.ts';
import { addSquare } from '../region/proximal.ts';
import { paperSettings } from './settings.ts';

/** Of a search that starts from the region's last commitments. The first has none, and gets a longer one. */
const NODES = 40;

/**
 * One pass of the loop of Algorithm 1 in one region: it solves problem (2) against what its neighbours last sent,
 * updates its own multipliers by (3), and tests its own convergence.
 */
export function paperMove(input: MoveInput): Move | undefined {
  const { terms, system, territory, subproblem, orders, state, market, solver } = input;
  const { constraints, patterns, othersMw } = market;
  const { alpha, beta, rho } = paperSettings(terms.settings, system);
  const ties = constraints.flatMap(({ subject, shape }, i) => {
    const point = subject.kind === 'tie' ? (patterns[shape]?.findIndex((factor) => factor !== 0) ?? -1) : -1;
    return point < 0 ? [] : [{ i, point, sign: patterns[shape]?.[point] ?? 0 }];
  });
  const before = state.paper ?? { multipliers: new Float64Array(constraints.length), heardMw: othersMw };

  const model = subproblem.build({ ...fullScope(territory.own), extended: true }, withReserveShares(input));
  const { program, points, firstPointKey } = model.region;
  for (const { i, point, sign } of ties) {
    const at = constraints[i].step * territory.terminals.pointCount + point;
    const expectedMw = Math.max(Math.abs(market.own.mw[i] + othersMw[i]), 0.05 * alpha);
    program.addCost(points[at], sign * before.multipliers[i]);
    addSquare(
      program,
      firstPointKey + KEYS_PER_POINT * at,
      [...points[at]],
      -sign * othersMw[i],
      0.5 / rho,
      expectedMw,
    );
  }
  const basis = state.iterate.basis?.slice() ?? new Uint8Array(model.keyCount);
  const gap = (TUNING.roundingGap * costScaleOf(system)) / system.shares.length;
  const isWhole = state.publication.local?.stage === 'non-convex';
  const start = isWhole && state.current ? model.region.binariesAt(state.current.dispatch.status) : undefined;
  const relaxed = solver.relaxation(program, basis);
  const optimum =
    relaxed && orders.stage === 'non-convex'
      ? solver.rounding(program, gap, { basis, start, ...(start && { nodes: NODES }) })
      : relaxed;
  if (!optimum) return undefined;

  const dispatch = model.region.read(optimum.values);
  const ownMw = contributions(market, dispatch.pointMw);
  const multipliers = before.multipliers.slice();
  let [mismatch, change] = [0, 0];
  for (const { i } of ties) {
    multipliers[i] += rho * (ownMw[i] + othersMw[i]);
    mismatch += (ownMw[i] + othersMw[i]) ** 2;
    change += (othersMw[i] - before.heardMw[i]) ** 2;
  }

  return {
    dispatch,
    iterate: { ...state.iterate, basis },
    paper: { multipliers, heardMw: othersMw, hasConverged: mismatch < alpha ** 2 && change < beta ** 2 },
  };
}

/** The paper has no reserve. A region holds its share of a pooled one as a constraint of its own. */
function withReserveShares({ subproblem: { ownConstraints }, market }: MoveInput): ConstraintSet {
  const shares = market.constraints.filter(
    ({ subject, shape }) => subject.kind === 'reserve' && subject.lossOf === undefined && market.patterns[shape],
  );
  const offset = ownConstraints.patterns.length;
  return {
    constraints: [...ownConstraints.constraints, ...shares.map((share) => ({ ...share, shape: offset + share.shape }))],
    patterns: [...ownConstraints.patterns, ...market.patterns],
  };
}
