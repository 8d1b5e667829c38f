import { partOf } from '../../grid/scenarios.ts';
import type { Table } from '../../grid/schedule.ts';
import type { Product } from '../resource.ts';
import { productionCost } from './earnings.ts';
import { forcedStatus, isTripped, maxMw, minMw, startupCost } from './rules.ts';
import { horizonSteps, unitsIn } from './scenarios.ts';
import type { ThermalUnit } from './unit.ts';

const TOLERANCE_MW = 1e-6;

/** One unit's part of a schedule. `products` and `reserveMw` are by position in its `reserves`. */
export interface Course {
  on: readonly number[];
  mw: readonly number[];
  reserveMw: Table;
  products: readonly Product[];
}

/** Steps in one status. The spell of the initial state begins before step 0, and may end there. */
interface Spell {
  on: boolean;
  from: number;
  until: number;
}

/**
 * The commitment with each needless spell merged into those around it. A spell is needless where the unit could have
 * the other status throughout, with the same output and reserves, at no more cost. Also gives what that saves.
 */
export function fewestSwitches(unit: ThermalUnit, course: Course): { on: number[]; saving: number } {
  const [initial, ...later] = spellsOf(unit, course.on.slice(0, horizonSteps(unit)));
  const scenarios = unitsIn(unit).map((own, s, { length }) => {
    const part = (row: readonly number[]) => partOf(row, length, s);
    return { own, run: { ...course, mw: part(course.mw), reserveMw: course.reserveMw.map(part) } };
  });
  const kept = [initial];
  let saving = 0;
  for (let at = 0; at < later.length; at++) {
    const before = kept[kept.length - 1];
    const spell = later[at];
    const after = later.at(at + 1);
    const savingOf = spell.on ? savingIfOff : savingIfOn;
    const gain = scenarios.reduce(
      (sum, { own, run }) => sum + (isIdle(own, run, spell) ? savingOf(own, run, before, spell, after) : -Infinity),
      0,
    );
    if (gain < 0) kept.push(spell);
    else {
      saving += gain;
      before.until = (after ?? spell).until;
      at++;
    }
  }
  const on = course.on.slice(0, horizonSteps(unit));
  for (const spell of kept) on.fill(Number(spell.on), Math.max(spell.from, 0), spell.until);
  return { on: scenarios.flatMap(() => on), saving };
}

function spellsOf({ initialSteps }: ThermalUnit, on: readonly number[]): Spell[] {
  const spells = [{ on: initialSteps > 0, from: -Math.abs(initialSteps), until: 0 }];
  on.forEach((status, t) => {
    const last = spells[spells.length - 1];
    if (last.on === status > 0.5) last.until++;
    else spells.push({ on: !last.on, from: t, until: t + 1 });
  });
  return spells;
}

/** Whether the unit gives nothing in the spell, and the case leaves its status free. */
function isIdle(unit: ThermalUnit, { mw, reserveMw }: Course, { from, until }: Spell): boolean {
  for (let t = from; t < until; t++) {
    if (forcedStatus(unit, t) !== null || Math.abs(mw[t]) > TOLERANCE_MW) return false;
    if (minMw(unit, t) > 0 || maxMw(unit, t) < 0 || reserveMw.some((held) => held[t] > TOLERANCE_MW)) return false;
  }
  return true;
}

function idlingCost(unit: ThermalUnit, { from, until }: Spell): number {
  let cost = 0;
  for (let t = from; t < until; t++) cost += productionCost(unit.curve[t], 0);
  return cost;
}

const lengthOf = ({ from, until }: Spell) => until - from;

function savingIfOff(unit: ThermalUnit, _: Course, before: Spell, run: Spell, after?: Spell): number {
  let saving = idlingCost(unit, run) + startupCost(unit, lengthOf(before));
  if (after && !isTripped(unit, after.from)) saving += unit.shutdownCost;
  // The next start then follows a longer time off.
  if (after && after.until < unit.curve.length) {
    saving -= startupCost(unit, after.until - before.from) - startupCost(unit, lengthOf(after));
  }
  return saving;
}

/** `-Infinity` where its ramps forbid staying on. */
function savingIfOn(
  unit: ThermalUnit,
  { mw, reserveMw, products }: Course,
  _: Spell,
  rest: Spell,
  after?: Spell,
): number {
  const canRamp = (fromMw: number, lowMw: number, highMw: number) =>
    highMw - fromMw <= unit.rampUpMw + TOLERANCE_MW && fromMw - lowMw <= unit.rampDownMw + TOLERANCE_MW;
  if (!canRamp(rest.from > 0 ? mw[rest.from - 1] : unit.initialMw, 0, 0)) return -Infinity;
  if (after) {
    const t = after.from;
    const heldMw = (way: number) =>
      products.reduce((sum, { shift, rampFactor }, at) => sum + (shift === way ? rampFactor * reserveMw[at][t] : 0), 0);
    if (!canRamp(0, mw[t] - heldMw(-1), mw[t] + heldMw(1))) return -Infinity;
  }
  return unit.shutdownCost + (after ? startupCost(unit, lengthOf(rest)) : 0) - idlingCost(unit, rest);
}
