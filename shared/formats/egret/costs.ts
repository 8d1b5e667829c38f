import { InputError } from '../../errors.ts';
import type { CostCurve } from '../../grid/case.ts';
import { breakpoints, type CostFunction, piecewise, polynomial } from '../cost-functions.ts';
import { memberOf, members } from '../records.ts';
import { anything, finite, listOf, mismatch, oneOf, optional, type Reader } from '../values.ts';
import type { ModelData } from './model-data.ts';

const HIGHEST_POWER = 2;

export const pair: Reader<[number, number]> = (value) => {
  const numbers = listOf(finite)(value);
  return numbers.length === 2 ? [numbers[0], numbers[1]] : mismatch('two numbers', value);
};

const curveType = optional(oneOf('piecewise', 'polynomial'));

/** A `cost_curve` in $/h, or a `fuel_curve` in fuel per hour. */
export function curveFunction(data: ModelData): Reader<CostFunction> {
  const readKeys = data.record('value', { cost_curve_type: curveType, fuel_curve_type: curveType, values: anything });
  return (value) => {
    const { cost_curve_type, fuel_curve_type, values } = readKeys(value);
    return functionOf(values, (cost_curve_type ?? fuel_curve_type) === 'polynomial');
  };
}

function functionOf(values: unknown, isPolynomial: boolean): CostFunction {
  if (!isPolynomial) {
    const points = listOf(pair, 'point')(values);
    return points.length > 0 ? piecewise(points.flat()) : polynomial([]);
  }
  const powers = Array.from({ length: HIGHEST_POWER + 1 }, (_, at) => String(HIGHEST_POWER - at));
  if ([...members(values).keys()].some((power) => !powers.includes(power))) {
    throw new InputError(`a polynomial's powers must be from 0 to ${HIGHEST_POWER}`);
  }
  return polynomial(powers.map((power) => optional(finite, 0)(memberOf(values, power))));
}

/** Egret's commitment cuts a quadratic into two equal segments. Its power flow, for which `isExact`, does not. */
export function sampled(cost: CostFunction, minMw: number, maxMw: number, isExact: boolean): CostCurve {
  const close = breakpoints(cost, minMw, maxMw, Infinity);
  const middleMw = (minMw + maxMw) / 2;
  const bends = Math.abs(cost.at(minMw) + cost.at(maxMw) - 2 * cost.at(middleMw)) > 1e-9;
  const mw = isExact || cost.corners || !bends ? close : [minMw, middleMw, maxMw];
  return { mw, cost: mw.map((point) => cost.at(point)) };
}
