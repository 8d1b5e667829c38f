import type { RegionCase } from '../model/region.ts';
import { type Dispatch, isWhole } from '../model/region.ts';
import { charged, type Shadows } from '../model/shadows.ts';
import type { Solver } from '../model/solver.ts';
import { isPending } from '../protocol/readiness.ts';
import type { Market, Reading } from './market.ts';
import type { RegionState } from './state.ts';

/** Everything that a move is made from. */
export type MoveInput = Reading & { state: RegionState; market: Market; solver: Solver };

/** What one solve changes. */
export type Move = { dispatch: Dispatch; ownPrices?: Float64Array; shadows?: Shadows } & Partial<
  Pick<RegionState, 'iterate' | 'travel' | 'trial' | 'paper' | 'sweep'>
>;

/** The region's units as they weigh the public prices. */
export const takersIn = ({ territory, state }: MoveInput): RegionCase => charged(territory.own, state.current?.shadows);

/** The dispatch whose commitments the region is to keep. Undefined if it has yet to decide them, or must do so anew. */
export function heldDispatch({ territory, orders, state: { current, publication } }: MoveInput): Dispatch | undefined {
  const command = orders.commands[territory.region];
  const decidesAnew = command.kind === 'commit' && isPending(command, publication);
  return current?.id && !decidesAnew && current.dispatch.status.every(isWhole) ? current.dispatch : undefined;
}
