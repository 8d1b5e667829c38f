import type { Scope } from '../model/region-program.ts';
import { fullScope, heldScope, priceTakingScope } from '../model/scope.ts';
import { commit } from '../region/commitment.ts';
import { heldDispatch, type Move, type MoveInput } from '../region/move.ts';
import { step } from '../region/step.ts';

/**
 * A region's solve with its own network in its program. The ties' prices say nothing of what power is worth at an
 * interior bus, so no status and no shedding can be ruled out beforehand.
 */
export function tieLineMove(input: MoveInput): Move | undefined {
  const { system, territory, orders, state, market } = input;
  const { own, region, terminals } = territory;
  const everything = { ...fullScope(own), extended: true };
  const stepWithin = (scope: Scope) =>
    step(input, { ...scope, relief: everything.relief, extended: true }) ?? step(input, everything);
  if (orders.commands[region].kind !== 'relax') {
    const held = heldDispatch(input);
    return held ? stepWithin(heldScope(own, held, market.prices)) : commit(input, everything);
  }
  if (state.current) return step(input, everything);
  const typical = market.prices.map((_, i) => (i % terminals.pointCount < own.buses.length ? system.priceScale : 0));
  return stepWithin(priceTakingScope(own, typical));
}
