import type { CostCurve, Series } from '../../grid/case.ts';
import { breakpoints, type CostFunction, polynomial } from '../cost-functions.ts';
import { curveKeys } from '../native-keys.ts';
import { compact } from '../ucjl/schema.ts';
import { nonNegative, numberWhere } from '../values.ts';
import { commitmentOf } from './commitment.ts';
import type { Component, Translated } from './components.ts';
import { bounded, type Dispatch, dispatchOf } from './dispatch.ts';
import type { Network } from './network.ts';
import { type Ramps, rampsOf } from './ramps.ts';
import { type Supply, supplyOf } from './shedding.ts';

const nonZero = numberWhere('a number other than 0', (value) => value !== 0);

/** A quadratic cost is sampled anew each time that the output grows by this factor beyond the peak load. */
const PIECE_GROWTH = 8;
/** It ends at so many times the peak load, or at this output if that is more: further on it would swamp other costs. */
const REACH = { timesPeak: 100, mw: 1e5 };

/** One that is committable, or has a ramp limit or a quadratic cost, is a thermal unit. Any other is profiled. */
export function readGenerators(network: Network, peakLoadMw: number): (Translated & Supply)[] {
  return network.components('generators', 'generator').map((component) => {
    const Bus = component.bus('bus', network.busNames);
    const sign = component.number('sign', 1, nonZero);
    const dispatch = dispatchOf(component, network);
    const ramps = rampsOf(component, dispatch, network);
    const quadratic = component.series('marginal_cost_quadratic', 0, nonNegative);
    const curves = curvesOf(component, { ...dispatch, quadratic, sign, peakLoadMw }, network);
    const [upMw, downMw] = (sign > 0 ? [ramps.upMw, ramps.downMw] : [ramps.downMw, ramps.upMw]).map(
      (mw) => mw * Math.abs(sign),
    );
    const thermalKeys = () => ({
      Bus,
      ...curveKeys(curves),
      'Ramp up limit (MW)': upMw,
      'Ramp down limit (MW)': downMw,
    });
    if (component.flag('committable')) {
      if (sign < 0) component.lacks('A committable load (a negative sign)');
      const { keys, ...commitment } = commitmentOf(component, dispatch, ramps, Math.abs(sign), network);
      return { component, ...supplyOf(curves, commitment), keys: { ...thermalKeys(), ...keys } };
    }
    if (quadratic.some(Boolean) || Math.min(upMw, downMw) < Infinity) {
      return { component, ...supplyOf(curves), keys: { ...thermalKeys(), ...alwaysOnKeys(ramps, sign) } };
    }
    const keys = {
      Bus,
      Type: 'Profiled',
      'Minimum power (MW)': compact(curves.map(({ mw }) => mw[0])),
      'Maximum power (MW)': compact(curves.map(({ mw }) => mw[mw.length - 1])),
      'Cost ($/MW)': compact(dispatch.cost.map((price) => price / sign)),
    };
    return { component, ...supplyOf(curves), keys };
  });
}

interface Costed extends Dispatch {
  quadratic: Series;
  sign: number;
  peakLoadMw: number;
}

/** By step, as its bus sees it: `sign` is in the outputs. */
function curvesOf(component: Component, costed: Costed, { snapshots, warnings }: Network): CostCurve[] {
  const { minMw, maxMw, cost, quadratic, sign, peakLoadMw } = costed;
  const standBy = component.flag('committable') ? component.series('stand_by_cost', 0) : cost.map(() => 0);
  const inputs = [minMw, maxMw, cost, quadratic, standBy, snapshots.costHours];
  const size = Math.abs(sign);
  const curves: CostCurve[] = [];
  for (const [t, hours] of snapshots.costHours.entries()) {
    if (t > 0 && inputs.every((series) => series[t] === series[t - 1])) {
      curves.push(curves[t - 1]);
      continue;
    }
    const price = polynomial([(quadratic[t] * hours) / size ** 2, cost[t] / size, standBy[t] * hours]);
    const ends = [...new Set([bounded(minMw[t] * size), bounded(maxMw[t] * size)])];
    const points = quadratic[t] > 0 && ends.length > 1 ? sampled(price, ends, peakLoadMw) : ends;
    if (points.length > 2) {
      warnings.add(
        'Quadratic costs were cut into segments, so the cost is up to 0.02% higher, and prices move in steps',
        component.name,
      );
    }
    if (sign < 0) points.reverse();
    curves.push({ mw: points.map((mw) => Math.sign(sign) * mw + 0), cost: points.map(price.at) });
  }
  return curves;
}

/** A capacity may be far above any use, so the segments are as fine near 0 as if it were not. */
function sampled(price: CostFunction, [minMw, maxMw]: number[], peakLoadMw: number): number[] {
  const reachMw = Math.max(REACH.timesPeak * peakLoadMw, REACH.mw, 2 * minMw, -2 * maxMw);
  const [lowMw, highMw] = [Math.max(minMw, -reachMw), Math.min(maxMw, reachMw)];
  const cuts = [0];
  for (let mw = 2 * Math.max(peakLoadMw, 1); mw < Math.max(highMw, -lowMw); mw *= PIECE_GROWTH) cuts.push(mw, -mw);
  const ends = [lowMw, ...cuts.filter((mw) => mw > lowMw && mw < highMw).sort((a, b) => a - b), highMw];
  const mirrored = { at: (mw: number) => price.at(-mw) };
  const points = ends.slice(1).flatMap((toMw, at) =>
    toMw > 0
      ? breakpoints(price, ends[at], toMw, Infinity)
      : breakpoints(mirrored, -toMw, -ends[at], Infinity)
          .map((mw) => 0 - mw)
          .reverse(),
  );
  return [...new Set(points)];
}

/** With no `p_init` the first step is free of ramps, as it is for a unit that starts at no cost. */
function alwaysOnKeys({ initialMw }: Ramps, sign: number) {
  const isKnown = !Number.isNaN(initialMw);
  return {
    'Must run?': true,
    'Initial status (h)': isKnown ? 1 : -1,
    'Initial power (MW)': isKnown ? sign * initialMw : 0,
  };
}
