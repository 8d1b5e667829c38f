import { quote } from '../../shared/formats/messages.ts';
import type { Scenario } from '../../shared/grid/scenarios.ts';
import type { PaperSummary, Summary } from '../../shared/grid/solution.ts';
import { comparisonRows } from '../../shared/report/comparison.ts';
import { counted, dollars, duration, figure } from '../../shared/report/format.ts';
import { benefitWords } from '../../shared/report/statement-rows.ts';
import { gapText } from '../../shared/results/gap.ts';
import { whyStopped } from '../../shared/results/stop-cause.ts';
import type { Statement } from '../../shared/settlement/statement.ts';
import { warningLine } from './print.ts';
import { statementLines } from './statement.ts';

const MOST_WARNINGS = 10;

const HEADLINES: Record<Summary['status'], string> = {
  converged: 'Valid schedule (converged)',
  'time-limit': 'Valid schedule, the best found before the run was cut short (time-limit)',
  degraded: 'Valid schedule, though a region fell silent (degraded)',
  infeasible: 'No valid schedule (infeasible)',
};

/** A coordinator knows no more of a run than this. */
type Shown = Omit<Summary, 'regions' | 'asynchrony' | 'softenedReserves' | 'scenarios'> & {
  regions: { iterations: number }[];
  scenarios?: (Scenario & { cost?: number })[];
};

function proofOf(summary: Shown): string {
  const { gap, lowerBound, party } = summary;
  if (gap !== null && party !== undefined) return `${gapText(summary)} (for all parties together)`;
  return gap === null || lowerBound === null ? 'none' : `${gapText(summary)} (lower bound ${dollars(lowerBound)})`;
}

/** A party's summary holds its own region alone, however many took part. */
function workOf({ regions, party }: Shown): string {
  const count = regions.reduce((sum, region) => sum + region.iterations, 0);
  const iterations = counted(count, 'iteration');
  return party === undefined
    ? `${counted(regions.length, 'region')}, ${iterations}`
    : `${iterations} of party ${quote(party)}`;
}

const paperText = ({ converged, iterations, cost, mismatchMw }: PaperSummary): string =>
  `${converged ? 'converged' : 'stopped'} after ${counted(iterations, 'iteration')} at ${dollars(cost)}, ` +
  `with ties up to ${figure(mismatchMw, 1)} MW apart`;

function costLines({ cost, tieRevenue, party }: Shown, statements: readonly Statement[] = []): string[] {
  const [own] = party === undefined ? [] : statements;
  if (own) return [`  net cost    ${dollars(own.netCost)}`, `  benefit     ${benefitWords(own)}`];
  const trade =
    tieRevenue === undefined ? [] : [`${tieRevenue < 0 ? 'pays' : 'earns'} ${dollars(Math.abs(tieRevenue))}`];
  return [`  cost        ${dollars(cost)}`, ...trade.map((words) => `  ties        ${words}`)];
}

function scenarioLines({ scenarios, comparison, cost }: Shown): string[] {
  if (!scenarios) return [];
  const costs = scenarios.flatMap((one) => one.cost ?? []);
  const range =
    costs.length > 0 ? `, which cost from ${dollars(Math.min(...costs))} to ${dollars(Math.max(...costs))}` : '';
  const worth = comparison ? comparisonRows(cost, comparison).slice(1) : [];
  return [
    `  scenarios   these are expected values over ${scenarios.length}${range}`,
    ...worth.map(([what, expectedCost, beside]) => `              ${what}: ${expectedCost}${beside && ` (${beside})`}`),
  ];
}

/** The few lines that a run ends on. */
export function summaryLines(summary: Shown, written: readonly string[], statements?: readonly Statement[]): string[] {
  const { regions, warnings } = summary;
  const unshown = warnings.length - MOST_WARNINGS;
  return [
    ...warnings.slice(0, MOST_WARNINGS).map(warningLine),
    ...(unshown > 0 ? [`and ${counted(unshown, 'more warning')}, listed in the result's Summary`] : []),
    ...(statements ? statementLines(statements) : []),
    HEADLINES[summary.status],
    ...costLines(summary, statements),
    ...scenarioLines(summary),
    `  proven gap  ${proofOf(summary)}`,
    ...(summary.paper ? [`  the paper   ${paperText(summary.paper)}`] : []),
    ...(summary.priceQuality === 'rough' ? ['  prices      rough'] : []),
    ...(summary.stoppedBy ? [`  stopped     ${whyStopped(summary.stoppedBy, summary)}`] : []),
    `  time        ${duration(summary.seconds)} (${summary.settings.mode}, ${workOf(summary)})`,
    ...(summary.automaticRegions && regions.length === 1
      ? ['  regions     one region, since one program is quicker on a grid this small (--regions asks for more)']
      : []),
    `  warnings    ${warnings.length || 'none'}`,
    ...(written.length > 0 ? [`  written to  ${written.join(', ')}`] : []),
  ];
}
