import type { Summary } from '../grid/solution.ts';
import { counted } from '../report/format.ts';
import { gapRemedy, gapText, gapWarnings, isWideGap } from '../results/gap.ts';

/** Warnings that open alike are of one kind, whatever elements and figures follow. */
const kindOf = (warning: string) => warning.split(' ', 3).join(' ');

/**
 * What a replay's runs warned of, by hour, in one line for each kind. `ofCase` and `ofKept` are told already: the
 * first hold for every run, and the second give the true figures of the hours that were kept.
 */
export function runWarnings(runs: readonly Summary[], ofCase: readonly string[], ofKept: readonly string[]): string[] {
  const [told, toldKinds] = [new Set(ofCase), new Set(ofKept.map(kindOf))];
  const byKind = new Map<string, { warning: string; hours: Set<number> }>();
  for (const [hour, run] of runs.entries()) {
    const [ofGap] = gapWarnings(run);
    for (const warning of run.warnings) {
      const kind = kindOf(warning);
      if (warning === ofGap || told.has(warning) || toldKinds.has(kind)) continue;
      const first = byKind.get(kind) ?? { warning, hours: new Set<number>() };
      byKind.set(kind, { ...first, hours: first.hours.add(hour) });
    }
  }
  const others = [...byKind.values()].map(({ warning, hours: [first, ...later] }) => {
    const alike = later.length > 0 ? ` and ${counted(later.length, 'later one')}` : '';
    return `In the horizon of the run at hour ${first}${alike}: ${warning}`;
  });
  return [...wideGapWarnings(runs), ...others];
}

function wideGapWarnings(runs: readonly Summary[]): string[] {
  const wide = runs.filter(isWideGap);
  if (wide.length === 0) return [];
  const widest = wide.reduce((a, b) => ((b.gap ?? 0) > (a.gap ?? 0) ? b : a));
  return [
    `The proven gap was wide in ${wide.length} of ${counted(runs.length, 'run')}, up to ${gapText(widest, 2)} at hour ` +
      `${runs.indexOf(widest)}, so cheaper schedules have not been ruled out. ${gapRemedy(widest)}`,
  ];
}
