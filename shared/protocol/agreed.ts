import { NoScheduleError } from '../errors.ts';
import type { Table } from '../grid/schedule.ts';
import type { StopCause, Summary } from '../grid/solution.ts';
import type { Agreement, Decision } from './decision.ts';
import { TerminalLayout } from './layout.ts';
import type { Terms } from './terms.ts';

export function statusOf(stoppedBy: StopCause): Summary['status'] {
  if (stoppedBy === 'silent-region') return 'degraded';
  return stoppedBy === 'time' || stoppedBy === 'interrupt' ? 'time-limit' : 'converged';
}

/** By tie. */
export const tieFlowsMw = ({ seams: { ties, balancePenalty } }: Terms, { tieFlowMw }: Agreement): Table =>
  ties.map((_, tie) => balancePenalty.map((_, t) => tieFlowMw[t * ties.length + tie]));

/** $/MW by boundary bus, and by pooled reserve. */
export function boundaryPrices(terms: Terms, { prices }: Agreement): { buses: Table; reserves: Table } {
  const layout = new TerminalLayout(terms);
  const { boundary, reserves, balancePenalty } = terms.seams;
  const at = (terminal: number) =>
    balancePenalty.map(
      (_, t) => (prices.system[t * layout.size + terminal] ?? 0) + (prices.congestion[t * layout.size + terminal] ?? 0),
    );
  return {
    buses: boundary.map((_, bus) => at(layout.busTerminal(bus))),
    reserves: reserves.map((_, reserve) => at(layout.reserveTerminal(0, reserve))),
  };
}

/** Why a run that agreed on no schedule has none. Only a region's own proof makes it infeasible. */
export function noScheduleError(
  { stoppedBy, silent, infeasible }: Decision,
  names: readonly string[],
): NoScheduleError {
  const named = (regions: number[]) => regions.map((region) => JSON.stringify(names[region])).join(', ');
  if (infeasible.length > 0) {
    return new NoScheduleError(`Region ${named(infeasible)} has no schedule that keeps its own rules.`, 'infeasible');
  }
  if (silent.length > 0) {
    return new NoScheduleError(`Region ${named(silent)} fell silent before a valid schedule was agreed.`, 'failed');
  }
  const message =
    stoppedBy === 'time' || stoppedBy === 'interrupt'
      ? 'The run ended before it had a valid schedule.'
      : 'The search found no schedule that keeps every hard reserve and limit, which does not prove that there is none.';
  return new NoScheduleError(message, 'failed');
}
