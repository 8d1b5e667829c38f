import { changesTo } from '../model/changes.ts';
import type { Scope } from '../model/region-program.ts';
import { charged } from '../model/shadows.ts';
import { OFF, ON } from '../resources/common.ts';
import { maxMw, openStatuses } from '../resources/thermal/rules.ts';
import type { Reading } from './market.ts';
import type { RegionState } from './state.ts';

/*
 * A round that only relaxes again mostly ends where the last did, since the large units round the same way. So one
 * region holds one of its units to the opposite of the best schedule, and the whole grid decides around that.
 */

/** Chooses the unit, if this is a new reversal of the region's: the one on which most MWh are in dispute with the relaxation. */
export function withReversal(
  { territory: { own, region }, orders: { reversal } }: Reading,
  state: RegionState,
): RegionState {
  const { kept, relaxed } = state;
  if (reversal?.region !== region || reversal.id === state.reversal?.id || !kept || !relaxed) return state;
  const { status } = kept.dispatch;
  const units = state.reversal?.units ?? [];
  const ranked = changesTo(charged(own, relaxed.shadows), status, relaxed.prices).map((change) => {
    const { unit, from, until } = change;
    let disputedMwh = 0;
    for (let t = from, at = unit * own.steps + from; t < until; t++, at++) {
      disputedMwh += maxMw(own.thermal[unit], t) * (Math.abs(status[at] - relaxed.status[at]) - AGREED);
    }
    return { ...change, disputedMwh, on: status[unit * own.steps + from] === 0 };
  });
  const [held] = ranked
    .filter(({ unit, disputedMwh }) => disputedMwh > 0 && !units.includes(unit))
    .sort((a, b) => b.disputedMwh - a.disputedMwh);
  return { ...state, reversal: { id: reversal.id, held, units: held ? [...units, held.unit] : units } };
}

/** A step in which the relaxation is nearer than this counts against a change. */
const AGREED = 0.1;

/** A scope for relaxing or deciding, with the region's reversed unit held. */
export function reversed({ territory: { own }, orders }: Reading, { reversal }: RegionState, scope: Scope): Scope {
  if (!reversal?.held || reversal.id !== orders.reversal?.id) return scope;
  const { unit, from, until, on } = reversal.held;
  const statuses = scope.statuses.slice();
  statuses.set(openStatuses(own.thermal[unit]).fill(on ? ON : OFF, from, until), unit * own.steps);
  return { ...scope, statuses };
}
