import type { Line } from '../grid/case.ts';
import { intactLimitsMw } from '../grid/limits.ts';
import type { Loading } from '../grid/loading.ts';
import type { FlowModel } from '../grid/network.ts';
import type { Limit } from '../protocol/screening.ts';
import { TUNING } from './tuning.ts';

/** A line in one step and one state of the grid. `outaged` is -1 for the intact grid. */
export interface LineState {
  line: number;
  outaged: number;
  step: number;
}

export type WeightedLines = readonly { line: number; weight: number }[];

/** Each line's worst state, where that is over its limit by more than `aboveMw`. */
export function overloadsIn(loadings: readonly Loading[], aboveMw: number): (LineState & { excessMw: number })[] {
  const found: (LineState & { excessMw: number })[] = [];
  loadings.forEach(({ excessMw, outaged }, step) => {
    for (let line = 0; line < excessMw.length; line++) {
      if (excessMw[line] > aboveMw) found.push({ line, outaged: outaged[line], step, excessMw: excessMw[line] });
    }
  });
  return found;
}

/** The worst of each step that are `wanted`, since relieving those relieves many of the rest. */
export function worstFew<Item extends { step: number; excessMw: number }>(
  items: readonly Item[],
  most: number,
  wanted: (item: Item) => boolean = () => true,
): Item[] {
  const counts: number[] = [];
  return items
    .toSorted((a, b) => b.excessMw - a.excessMw)
    .filter((item) => {
      counts[item.step] ??= 0;
      return counts[item.step] < most && wanted(item) && ++counts[item.step];
    });
}

/** How near its limit a line gets a constraint, and how many of a step do at once. An audit must miss none. */
export const screeningRule = (audit: boolean): { aboveMw: number; most: number } =>
  audit ? { aboveMw: -TUNING.auditMarginMw, most: Infinity } : { aboveMw: 0, most: TUNING.newConstraintsPerStep };

/** The intact flows whose weighted sum is the line's flow in that state. */
export function linesOf(network: FlowModel, lines: readonly Line[], { line, outaged }: LineState): WeightedLines {
  if (outaged < 0) return [{ line, weight: 1 }];
  const known = lodf.get(network) ?? new Map<number, number>();
  lodf.set(network, known);
  let weight = known.get(line * lines.length + outaged);
  if (weight === undefined) {
    const shift = network.ptdf(line);
    weight = (shift[lines[outaged].from] - shift[lines[outaged].to]) / network.bypassShare(outaged);
    known.set(line * lines.length + outaged, weight);
  }
  return [
    { line, weight: 1 },
    { line: outaged, weight },
  ];
}

const lodf = new WeakMap<FlowModel, Map<number, number>>();

export function boundsOf(
  lines: readonly Line[],
  { line, outaged, step }: LineState,
): Pick<Limit, 'lowerMw' | 'upperMw' | 'penalty'> {
  const { emergencyLimitMw, overflowPenalty } = lines[line];
  const [lowerMw, upperMw] =
    outaged < 0 ? intactLimitsMw(lines[line], step) : [-emergencyLimitMw[step], emergencyLimitMw[step]];
  return { lowerMw, upperMw, penalty: overflowPenalty[step] };
}

/** Whether a state that an earlier run watched still exists, and has a limit. */
export function isWatchable(
  network: FlowModel | undefined,
  lines: readonly Line[],
  listed: ReadonlySet<number>,
  state: LineState,
): boolean {
  const { line, outaged } = state;
  if (!network?.inService(line)) return false;
  if (outaged >= 0 && !(listed.has(outaged) && network.inService(outaged) && !network.splits(outaged))) return false;
  const { lowerMw, upperMw } = boundsOf(lines, state);
  return Number.isFinite(lowerMw) || Number.isFinite(upperMw);
}
