import { addForm, type Form, NO_KEY, ONE, type Program, type Variable, ZERO } from '../../model/program.ts';
import { FREE, OFF, ON } from '../common.ts';
import { addOffers, isPlain, withHeld } from '../offers.ts';
import type { Commitment, Product } from '../resource.ts';
import { addReserveRules, falling, rampedSpanMw, rising, ruleKeyCount } from './reserve-rules.ts';
import { isTripped, maxMw, mayStart, mayStop, minMw } from './rules.ts';
import type { ThermalUnit } from './unit.ts';

/** A unit's variables, by step. */
export interface UnitVariables extends Commitment {
  outputMw: Form[];
  /** By step, then by position in the unit's `reserves`. Empty in a step where it can hold none. */
  reserveMw: Variable[][];
  /** Whether it regulates. Always 0 for a unit with no `regulation`. */
  regulating: Variable[];
}

/** By position in the unit's `reserves`. */
type Products = readonly Product[];

/**
 * Slots for the basis keys of one step. Those of start-up tiers, reserves and segments follow these, and for a unit
 * with down or non-spinning reserves the last two are their rows'. Those of `addReserveRules` come before these two.
 */
const SLOT = { on: 0, start: 1, stop: 2, logic: 3, up: 4, down: 5, top: 6, last: 7, rise: 8, fall: 9, tiers: 10 };
const FIXED_SLOTS = 11;

function slotsPerStep(unit: ThermalUnit, products: Products): number {
  const points = unit.curve.reduce((most, curve) => Math.max(most, curve.mw.length), 0);
  const rows = !products.every(isPlain) ? ruleKeyCount(products) + 2 : products.every(rising) ? 0 : 2;
  return FIXED_SLOTS + 2 * unit.startups.length + products.length + 2 * points + rows;
}

export const thermalKeyCount = (unit: ThermalUnit, products: Products): number =>
  unit.curve.length * slotsPerStep(unit, products);

/**
 * Adds one unit's share of equation (2b), in the three-binary form, with its status in each step within `open`, or
 * as another scenario has added it.
 * `windowsMw` narrows its output, with a low and a high end for each step. `regulates` is as `open`, for regulating.
 */
export function addThermal(
  program: Program,
  unit: ThermalUnit,
  products: Products,
  open: Uint8Array | Commitment,
  firstKey: number,
  windowsMw?: Float64Array,
  regulates?: Uint8Array,
): UnitVariables {
  const slots = slotsPerStep(unit, products);
  const key = (t: number, slot: number) => firstKey + t * slots + slot;
  const holdsDown = products.some(falling);
  const holdsWhileOff = products.some(standing);
  const hasRules = !products.every(isPlain);
  const regulating = new Array<Variable>(unit.curve.length).fill(ZERO);
  const statuses = 'on' in open ? following(program, unit, open) : addStatuses(program, unit, open, key);
  const { on, start, stop } = statuses;
  const outputMw: Form[] = [];
  const reserveMw: Variable[][] = [];
  for (let t = 0; t < on.length; t++) {
    const firstReserve = key(t, FIXED_SLOTS + 2 * unit.startups.length);
    const lowMw = windowsMw ? windowsMw[2 * t] : -Infinity;
    const highMw = windowsMw ? windowsMw[2 * t + 1] : Infinity;
    const held =
      on[t] === ZERO && !holdsWhileOff ? [] : addReserves(program, unit, products, on[t], t, firstReserve, lowMw);
    reserveMw.push(held);
    if (holdsWhileOff) {
      const standby = withHeld([on[t], unit.nonSpinningMw], held, products, standing);
      program.row(key(t, slots - 1), standby, -Infinity, unit.nonSpinningMw);
    }
    outputMw.push(
      on[t] === ZERO ? [] : addSegments(program, unit, statuses, t, firstReserve + products.length, lowMw, highMw),
    );
    if (on[t] === ZERO) continue;
    const upperMw = withHeld(outputMw[t], held, products, rampingUp);
    const lowerMw = holdsDown ? withHeld(outputMw[t], held, products, rampingDown) : outputMw[t];
    const totalMw = hasRules ? withHeld(outputMw[t], held, products, withinBoth) : upperMw;
    if (holdsDown)
      program.row(
        key(t, slots - 2),
        [...withHeld(outputMw[t], held, products, falling), on[t], -minMw(unit, t)],
        0,
        Infinity,
      );
    addCapacity(program, unit, statuses, t, outputMw[t], totalMw, key(t, 0));
    const beyondMw = hasRules ? rampedSpanMw(unit, products, t) - (maxMw(unit, t) - minMw(unit, t)) : 0;
    addRamps(program, unit, statuses, t, outputMw[t - 1], lowerMw, upperMw, beyondMw, key(t, 0));
    if (hasRules) {
      const running = { t, on: on[t], start: start[t], outputMw: outputMw[t], held, products };
      const firstRule = key(t, slots - 2 - ruleKeyCount(products));
      regulating[t] = addReserveRules(program, unit, running, regulates?.[t] ?? FREE, firstRule);
    }
    addWarmStarts(program, unit, statuses, t, key(t, 0));
  }
  return { on, start, stop, outputMw, reserveMw, regulating };
}

