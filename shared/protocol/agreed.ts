import type { Table } from '../grid/schedule.ts';
import type { StopCause, Summary } from '../grid/solution.ts';
import type { Agreement } from './decision.ts';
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
