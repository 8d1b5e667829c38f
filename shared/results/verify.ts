import type { InputFile } from '../formats/input-file.ts';
import { listNames, quote, within } from '../formats/messages.ts';
import type { Case } from '../grid/case.ts';
import { holdersOf } from '../grid/holders.ts';
import { horizonOf, inScenario, stepName } from '../grid/scenarios.ts';
import type { Amendments } from '../grid/solution.ts';
import type { Verdict } from '../verify/check.ts';
import { checkStatements } from '../verify/statement.ts';
import { rounded, TOLERANCE_MW, type Violation, Violations } from '../verify/violation.ts';
import { type ParsedResult, parseResult } from './read.ts';
import { DERIVED_SECTIONS } from './sections.ts';
import { scenarioCosts, verdictOn } from './verdict.ts';

/** A reported figure may be rounded to the cent, or to seven digits. */
const differs = (reported: number, actual: number, slack: number) =>
  Math.abs(reported - actual) > slack + 1e-7 * Math.abs(actual);

/**
 * Judges a result file against the case as it was read, under the outages and settings that the file records.
 * The file's cost and derived tables, where it has them, must be those that its decisions give.
 */
export function verifyResult(grid: Case, file: InputFile): Verdict {
  const parsed = within(file.name, () => parseResult(file, grid));
  const verdict = verdictOn(parsed.solved, parsed.solution.schedule);
  const { statements, summary } = parsed.solution;
  const violations = [
    ...verdict.violations,
    ...ineligibleReserves(parsed),
    // One wrong output changes every flow, and those differences would bury the broken rule.
    ...(verdict.valid ? misreportedTables(parsed, verdict) : []),
    ...misreportedCost(parsed.reportedCost, verdict.cost),
    ...(scenarioCosts(parsed.solved, verdict).scenarios ?? []).flatMap(({ name, cost }) =>
      parsed.scenarioCosts
        .flatMap((said) => (said.name === name ? misreportedCost(said.cost, cost) : []))
        .slice(0, 1)
        .map((violation) => ({ ...violation, message: inScenario(name, violation.message) })),
    ),
    ...(statements ? checkStatements(statements, verdict.cost, summary.party === undefined) : []),
  ];
  return {
    ...verdict,
    valid: violations.length === 0,
    violations,
    warnings: [...parsed.warnings, ...amendmentWarnings(summary), ...verdict.warnings],
  };
}

/** The file itself says which rules are lifted, so whoever trusts the verdict must be told. */
function amendmentWarnings({
  outages,
  softenedReserves,
  softenedLimits = [],
  openCycles,
  easedStores = [],
  meanOfScenarios,
}: Amendments): string[] {
  const out = [...new Set(outages.map(({ name }) => name))];
  return [
    ...(out.length > 0 ? [`The result is judged with its outages: ${listNames(out)}.`] : []),
    ...(easedStores.length > 0 ? [`The result is judged with eased storage levels: ${listNames(easedStores)}.`] : []),
    ...(softenedReserves.length > 0
      ? [`The result is judged with soft reserves: ${listNames(softenedReserves)}.`]
      : []),
    ...(softenedLimits.length > 0
      ? [`The result is judged with soft energy limits: ${listNames(softenedLimits)}.`]
      : []),
    ...(meanOfScenarios ? ["The result is judged as a replay, on the mean of the case's scenarios."] : []),
    ...(openCycles
      ? [
          "The result is judged as a replay: a cyclic store starts from its initial level, and an energy limit's last period goes on.",
        ]
      : []),
  ];
}

function ineligibleReserves({ solved, heldMw }: ParsedResult): Violation[] {
  const violations = new Violations();
  const holders = holdersOf(solved);
  for (const [reserve, byUnit] of heldMw.entries()) {
    for (const [g, row] of byUnit ?? []) {
      const { name, reserves } = holders[g];
      if (reserves.includes(reserve)) continue;
      const miss = violations.of(name, `unit ${quote(name)} in reserve ${quote(solved.reserves[reserve].name)}`);
      for (const [t, mw] of row.entries()) miss('reserve eligibility', t % horizonOf(solved), Math.abs(mw));
    }
  }
  return violations.list;
}

/** The first wrong step of each row. */
function misreportedTables({ solved, solution, reported }: ParsedResult, verdict: Verdict): Violation[] {
  return DERIVED_SECTIONS.flatMap((section) => {
    const actual = section.table(verdict, solution.schedule);
    const slack = section.key.endsWith('($)') ? 0.01 : TOLERANCE_MW;
    return [...(reported.get(section.key) ?? [])].flatMap(([index, row]): Violation[] => {
      const t = row.findIndex((value, step) => differs(value, actual[index][step], slack));
      if (t < 0) return [];
      const element = solved[section.of][index].name;
      const cause = `the file says ${rounded(row[t])}, but its schedule gives ${rounded(actual[index][t])}`;
      const message = `"${section.key}" of ${quote(element)}, ${stepName(solved, t)}: ${cause}`;
      return [
        {
          rule: 'reported value',
          element,
          step: (t % horizonOf(solved)) + 1,
          amount: Math.abs(row[t] - actual[index][t]),
          message,
        },
      ];
    });
  });
}

function misreportedCost(reported: number | undefined, actual: number): Violation[] {
  if (reported === undefined || !differs(reported, actual, 0.01)) return [];
  const message = `"Summary" gives a cost of ${reported.toFixed(2)}, but the schedule costs ${actual.toFixed(2)}`;
  return [{ rule: 'reported cost', element: 'Summary', step: null, amount: Math.abs(reported - actual), message }];
}