/** Factors for `withHeld`. The last holds against both the maximum and the ramp. */
const standing = ({ shift }: Product) => Number(shift === 0);
const rampingUp = (product: Product) => rising(product) * product.rampFactor;
const rampingDown = (product: Product) => falling(product) * product.rampFactor;
const withinBoth = (product: Product) => rising(product) * Math.min(product.rampFactor, 1);

/** `lowMw` is the low end of the window on its output. */
function addReserves(
  program: Program,
  unit: ThermalUnit,
  products: Products,
  on: Variable,
  t: number,
  firstKey: number,
  lowMw: number,
): Variable[] {
  return addOffers(program, unit, products, t, firstKey, (shift) => {
    if (shift === 0) return on === ONE || isTripped(unit, t) ? 0 : unit.nonSpinningMw;
    return on === ZERO ? 0 : maxMw(unit, t) - Math.max(minMw(unit, t), shift < 0 ? -Infinity : lowMw);
  });
}

function addStatuses(
  program: Program,
  unit: ThermalUnit,
  open: Uint8Array,
  key: (t: number, slot: number) => number,
): Commitment {
  const { on, start, stop }: Commitment = { on: [], start: [], stop: [] };
  const coldCost = unit.startups[unit.startups.length - 1].cost;
  let lastTrip = -1;
  for (let t = 0; t < open.length; t++) {
    const before = t > 0 ? on[t - 1] : unit.initialSteps > 0 ? ONE : ZERO;
    const now = program.binary(key(t, SLOT.on), unit.curve[t].cost[0], open[t] & OFF ? 0 : 1, open[t] & ON ? 1 : 0);
    const starts = before === ZERO && now === ONE;
    const stops = before === ONE && now === ZERO;
    const canStart = before !== ONE && now !== ZERO && mayStart(unit, t);
    const canStop = before !== ZERO && now !== ONE && mayStop(unit, t);
    on.push(now);
    start.push(program.variable(key(t, SLOT.start), coldCost, Number(starts), Number(canStart)));
    stop.push(
      program.variable(key(t, SLOT.stop), isTripped(unit, t) ? 0 : unit.shutdownCost, Number(stops), Number(canStop)),
    );
    if (now >= 0 || before >= 0) program.row(key(t, SLOT.logic), [now, 1, before, -1, start[t], -1, stop[t], 1], 0, 0);
    if (isTripped(unit, t)) lastTrip = t;
    const recentStarts = recent(start, Math.max(lastTrip + 1, t - unit.minUpSteps + 1));
    if (recentStarts.length > 0) program.row(key(t, SLOT.up), addForm(recentStarts, [now, 1], -1), -Infinity, 0);
    const recentStops = recent(stop, t - unit.minDownSteps + 1);
    if (recentStops.length > 0) program.row(key(t, SLOT.down), addForm(recentStops, [now, 1], 1), -Infinity, 1);
  }
  return { on, start, stop };
}

/** The unit pays for being on here too, and must be able to make each start and stop. */
function following(program: Program, unit: ThermalUnit, commitment: Commitment): Commitment {
  const { on, start, stop } = commitment;
  for (let t = 0; t < on.length; t++) {
    program.addCost([on[t], 1], unit.curve[t].cost[0]);
    if (!mayStart(unit, t)) program.row(NO_KEY, [start[t], 1], 0, 0);
    if (!mayStop(unit, t)) program.row(NO_KEY, [stop[t], 1], 0, 0);
  }
  return commitment;
}

function recent(variables: Variable[], from: number): Form {
  const form: Form = [];
  for (let t = Math.max(from, 0); t < variables.length; t++) if (variables[t] !== ZERO) form.push(variables[t], 1);
  return form;
}

/** Each segment shrinks with the status, and by what a start puts out of reach. Returns the output. */
function addSegments(
  program: Program,
  unit: ThermalUnit,
  { on, start }: Commitment,
  t: number,
  firstKey: number,
  lowMw: number,
  highMw: number,
): Form {
  const { mw, cost } = unit.curve[t];
  const outputMw: Form = [on[t], mw[0]];
  for (let k = 1; k < mw.length; k++) {
    const widthMw = mw[k] - mw[k - 1];
    if (widthMw <= 1e-9) continue;
    const segment = program.variable(
      firstKey + 2 * k,
      (cost[k] - cost[k - 1]) / widthMw,
      mw[k] <= lowMw ? widthMw : 0,
      mw[k - 1] >= highMw ? 0 : widthMw,
    );
    if (segment === ZERO) continue;
    outputMw.push(segment, 1);
    if (on[t] === ONE && start[t] === ZERO) continue;
    const lostMw = Math.min(Math.max(mw[k] - unit.startupLimitMw, 0), widthMw);
    program.row(firstKey + 2 * k + 1, [segment, 1, on[t], -widthMw, start[t], lostMw], -Infinity, 0);
  }
  return outputMw;
}

