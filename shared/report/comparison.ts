/** For this schedule, and for the two to compare it with: how it commits, its expected cost, and the difference. */
import type { Comparison } from '../grid/solution.ts';
import { dollars, percent } from './format.ts';
export function comparisonRows(cost: number, { meanForecastCost, perfectForesightCost }: Comparison): string[][] {
  const row = (what: string, other: number | null) => {
    if (other === null) return [what, 'no schedule was found', ''];
    const share = percent(Math.abs(other - cost) / Math.max(Math.abs(cost), 1), 2);
    return [what, dollars(other), `${dollars(Math.abs(other - cost))} ${other < cost ? 'less' : 'more'}, or ${share}`];
  };
  return [
    ['Committed for all scenarios', dollars(cost), ''],
    row('Committed for the mean forecast', meanForecastCost),
    row('With perfect foresight', perfectForesightCost),
  ];
}
