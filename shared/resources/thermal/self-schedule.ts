import { OFF, ON } from '../common.ts';
import { type Earnings, earningsOf, type UnitPrices } from './earnings.ts';
import { openStatuses, startupCost } from './rules.ts';
import { type RunCosts, runCosts } from './run-costs.ts';
import { horizonSteps, repeated } from './scenarios.ts';
import type { ThermalUnit } from './unit.ts';

/** Costs here are net of revenue, and `Infinity` where no schedule is possible. */
export interface SelfSchedule {
  cost: number;
  /** The least cost of a schedule that is on, or off, in each step. */
  costIfOn: Float64Array;
  costIfOff: Float64Array;
  /** A best commitment, and among those one that switches least. */
  on: Uint8Array;
}

/** Costs this near are equal, in $. */
const TIE = 1e-9;

/**
 * A price-taking unit's best commitment, as a shortest path over its spells on and off. It keeps every rule except the
 * ramps in the middle of a run, so its cost is a lower bound on the unit's true one.
 */
export function selfSchedule(unit: ThermalUnit, prices: UnitPrices): SelfSchedule {
  const { spells, toReach, on } = shortestPath(unit, earningsOf(unit, prices));
  const [costIfOff, costIfOn] = backwards(spells, toReach).map((costs) => repeated(unit, costs));
  return { cost: toReach[spells.sink], costIfOn, costIfOff, on };
}

/** The same for any earnings, without the costs of the other statuses, and so in half the time. */
export function bestCommitment(unit: ThermalUnit, earnings: Earnings): Pick<SelfSchedule, 'cost' | 'on'> {
  const { spells, toReach, on } = shortestPath(unit, earnings);
  return { cost: toReach[spells.sink], on };
}

function shortestPath(unit: ThermalUnit, earnings: Earnings) {
  const spells = new Spells(unit, runCosts(unit, earnings));
  const { toReach, cameFrom } = forwards(spells, -earnings.idleRevenue);
  const on = new Uint8Array(spells.steps);
  for (let node = spells.sink; toReach[spells.sink] < Infinity && node !== spells.source; node = cameFrom[node]) {
    if (isOn(cameFrom[node])) on.fill(1, stepOf(cameFrom[node]), stepOf(node));
  }
  return { spells, toReach, on: repeated(unit, on) };
}

// A node is the moment before a step, with a status. It is fresh if the unit switches to that status there. Otherwise
// the unit has had it for so long that the exact time no longer matters. Nodes are numbered so that every arc goes up.
const nodeOf = (step: number, fresh: boolean, on: boolean) => 4 * step + (fresh ? 4 : 2) + (on ? 1 : 0);
const stepOf = (node: number) => Math.max(node - 2, 0) >> 2;
const isFresh = (node: number) => node >= 2 && (node & 2) === 0;
const isOn = (node: number) => (node & 1) === 1;

/**
 * The arcs. A fresh spell is followed only until it is long, so the work is the horizon times the unit's longest
 * minimum time or start-up delay, and not the square of the horizon.
 */
class Spells {
  readonly steps: number;
  /** The initial state, whose spell is followed to its end. */
  readonly source: number;
  readonly sink: number;
  /** The arcs out of the node that was last expanded, the shortest first. */
  readonly targets: Int32Array;
  readonly costs: Float64Array;
  private readonly open: Uint8Array;
  private readonly longOffSteps: number;

  constructor(
    private readonly unit: ThermalUnit,
    private readonly runs: RunCosts,
  ) {
    this.steps = horizonSteps(unit);
    this.source = unit.initialSteps > 0 ? 1 : 0;
    this.sink = nodeOf(this.steps, true, false);
    this.targets = new Int32Array(this.steps + 2);
    this.costs = new Float64Array(this.steps + 2);
    this.open = openStatuses(unit);
    this.longOffSteps = Math.max(unit.minDownSteps, unit.startups[unit.startups.length - 1].delaySteps);
  }

  /** Returns the number of arcs. */
  expand(node: number): number {
    const { steps, open, runs, targets, costs, source } = this;
    const on = isOn(node);
    const from = stepOf(node);
    const fresh = isFresh(node);
    const longSteps = on ? runs.longSteps : this.longOffSteps;
    const followed = node === source ? Infinity : fresh ? longSteps : 1;
    const before = node === source ? Math.abs(this.unit.initialSteps) : fresh ? 0 : longSteps;
    let count = 0;
    for (let until = from; ; until++) {
      if (until - from === followed) {
        targets[count] = nodeOf(until, false, on);
        costs[count] = on ? runs.ofSteps(from, until) + (fresh ? runs.ofStart(from) : 0) : 0;
        return count + 1;
      }
      const length = until - from + before;
      targets[count] = until === steps ? this.sink : nodeOf(until, true, !on);
      if (length === 0) costs[count++] = Infinity;
      else if (on) costs[count++] = fresh || node === source ? runs.ofRun(from, until, length) : runs.ofEnd(until);
      else if (until === steps) costs[count++] = 0;
      else costs[count++] = length < this.unit.minDownSteps ? Infinity : startupCost(this.unit, length);
      if (until === steps || !(open[until] & (on ? ON : OFF))) return count;
    }
  }
}

function forwards(spells: Spells, initialCost: number) {
  const { source, sink, targets, costs } = spells;
  const toReach = new Float64Array(sink + 1).fill(Infinity);
  const cameFrom = new Int32Array(sink + 1);
  const switches = new Int32Array(sink + 1);
  toReach[source] = initialCost;
  for (let node = source; node < sink; node++) {
    if (toReach[node] === Infinity) continue;
    const switched = switches[node] + (isFresh(node) ? 1 : 0);
    for (let arc = spells.expand(node) - 1; arc >= 0; arc--) {
      const next = targets[arc];
      const cost = toReach[node] + costs[arc];
      if (cost < toReach[next] + (switched < switches[next] ? TIE : -TIE)) {
        cameFrom[next] = node;
        switches[next] = switched;
      }
      toReach[next] = Math.min(toReach[next], cost);
    }
  }
  return { toReach, cameFrom };
}

/** The least cost of a path that is off in each step, and of one that is on. */
function backwards(spells: Spells, toReach: Float64Array): Float64Array[] {
  const { steps, source, sink, targets, costs } = spells;
  const toFinish = new Float64Array(sink + 1).fill(Infinity);
  const costsIf = [new Float64Array(steps).fill(Infinity), new Float64Array(steps).fill(Infinity)];
  toFinish[sink] = 0;
  for (let node = sink - 1; node >= source; node--) {
    if (toReach[node] === Infinity) continue;
    const costIf = costsIf[node & 1];
    const from = stepOf(node);
    // Arc k ends the spell after k steps, so the arcs from k on are those that cover its k-th step.
    for (let arc = spells.expand(node) - 1; arc >= 0; arc--) {
      toFinish[node] = Math.min(toFinish[node], costs[arc] + toFinish[targets[arc]]);
      if (arc > 0) costIf[from + arc - 1] = Math.min(costIf[from + arc - 1], toReach[node] + toFinish[node]);
    }
  }
  return costsIf;
}
