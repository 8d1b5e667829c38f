import { TUNING } from '../admm/tuning.ts';
import { combined } from '../admm/vectors.ts';
import { suitsMeritOrder } from '../model/region.ts';
import type { Scope } from '../model/region-program.ts';
import { outputWindows } from '../model/windows.ts';
import type { Move, MoveInput } from './move.ts';
import { addTravel, groupPoints, proximalStep } from './proximal.ts';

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
  const extrapolated = combined(2, market.prices, -1, iterate.prices);
  const margin = TUNING.windowMargin * system.priceScale;
  const windowsMw =
    current && current.id > 0 && !scope.extended && suitsMeritOrder(own)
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
  return result && { ...result, travel: addTravel(result.travel, travel) };
}
