import { rowsTerm } from '../admm/rows.ts';
import { addScaled } from '../admm/vectors.ts';
import { boundTerm } from '../model/bound.ts';
import type { Solver } from '../model/solver.ts';
import type { Proof } from '../protocol/survey.ts';
import type { Context } from './context.ts';
import { pointPrices } from './patterns.ts';
import type { RegionState } from './state.ts';

/** A price that is below minus the penalty by less is rounding. */
const ROUNDING = 1e-9;

/** The region's term of the bound. At a price that pays a bus to spill there is none, and it asks for lower ones. */
export function answerProof(
  { territory, subproblem }: Context,
  state: RegionState,
  proof: Proof,
  solver: Solver,
): RegionState {
  const { own, terminals } = territory;
  const { ownRows } = subproblem;
  const { system: prices, congestion } = terminals.pricesAt(proof.prices, state.aliases.flows);
  const ownPrices = Float64Array.from(ownRows.rows, ({ subject, step }, i) =>
    Math.max(state.current?.ownPrices[i] ?? 0, subject.kind === 'balance' ? -own.balancePenalty[step] : 0),
  );
  addScaled(prices, pointPrices(ownRows, ownPrices, prices.length), 1);
  const shrink = Float64Array.from(own.balancePenalty, (penalty, t) => {
    let factor = 1;
    for (let i = t * terminals.pointCount, end = i + own.buses.length; i < end; i++) {
      const room = prices[i] + penalty;
      if (room + congestion[i] < -ROUNDING * penalty)
        factor = Math.min(factor, Math.max(room / -congestion[i], 0) || 0);
    }
    return factor;
  });
  addScaled(prices, congestion, 1);
  const proofId = proof.id;
  const bound = shrink.some((factor) => factor < 1)
    ? { proofId, shrink }
    : { proofId, term: boundTerm(own, prices, solver, proof.thorough) + rowsTerm(ownRows.rows, ownPrices) };
  return { ...state, bound, publication: { ...state.publication, proofId } };
}
