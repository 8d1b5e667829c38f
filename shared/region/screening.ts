import { HARD_TOLERANCE_MW } from '../admm/constraints.ts';
import { boundsOf, isWatchable, type LineState, linesOf, overloadsIn, type WeightedLines } from '../admm/overloads.ts';
import type { Loading } from '../grid/loading.ts';
import { worstLoadings } from '../grid/loading.ts';
import type { Limit } from '../protocol/screening.ts';
import type { Context } from './context.ts';
import type { Overload } from './state.ts';

/** By step: the region's injections with the angles at all the boundary buses, as `EmbeddedNetwork` takes them. */
export function statesOf(
  { territory: { own, terminals } }: Context,
  pointMw: Float64Array,
  anglesRad: Float64Array,
): Float64Array[] {
  const buses = own.buses.length;
  const boundary = anglesRad.length / own.steps;
  return Array.from({ length: own.steps }, (_, t) => {
    const state = new Float64Array(buses + boundary);
    state.set(pointMw.subarray(t * terminals.pointCount, t * terminals.pointCount + buses));
    state.set(anglesRad.subarray(t * boundary, (t + 1) * boundary), buses);
    return state;
  });
}

export const loadingsAt = (context: Context, pointMw: Float64Array, anglesRad: Float64Array): Loading[] =>
  worstLoadings(context.territory.visible, context.networks, statesOf(context, pointMw, anglesRad));

const isOwn = ({ grid }: Context['territory']['party'], line: number) => line >= 0 && line < grid.lines.length;

/** Those that are the region's to find. A tie's, intact or under another tie's outage, are the coordinator's. */
export function ownOverloads(
  { territory: { party, visible, own } }: Context,
  loadings: readonly Loading[],
  aboveMw: number,
): Overload[] {
  const corridors = party.grid.interfaces.flatMap(({ lines, lowerMw, upperMw }, at) =>
    loadings.map(({ flowMw }, step) => {
      const totalMw = lines.reduce((sum, { line, weight }) => sum + weight * flowMw[line], 0);
      return {
        line: visible.lines.length + at,
        outaged: -1,
        step,
        excessMw: Math.max(lowerMw[step] - totalMw, totalMw - upperMw[step]),
      };
    }),
  );
  // The region's own programs keep the only line out of a bottleneck, so its being full calls for no constraint.
  const kept = new Map(
    own.bottlenecks?.flatMap(({ lines, outletMw }) => (lines.length === 1 ? [[lines[0], outletMw]] : [])),
  );
  const isKept = ({ line, step, excessMw }: Overload) =>
    excessMw < HARD_TOLERANCE_MW && Number.isFinite(kept.get(line)?.[step]);
  return [
    ...overloadsIn(loadings, aboveMw).filter(
      (state) => (isOwn(party, state.line) || isOwn(party, state.outaged)) && !isKept(state),
    ),
    ...corridors.filter(({ excessMw }) => excessMw > aboveMw),
  ];
}

/** The visible lines whose weighted flows it limits, and the limits. */
export function limitedFlow(
  { territory: { party, visible }, networks }: Context,
  state: LineState,
): { lines: WeightedLines } & Pick<Limit, 'lowerMw' | 'upperMw' | 'penalty'> {
  const { line, step } = state;
  if (line < visible.lines.length)
    return { lines: linesOf(networks[step], visible.lines, state), ...boundsOf(visible.lines, state) };
  const { lines, lowerMw, upperMw, overflowPenalty } = party.grid.interfaces[line - visible.lines.length];
  return { lines, lowerMw: lowerMw[step], upperMw: upperMw[step], penalty: overflowPenalty[step] };
}

/** What the last run watched, of all that is the region's to find and still stands. */
export function warmOverloads({ territory: { party, visible, warm }, networks }: Context): Overload[] {
  const indexOf = new Map(visible.lines.map(({ name }, line) => [name, line] as const).reverse());
  const listed = new Set(visible.contingencies.map(({ line }) => line));
  return (warm?.lines ?? []).flatMap(({ step, price, ...names }) => {
    const line = indexOf.get(names.line);
    const outaged = names.lost === undefined ? -1 : indexOf.get(names.lost);
    if (line === undefined || outaged === undefined || !(isOwn(party, line) || isOwn(party, outaged))) return [];
    return isWatchable(networks[step], visible.lines, listed, { line, outaged, step })
      ? [{ line, outaged, step, excessMw: 0, price: -price }]
      : [];
  });
}