/** The maximum, less what a recent start or a coming stop forbids. The minimum uptime lets only one of each occur. */
function addCapacity(
  program: Program,
  unit: ThermalUnit,
  { on, start, stop }: Commitment,
  t: number,
  outputMw: Form,
  totalMw: Form,
  firstKey: number,
): void {
  const topMw = maxMw(unit, t);
  const top = addForm([on[t], -topMw], totalMw, 1);
  let reachMw = unit.startupLimitMw;
  for (let s = t; s >= 0 && t - s < unit.minUpSteps && reachMw < topMw && !isTripped(unit, s); s--) {
    top.push(start[s], topMw - reachMw);
    reachMw += unit.rampUpMw;
  }
  program.row(firstKey + SLOT.top, top, -Infinity, 0);

  const last: Form = [];
  reachMw = unit.shutdownLimitMw;
  let s = t + 1;
  for (; s < on.length && s - t <= unit.minUpSteps && reachMw < topMw && !isTripped(unit, s); s++) {
    if (stop[s] !== ZERO) last.push(stop[s], topMw - reachMw);
    reachMw += unit.rampDownMw;
  }
  if (last.length === 0) return;
  if (s - t <= unit.minUpSteps) last.push(start[t], Math.max(topMw - unit.startupLimitMw, 0));
  last.push(on[t], -topMw);
  program.row(firstKey + SLOT.last, addForm(last, outputMw, 1), -Infinity, 0);
}

/** `lowerMw` is the output less down reserve, and `upperMw` the output plus spinning reserve. Ramp factors take them at most `beyondMw` out of its range. */
function addRamps(
  program: Program,
  unit: ThermalUnit,
  { on, start, stop }: Commitment,
  t: number,
  beforeMw: Form,
  lowerMw: Form,
  upperMw: Form,
  beyondMw: number,
  firstKey: number,
): void {
  const { rampUpMw, rampDownMw, initialMw } = unit;
  const bottomMw = minMw(unit, t) - beyondMw;
  const topMw = maxMw(unit, t) + beyondMw;
  if (t === 0) {
    if (unit.initialSteps < 0 || unit.anyInitialMw) return;
    if (initialMw + rampUpMw < topMw) {
      program.row(firstKey + SLOT.rise, [...upperMw, on[0], -initialMw - rampUpMw], -Infinity, 0);
    }
    if (initialMw - rampDownMw > bottomMw) {
      program.row(firstKey + SLOT.fall, [...lowerMw, on[0], rampDownMw - initialMw], 0, Infinity);
    }
    return;
  }
  if (on[t - 1] === ZERO) return;
  if (rampUpMw < topMw - minMw(unit, t - 1)) {
    const startMw = Math.min(unit.startupLimitMw, topMw);
    const rise = [on[t], -rampUpMw, start[t], rampUpMw - startMw, stop[t], minMw(unit, t - 1)];
    program.row(firstKey + SLOT.rise, addForm(addForm(rise, upperMw, 1), beforeMw, -1), -Infinity, 0);
  }
  if (rampDownMw < maxMw(unit, t - 1) - bottomMw) {
    const stopMw = Math.min(unit.shutdownLimitMw, maxMw(unit, t - 1));
    const fall = [on[t - 1], -rampDownMw, stop[t], rampDownMw - stopMw, start[t], bottomMw];
    program.row(firstKey + SLOT.fall, addForm(addForm(fall, beforeMw, 1), lowerMw, -1), -Infinity, 0);
  }
}

/** A start pays the coldest tier, less a rebate if the unit stopped recently enough for a warmer one. */
function addWarmStarts(
  program: Program,
  unit: ThermalUnit,
  { start, stop }: Commitment,
  t: number,
  firstKey: number,
): void {
  if (start[t] === ZERO) return;
  const tiers = unit.startups;
  const rebates: Form = [];
  for (let k = 0; k + 1 < tiers.length; k++) {
    const shortest = k === 0 ? 1 : Math.max(1, tiers[k].delaySteps);
    const longest = tiers[k + 1].delaySteps - 1;
    const stops: Form = [];
    for (let off = shortest; off <= Math.min(longest, t); off++)
      if (stop[t - off] !== ZERO) stops.push(stop[t - off], -1);
    const sinceBefore = t - unit.initialSteps;
    if (unit.initialSteps < 0 && sinceBefore >= shortest && sinceBefore <= longest) stops.push(ONE, -1);
    if (stops.length === 0) continue;
    const rebate = program.variable(firstKey + FIXED_SLOTS + 2 * k, tiers[k].cost - tiers[tiers.length - 1].cost, 0, 1);
    program.row(firstKey + FIXED_SLOTS + 2 * k + 1, [...stops, rebate, 1], -Infinity, 0);
    rebates.push(rebate, 1);
  }
  if (rebates.length > 0) program.row(firstKey + SLOT.tiers, [...rebates, start[t], -1], -Infinity, 0);
}
