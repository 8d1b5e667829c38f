import { quote } from '../formats/messages.ts';
import type { Case } from '../grid/case.ts';
import { holdersOf } from '../grid/holders.ts';
import type { Steps } from '../grid/scenarios.ts';
import { inScenario, scenarioMessages } from '../grid/scenarios.ts';
import type { Schedule, Table } from '../grid/schedule.ts';
import { sum } from './audit.ts';
import { checkSchedule, type Verdict } from './check.ts';
import type { Violation } from './violation.ts';
import { Violations } from './violation.ts';

/**
 * Each scenario keeps every rule, on the same commitments. `parts` has each one's own case and schedule. The costs are
 * expected ones, and all that goes by step has the scenarios end to end.
 */
export function checkScenarios(
  { scenarios = [], sharedSteps = 0 }: Steps,
  parts: readonly { grid: Case; schedule: Schedule }[],
): Verdict {
  const verdicts = parts.map(({ grid, schedule }) => checkSchedule(grid, schedule));
  const violations = parts.flatMap(({ grid, schedule }, s) =>
    [...verdicts[s].violations, ...differences(grid, schedule, parts[0].schedule, sharedSteps)].map((violation) => ({
      ...violation,
      message: inScenario(scenarios[s].name, violation.message),
    })),
  );
  const mean = (costOf: (verdict: Verdict) => number) =>
    sum(verdicts.map((verdict, s) => scenarios[s].probability * costOf(verdict)));
  const costs = Object.keys(verdicts[0].costs).map((part) => [part, mean((one) => Reflect.get(one.costs, part))]);
  return {
    ...endToEnd(verdicts.map((verdict) => ({ ...verdict, violations: [], warnings: [] }))),
    valid: violations.length === 0,
    scenarios,
    cost: mean(({ cost }) => cost),
    costs: Object.fromEntries(costs),
    violations,
    warnings: scenarioMessages(
      scenarios,
      verdicts.map(({ warnings }) => warnings),
    ),
  };
}

/** From the first scenario's schedule, in what must be common. */
function differences(grid: Case, own: Schedule, first: Schedule, sharedSteps: number): Violation[] {
  const violations = new Violations();
  for (const [g, { name }] of grid.thermal.entries()) {
    const miss = violations.of(name, `unit ${quote(name)}`);
    for (const [t, on] of own.on[g].entries()) miss('same status in every scenario', t, Math.abs(on - first.on[g][t]));
  }
  const shared = (elements: readonly { name: string }[], pick: (schedule: Schedule, at: number) => Table) => {
    for (const [at, { name }] of sharedSteps > 0 ? elements.entries() : []) {
      const [miss, others] = [violations.of(name, quote(name)), pick(first, at)];
      for (const [row, mw] of pick(own, at).entries())
        for (let t = 0; t < sharedSteps; t++)
          miss('one dispatch in the kept hour', t, Math.abs(mw[t] - others[row][t]));
    }
  };
  shared(grid.thermal, (one, at) => [one.thermalMw[at]]);
  shared(grid.profiled, (one, at) => [one.profiledMw[at]]);
  shared(grid.storage, (one, at) => [one.chargeMw[at], one.dischargeMw[at], one.spillMw[at]]);
  shared(grid.flexibleLoads, (one, at) => [one.flexibleMw[at]]);
  shared(grid.dcLines, (one, at) => [one.dcFlowMw[at]]);
  shared(grid.buses, (one, at) => [one.shedMw[at], one.surplusMw[at]]);
  shared(holdersOf(grid), (one, at) => one.reserveMw[at]);
  return violations.list;
}

/** Joins every list of numbers in these, which have one shape. */
function endToEnd<T>(parts: readonly T[]): T {
  const [first] = parts;
  if (typeof first !== 'object' || first === null) return first;
  const member = (key: PropertyKey) => endToEnd(parts.map((part) => Reflect.get(part as object, key)));
  if (!Array.isArray(first)) return Object.fromEntries(Object.keys(first).map((key) => [key, member(key)])) as T;
  return (typeof first[0] === 'number' ? parts.flat() : first.map((_, at) => member(at))) as T;
}
