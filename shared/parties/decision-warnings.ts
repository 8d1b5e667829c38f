import { listNames } from '../formats/messages.ts';
import type { PublicGrid } from '../grid/public-grid.ts';
import type { Progress } from '../grid/solution.ts';
import type { Agreement, Decision } from '../protocol/decision.ts';
import { gapWarnings } from '../results/gap.ts';
import { priceWarnings } from '../results/price-quality.ts';
import { TOLERANCE_MW } from '../verify/violation.ts';

/** What every party, and the coordinator, must be told of a decided schedule. */
export function decisionWarnings(
  { grid, partition }: PublicGrid,
  {
    silent,
    ...ending
  }: Pick<Decision, 'silent' | 'gap' | 'stoppedBy'> & Partial<Pick<Progress, 'cost' | 'lowerBound'>>,
  { overflows, shortfalls = [], priceQuality }: Agreement,
): string[] {
  const over = (kind: 'tie' | 'interface') =>
    overflows.flatMap(({ element, mw }) => (element.kind === kind ? [{ index: element.index, mw }] : []));
  const names = listNames(silent.map((party) => partition[party].name));
  return [
    ...(silent.length > 0
      ? [`Party ${names} fell silent, so the run ended on the last schedule that all approved.`]
      : []),
    ...missed('Flow limits are overloaded on tie', grid.lines, over('tie')),
    ...missed('Flow limits are overloaded on shared interface', grid.interfaces, over('interface')),
    ...missed(
      'There is a shortfall in pooled reserve',
      grid.reserves,
      shortfalls.map(({ reserve, mw }) => ({ index: reserve, mw })),
    ),
    ...priceWarnings({ priceQuality }),
    ...gapWarnings({ ...ending, regions: partition }),
  ];
}

function missed(
  opening: string,
  elements: readonly { name: string }[],
  all: { index: number; mw: number }[],
): string[] {
  const misses = all.filter(({ mw }) => mw > TOLERANCE_MW).sort((a, b) => b.mw - a.mw);
  if (misses.length === 0) return [];
  const names = [...new Set(misses.map(({ index }) => elements[index].name))];
  return [`${opening} ${listNames(names)}; the most is ${misses[0].mw.toFixed(3)} MW.`];
}
