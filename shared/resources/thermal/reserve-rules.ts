/** A thermal unit's rules for the reserves that are not plain: response times, ramp factors and regulation. */
import { addForm, type Form, ONE, type Program, type Variable, ZERO } from '../../model/program.ts';
import { FREE, OFF, ON } from '../common.ts';
import { withHeld } from '../offers.ts';
import type { Product } from '../resource.ts';
import { maxMw, minMw } from './rules.ts';
import type { ThermalUnit } from './unit.ts';

/** A unit in one step of a program, in which it may be on. */
export interface Running {
  t: number;
  on: Variable;
  start: Variable;
  outputMw: Form;
  /** By position in its `reserves`. */
  held: Variable[];
  products: readonly Product[];
}

export const ruleKeyCount = (products: readonly Product[]): number => 6 + 2 * products.length;

/** Factors for `withHeld`. */
export const rising = ({ shift }: Product): number => Number(shift > 0);
export const falling = ({ shift }: Product): number => -Number(shift < 0);

/** What it can ramp within a reserve's response time. */
function responseMw(unit: ThermalUnit, { shift, responseSteps }: Product): number {
  const rampMw = shift > 0 ? unit.rampUpMw : unit.rampDownMw;
  return shift !== 0 && Number.isFinite(rampMw + responseSteps) ? rampMw * responseSteps : Infinity;
}

/** Whether `other` must be delivered, in the same direction, within the time of `product`. */
const isWithin = (other: Product, product: Product): boolean =>
  other.shift === product.shift && other.responseSteps <= product.responseSteps;

/** How much more of the reserve at one position the response times allow, beside `heldMw`. */
export function responseRoomMw(
  unit: ThermalUnit,
  products: readonly Product[],
  heldMw: readonly number[],
  at: number,
): number {
  let roomMw = Infinity;
  for (const product of products) {
    if (responseMw(unit, product) === Infinity || !isWithin(products[at], product)) continue;
    const takenMw = products.reduce((sum, other, k) => sum + (isWithin(other, product) ? heldMw[k] : 0), 0);
    roomMw = Math.min(roomMw, Math.max(responseMw(unit, product) - takenMw, 0));
  }
  return roomMw;
}

/** Adds all but the ramps. `open` is for its status of regulating, which is returned. */
export function addReserveRules(
  program: Program,
  unit: ThermalUnit,
  running: Running,
  open: number,
  key: number,
): Variable {
  const { t, on, start, outputMw, held, products } = running;
  const atMostZero = (slot: number, form: Form, factorOf: (product: Product) => number) =>
    program.row(key + slot, withHeld(form, held, products, factorOf), -Infinity, 0);
  products.forEach((product, at) => {
    const mostMw = responseMw(unit, product);
    const isFirst = products.findIndex((other) => isWithin(other, product) && isWithin(product, other)) === at;
    if (isFirst && mostMw < Infinity)
      atMostZero(6 + 2 * at, [on, -mostMw], (other) => Number(isWithin(other, product)));
  });
  const reachMw = rampedSpanMw(unit, products, t) + minMw(unit, t);
  if (start !== ZERO && unit.startupLimitMw < reachMw && products.some(({ rampFactor }) => rampFactor > 1))
    atMostZero(
      0,
      [...outputMw, on, -reachMw, start, reachMw - unit.startupLimitMw],
      (one) => rising(one) * one.rampFactor,
    );
  const flag = addRegulating(program, unit, running, open, key);
  const [lowMw, highMw] = regulationRangeMw(unit, t);
  if (flag !== ZERO || products.some(({ rampFactor }) => rampFactor < 1))
    atMostZero(1, [...outputMw, on, -maxMw(unit, t), flag, maxMw(unit, t) - highMw], rising);
  if (flag !== ZERO)
    atMostZero(2, addForm([on, minMw(unit, t), flag, lowMw - minMw(unit, t)], outputMw, -1), (one) => -falling(one));
  return flag;
}

/** The most that its output above the minimum, with what its reserves take of its ramp, can come to. */
export const rampedSpanMw = (unit: ThermalUnit, products: readonly Product[], t: number): number =>
  (maxMw(unit, t) - minMw(unit, t)) * products.reduce((most, { rampFactor }) => Math.max(most, rampFactor), 1);

export const regulationRangeMw = (unit: ThermalUnit, t: number): [lowMw: number, highMw: number] => [
  Math.max(minMw(unit, t), unit.regulation?.minMw[t] ?? -Infinity),
  Math.min(maxMw(unit, t), unit.regulation?.maxMw[t] ?? Infinity),
];

function addRegulating(program: Program, unit: ThermalUnit, running: Running, open: number, key: number): Variable {
  if (!unit.regulation) return ZERO;
  const { t, on, held, products } = running;
  const [lowMw, highMw] = regulationRangeMw(unit, t);
  // A status that is held must not hold the unit on.
  const allowed = highMw < lowMw ? OFF : open === ON && on !== ONE ? FREE : open;
  const flag = program.binary(key + 3, unit.regulation.cost[t], allowed & OFF ? 0 : 1, allowed & ON ? 1 : 0);
  program.row(key + 4, [flag, 1, on, -1], -Infinity, 0);
  products.forEach((product, at) => {
    if (!product.isRegulation) return;
    const mostMw = Math.min(program.range([held[at], 1])[1], responseMw(unit, product), Math.max(highMw - lowMw, 0));
    program.row(key + 7 + 2 * at, [held[at], 1, flag, -mostMw], -Infinity, 0);
  });
  return flag;
}
