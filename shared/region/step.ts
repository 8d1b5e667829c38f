import { TUNING } from '../admm/tuning.ts';
import type { Scope } from '../model/region-program.ts';
import { outputWindows } from '../model/windows.ts';
import type { Move, MoveInput } from './move.ts';
import { groupPoints, proximalStep } from './proximal.ts';

/** Equation (2), with the statuses of `scope`. */
export function step(
  { system, territory, subproblem, orders, state, market, solver }: MoveInput,
  scope: Scope,
): Move | undefined {
  const { own, region } = territory;
  const { iterate, current, travel, weights } = state;
  const groups = groupPoints(
    own,
    market,
    orders.stage === 'dispatch' || orders.stage === 'price' ? 1e-6 : TUNING.groupTolerance,
  );
  const extrapolated = market.prices.map((price, i) => 2 * price - iterate.prices[i]);
  const margin = TUNING.windowMargin * system.priceScale;
  const windowsMw =
    current && current.id > 0 && !scope.extended
      ? outputWindows(own, scope.statuses, current.dispatch, [iterate.marginalCosts, extrapolated], margin)
      : undefined;
  const model = subproblem.build(subproblem.widened({ ...scope, windowsMw }, orders.commands[region].kind === 'relax'));
  const result = proximalStep(
    model,
    iterate,
    market.prices,
    { groups, weights, priceScale: system.priceScale },
    solver,
  );
  if (!result) return undefined;
  const { movedMw, expectedMw } = result.travel;
  for (let i = 0; travel && i < movedMw.length; i++) {
    movedMw[i] += travel.movedMw[i];
    expectedMw[i] += travel.expectedMw[i];
  }
  return result;
}
