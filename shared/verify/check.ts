import { quote } from '../formats/messages.ts';
import type { Case, ResourceList, Series } from '../grid/case.ts';
import type { Scenario } from '../grid/scenarios.ts';
import type { Schedule, Table } from '../grid/schedule.ts';
import { type Audit, byStep, priced, sum } from './audit.ts';
import { checkDcLines, gainWarnings } from './dc-line.ts';
import { checkEnergyLimits, limitWarnings } from './energy-limit.ts';
import { checkFlexibleLoads } from './flexible-load.ts';
import { checkLossCurves, checkLosses } from './line-loss.ts';
import { checkNetwork, type PowerFlow } from './network.ts';
import { checkProfiled } from './profiled.ts';
import { checkHoldings, checkReserves } from './reserves.ts';
import { checkStorage } from './storage.ts';
import { checkThermal } from './thermal.ts';
import { outside, type Violation, Violations } from './violation.ts';
import { penaltyWarnings } from './warnings.ts';

/** The check of each kind of resource. Each gives its parts of the cost by step, and whatever else follows from its decisions. */
const CHECKS = {
  thermal: checkThermal,
  profiled: checkProfiled,
  storage: checkStorage,
  flexibleLoads: checkFlexibleLoads,
  dcLines: checkDcLines,
  losses: checkLosses,
  energyLimits: checkEnergyLimits,
} satisfies Record<ResourceList, (audit: Audit) => { costs: Record<string, Series> }>;

/** What all the checks give, as one object. */
type Findings = (typeof CHECKS)[ResourceList] extends infer Check
  ? (Check extends (audit: Audit) => infer Found ? (found: Found) => void : never) extends (
      all: infer All extends { costs: object },
    ) => void
    ? All
    : never
  : never;

/** Everything that follows from a schedule's decisions. Tables are by element, then step. */
export interface Derived extends PowerFlow, Omit<Findings, 'costs'>, Pick<Audit, 'holdings'> {
  /** By bus. */
  injectionMw: Table;
  /** By reserve: what is held for it and its descendants, its amount or the largest loss that it covers, and what is short. */
  heldMw: Table;
  neededMw: Table;
  shortfallMw: Table;
}

export interface Verdict extends Derived {
  valid: boolean;
  /** With these, the costs are expected values. */
  scenarios?: readonly Scenario[];
  cost: number;
  /** The parts of `cost`, in $. Revenue is negative. `overflow` is that of lines and of interfaces. */
  costs: Record<keyof Findings['costs'] | 'reserve' | 'balance' | 'shortfall' | 'overflow', number>;
  /** `cost` again, by step. */
  stepCosts: number[];
  violations: Violation[];
  /** Load shed, surplus spilled, lines overloaded and reserves short: legal, at a penalty. Also power that a line gains or wastes. */
  warnings: string[];
}

/**
 * Recomputes every rule and the cost from the decisions alone, and shares no code with the model.
 * It judges by every contingency in `grid`.
 */
export function checkSchedule(grid: Case, schedule: Schedule): Verdict {
  if (grid.scenarios) throw new Error('Scenarios are checked one by one, with checkScenarios.');
  const violations = new Violations();
  const { audit, findings, injectionMw, balance } = checkInjections(grid, schedule, violations);
  const { shortfall, ...reserves } = checkReserves(audit);
  const { overflow, ...flows } = checkNetwork(grid, injectionMw, violations);
  const wasteWarnings = checkLossCurves(audit, flows.flowMw);
  const { holdings } = audit;
  const derived = { ...findings, ...reserves, ...flows, holdings, injectionMw };
  const reserve = byStep(
    grid,
    Object.values(holdings).flatMap((list) => list.flatMap((one) => (one ? [one.cost] : []))),
  );
  const parts: Record<keyof Verdict['costs'], Series> = { ...findings.costs, reserve, balance, shortfall, overflow };
  const costs = Object.fromEntries(Object.entries(parts).map(([part, row]) => [part, sum(row)])) as Verdict['costs'];
  return {
    ...derived,
    valid: violations.list.length === 0,
    cost: sum(Object.values(costs)),
    costs,
    stepCosts: byStep(grid, Object.values(parts)),
    violations: violations.list,
    warnings: [
      ...penaltyWarnings(grid, schedule, derived),
      ...gainWarnings(grid, schedule),
      ...wasteWarnings,
      ...limitWarnings(grid, findings.energyLimits),
    ],
  };
}

/** By bus, then step. */
export const netInjections = (grid: Case, schedule: Schedule): Table =>
  checkInjections(grid, schedule, new Violations()).injectionMw;

/** Checks the resources and the buses, and adds up what they inject. */
function checkInjections(grid: Case, schedule: Schedule, violations: Violations) {
  const injectionMw = grid.buses.map(({ loadMw }) => loadMw.map((mw) => -mw));
  const examine: Audit['examine'] = (kind, { name }, rows) => {
    const miss = violations.of(name, `${kind} ${quote(name)}`);
    // No comparison with NaN is true, so a missing or undefined value would pass every other rule.
    for (let t = 0; t < grid.steps; t++) if (!rows.every((row) => Number.isFinite(row[t]))) miss('finite value', t, 1);
    return miss;
  };
  const audit: Audit = {
    grid,
    schedule,
    examine,
    holdings: checkHoldings(grid, schedule, examine),
    inject(bus, mw, factor) {
      for (let t = 0; t < grid.steps; t++) injectionMw[bus][t] += factor * mw[t];
    },
  };
  const found = Object.values(CHECKS).map((check) => check(audit));
  const findings: Findings = Object.assign({}, ...found, {
    costs: Object.assign({}, ...found.map(({ costs }) => costs)),
  });
  return { audit, findings, injectionMw, balance: checkBuses(audit) };
}

/** Returns each step's charge for shedding and spilling. */
function checkBuses({ grid, schedule, examine, inject }: Audit): Series {
  const costs = grid.buses.flatMap((bus, b) => {
    const shedMw = schedule.shedMw[b];
    const surplusMw = schedule.surplusMw[b];
    const miss = examine('bus', bus, [shedMw, surplusMw]);
    for (let t = 0; t < grid.steps; t++) {
      miss('shed range', t, outside(shedMw[t], 0, Math.max(0, bus.loadMw[t])));
      miss('no negative surplus', t, -surplusMw[t]);
    }
    inject(b, shedMw, 1);
    inject(b, surplusMw, -1);
    return [priced(shedMw, grid.balancePenalty), priced(surplusMw, grid.balancePenalty)];
  });
  return byStep(grid, costs);
}
