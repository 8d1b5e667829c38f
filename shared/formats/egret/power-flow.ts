import type { CostCurve } from '../../grid/case.ts';
import type { Warnings } from '../messages.ts';
import type { NativeSection } from '../native-keys.ts';
import { prohibitivePenalty } from '../penalty.ts';

const LEFT_OUT = ['Price-sensitive loads', 'Storage units', 'Reserves', 'Contingencies', 'Interfaces'] as const;

/** Says what a file with no times is taken for. Gives the price of shedding that stands in for its hard balance. */
export function powerFlowPenalty(
  sections: Record<(typeof LEFT_OUT)[number], NativeSection>,
  curves: readonly CostCurve[],
  leastPrice: number,
  warnings: Warnings,
): number {
  const penalty = Math.max(leastPrice, prohibitivePenalty(curves.map((curve) => ({ ...curve, startCost: 0 }))));
  warnings.add(
    'With no "time_keys", this is an optimal power flow: one hour, with every unit on, and no ramps or starts. ' +
      `Its balance is hard in Egret, and here shedding costs ${penalty} $/MWh.`,
  );
  for (const section of LEFT_OUT) {
    if (sections[section].size > 0) warnings.add("What Egret's power flow leaves out is applied here", section);
  }
  return penalty;
}
