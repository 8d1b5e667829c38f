/** What each unit earns and costs, and why it was started, as far as the prices and its own rules show. */

import { sum } from '../admm/vectors.ts';
import type { Case } from '../grid/case.ts';
import { type HolderList, holderPlaces, holdersOf, type Listed } from '../grid/holders.ts';
import { lineageOf } from '../grid/reserves.ts';
import { expected } from '../grid/scenarios.ts';
import type { Solution } from '../grid/solution.ts';
import type { Verdict } from '../verify/check.ts';
import { toCents, toDollars } from './cents.ts';
import type { StartReason, UnitAccount } from './statement.ts';

const WHY: Record<StartReason, string> = {
  'must-run': 'It must run.',
  paid: 'It paid: its energy earned more than it cost.',
  reserve: 'It was needed for reserve.',
  line: "A line's limit, or losses on the way, made power dearer at its bus.",
  'minimum time': 'It was wanted for a short while, and its minimum time kept it on at a loss.',
  load: 'The load needed it, though the prices do not pay for its start.',
};

/** A bus whose price is this much above the grid's lies behind a full line. */
const CONGESTED = 1.02;

export type Priced = Pick<Solution, 'schedule' | 'prices' | 'reservePrices'> & { energyPrices: readonly number[] };

/** One unit in one step, in $. `uncongested` is what its energy would earn at the grid's price. */
interface Earned {
  energy: number;
  uncongested: number;
  reserve: number;
  running: number;
  switching: number;
}

const totalOf = (steps: readonly Earned[], key: keyof Earned): number => sum(steps.map((step) => step[key]));

function accountOf(name: string, revenue: number, cost: number, starts: UnitAccount['starts']): UnitAccount {
  const [earned, spent] = [revenue, cost].map(toCents);
  return {
    name,
    revenue: toDollars(earned),
    cost: toDollars(spent),
    loss: toDollars(Math.max(spent - earned, 0)),
    starts,
  };
}

/** Of the thermal units, then the profiled ones, and then the stores. */
export function unitAccounts(grid: Case, priced: Priced, verdict: Verdict): UnitAccount[] {
  const { schedule, prices } = priced;
  const placeOf = holderPlaces(grid);
  const holders = holdersOf(grid);
  const fromReserve = (list: HolderList, index: number) => reserveRevenue(grid, priced, holders, placeOf(list, index));
  const total = (dollars: readonly number[] = []) => sum(expected(grid, dollars));
  const worth = (mw: readonly number[], rates: readonly number[]) => total(mw.map((one, t) => one * rates[t]));
  const thermal = grid.thermal.map(({ name }, g) => {
    const steps = earningsOf(grid, priced, verdict, g, fromReserve('thermal', g));
    const starts = verdict.thermal[g].switchOn.slice(0, steps.length).flatMap((isStart, from) => {
      if (!isStart) return [];
      const until = [...schedule.on[g].slice(0, steps.length), 0].findIndex((on, t) => t > from && on < 0.5);
      const reason = reasonOf(grid.thermal[g], from, steps.slice(from, until));
      return [{ step: from + 1, reason, why: WHY[reason] }];
    });
    const revenue = totalOf(steps, 'energy') + totalOf(steps, 'reserve');
    return accountOf(name, revenue, totalOf(steps, 'running') + totalOf(steps, 'switching'), starts);
  });
  const profiled = grid.profiled.flatMap(({ name, bus, cost, virtual }, at) => {
    const revenue = worth(schedule.profiledMw[at], prices[bus]) + total(fromReserve('profiled', at));
    const spent = worth(schedule.profiledMw[at], cost) + total(verdict.holdings.profiled[at]?.cost);
    return virtual ? [] : [accountOf(name, revenue, spent, [])];
  });
  const stores = grid.storage.map(({ name, bus, charge, discharge }, at) => {
    const [inMw, outMw] = [schedule.chargeMw[at], schedule.dischargeMw[at]];
    const revenue = worth(outMw, prices[bus]) + total(fromReserve('storage', at));
    const running = worth(inMw, charge.cost) + worth(outMw, discharge.cost) + total(verdict.holdings.storage[at]?.cost);
    return accountOf(name, revenue, worth(inMw, prices[bus]) + running, []);
  });
  return [...thermal, ...profiled, ...stores];
}

/** By step, for the holder at this place, if there is one. */
function reserveRevenue(
  grid: Case,
  { schedule, reservePrices }: Priced,
  holders: readonly Listed[],
  place = -1,
): number[] {
  const lineages = holders[place]?.reserves.map((reserve) => lineageOf(grid.reserves, reserve)) ?? [];
  return grid.balancePenalty.map((_, t) =>
    sum(lineages.map((all, at) => schedule.reserveMw[place][at][t] * sum(all.map((k) => reservePrices?.[k][t] ?? 0)))),
  );
}

function earningsOf(grid: Case, priced: Priced, verdict: Verdict, g: number, fromReserve: number[]): Earned[] {
  const { schedule, prices, energyPrices } = priced;
  const { bus } = grid.thermal[g];
  const { productionCost, reserveCost, startupCost, shutdownCost } = verdict.thermal[g];
  const byStep = (dollars: (mw: number, t: number) => number) => expected(grid, schedule.thermalMw[g].map(dollars));
  const [energy, uncongested] = [byStep((mw, t) => mw * prices[bus][t]), byStep((mw, t) => mw * energyPrices[t])];
  const running = byStep((_, t) => productionCost[t] + reserveCost[t]);
  const switching = byStep((_, t) => startupCost[t] + shutdownCost[t]);
  return expected(grid, fromReserve).map((reserve, t) => ({
    energy: energy[t],
    uncongested: uncongested[t],
    reserve,
    running: running[t],
    switching: switching[t],
  }));
}

/** `spell` is from the start to the next stop. */
function reasonOf(unit: Case['thermal'][number], from: number, spell: readonly Earned[]): StartReason {
  if (spell.some((_, at) => unit.mustRun[from + at] || unit.fixedStatus[from + at])) return 'must-run';
  const [energy, uncongested, reserve] = (['energy', 'uncongested', 'reserve'] as const).map((key) =>
    totalOf(spell, key),
  );
  const cost = totalOf(spell, 'running') + totalOf(spell, 'switching') - 0.01;
  const isCongested = energy - uncongested > (CONGESTED - 1) * Math.abs(uncongested) + 0.01;
  if (energy >= cost && (uncongested >= cost || !isCongested)) return 'paid';
  if (isCongested && energy - uncongested > reserve) return 'line';
  if (reserve > 0.01) return 'reserve';
  const isHeldOn = unit.minUpSteps > 1 && spell.length === unit.minUpSteps;
  const pays = spell.map((step) => step.energy >= step.running - 0.01);
  return isHeldOn && pays.includes(true) && pays.includes(false) ? 'minimum time' : 'load';
}
