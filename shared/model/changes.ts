import type { ThermalUnit } from '../grid/case.ts';
import { horizonOf } from '../grid/scenarios.ts';
import type { Earnings } from '../resources/thermal/earnings.ts';
import { earningsOf } from '../resources/thermal/earnings.ts';
import { bestCommitment } from '../resources/thermal/self-schedule.ts';
import { priceTakers } from './bottlenecks.ts';
import type { RegionCase } from './region.ts';
import { unitPrices } from './scope.ts';

/** One unit's status, reversed in `[from, until)`, and what the unit would lose by that at some prices. */
export interface Change {
  unit: number;
  from: number;
  until: number;
  regret: number;
}

/** The legal changes to a commitment that are worth trying: each spell reversed whole, by a step or more at either end, or in its midst. */
export function changesTo(region: RegionCase, status: Float64Array, prices: Float64Array): Change[] {
  const steps = horizonOf(region);
  return priceTakers(region).flatMap((unit, g) => {
    const earnings = earningsOf(unit, unitPrices(region, unit, prices));
    const on = Array.from(status.subarray(g * region.steps, g * region.steps + steps), (value) => value === 1);
    const base = costOf(unit, on, earnings);
    const { costOfRunning } = earnings;
    const before = [0];
    for (let t = 0; t < steps; t++) {
      before.push(before[t]);
      for (let at = t; at < region.steps; at += steps)
        before[t + 1] += (on[t] ? -1 : 1) * costOfRunning(at, -Infinity, Infinity, Infinity);
    }
    const roughLoss = ([from, until]: Span) => before[until] - before[from];
    const changes = spellsOf(on).flatMap((spell) =>
      spansWithin(spell, on[spell[0]] ? unit.minDownSteps : unit.minUpSteps).flatMap((spans) => {
        for (const [from, until] of spans.sort((a, b) => roughLoss(a) - roughLoss(b)).slice(0, MOST_TRIED)) {
          const regret =
            costOf(
              unit,
              on.map((value, t) => value !== (t >= from && t < until)),
              earnings,
            ) - base;
          if (regret < Infinity) return [{ unit: g, from, until, regret }];
        }
        return [];
      }),
    );
    return [...new Map(changes.map((change) => [`${change.from} ${change.until}`, change])).values()];
  });
}

type Span = [from: number, until: number];

/** Of each kind of span, the likeliest few are checked against the unit's rules. */
const MOST_TRIED = 4;

/** `Infinity` where the unit's rules forbid that commitment. */
function costOf(unit: ThermalUnit, on: boolean[], earnings: Earnings): number {
  if (on.some((value, t) => (unit.fixedStatus[t] ?? value) !== value || (value && unit.tripped?.[t]))) return Infinity;
  return bestCommitment({ ...unit, fixedStatus: on }, earnings).cost;
}

function spellsOf(on: readonly boolean[]): Span[] {
  const starts = on.flatMap((value, t) => (t === 0 || value !== on[t - 1] ? [t] : []));
  return starts.map((from, at) => [from, starts[at + 1] ?? on.length]);
}

/** By kind. A span within a spell is a new spell, so it must last `leastSteps`. */
function spansWithin([from, until]: Span, leastSteps: number): Span[][] {
  const cuts = Array.from({ length: until - from - 1 }, (_, at) => from + 1 + at);
  const heads = cuts.filter((cut) => cut > from + 1 && (from > 0 || cut >= leastSteps)).map((cut): Span => [from, cut]);
  const middles = cuts.flatMap((first) =>
    cuts
      .filter((last) => last - first >= leastSteps && last - first <= leastSteps + 12)
      .map((last): Span => [first, last]),
  );
  // The prices favour the span that gains most, where the grid may only have room for the shortest.
  const shortest = [...heads, ...middles].filter(([first, last]) => leastSteps > 2 && last - first === leastSteps);
  return [
    [[from, until]],
    ...(until - from > 1 ? [[[from, from + 1] as Span], [[until - 1, until] as Span]] : []),
    heads,
    cuts.filter((cut) => cut < until - 1).map((cut): Span => [cut, until]),
    middles,
    shortest,
  ];
}
