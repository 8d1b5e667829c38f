import { sum } from 'd3-array';
import type { CostCurve, Series } from '../../grid/case.ts';
import { breakpoints, polynomial } from '../cost-functions.ts';
import { curveKeys } from '../native-keys.ts';
import { compact } from '../ucjl/schema.ts';
import { nonNegative, numberWhere, wholeNumber } from '../values.ts';
import type { Component } from './components.ts';
import { type Dispatch, dispatchOf } from './dispatch.ts';
import type { Network } from './network.ts';

const nonZero = numberWhere('a number other than 0', (value) => value !== 0);

/** A generator as its bus sees it: `sign` is in its range, its capacity and its prices. */
interface Generator extends Dispatch {
  component: Component;
  sign: number;
}

/**
 * Generators, each with its native keys, and their costs for the price of shedding. One that is committable, or has a
 * ramp limit or a quadratic cost, is a thermal unit. `loadMw` is the total load in each step.
 */
export function readGenerators(network: Network, loadMw: Series) {
  const generators = network.components('generators', 'generator').map((one) => generatorOf(one, network));
  const startMw = meritOrderMw(generators, loadMw[0]);
  const units = generators.map((generator, g): [Component, object] => {
    const { component } = generator;
    const curves = curvesOf(generator, network);
    const ramps = rampsOf(generator);
    const isCommittable = component.flag('committable');
    const isThermal =
      isCommittable || curves.some(({ mw }) => mw.length > 2) || Math.min(ramps.upMw, ramps.downMw) < Infinity;
    const Bus = component.bus('bus', network.busNames);
    if (!isThermal) return [component, { Bus, ...profiledKeys(generator) }];
    if (generator.sign < 0 && isCommittable) component.lacks('A committable load (a negative sign)');
    const commitment = isCommittable ? commitmentKeys(generator, ramps, startMw[g], network) : alwaysOnKeys(generator);
    const rampKeys = { 'Ramp up limit (MW)': ramps.upMw, 'Ramp down limit (MW)': ramps.downMw };
    return [component, { Bus, ...curveKeys(curves), ...rampKeys, ...commitment }];
  });
  const costs = generators.map(({ component, cost }) => ({
    mw: [0, 1],
    cost: [0, Math.max(...cost.map(Math.abs))],
    startCost: component.flag('committable')
      ? component.number('start_up_cost', 0) + component.number('shut_down_cost', 0)
      : 0,
  }));
  return { units, costs };
}

function generatorOf(component: Component, network: Network): Generator {
  const { capacityMw, minMw, maxMw, cost, fixedMw } = dispatchOf(component, network);
  const sign = component.number('sign', 1, nonZero);
  const [lowMw, highMw] = (sign > 0 ? [minMw, maxMw] : [maxMw, minMw]).map((series) =>
    series.map((mw) => mw * sign + 0),
  );
  const prices = cost.map((price) => price / sign);
  return {
    component,
    sign,
    capacityMw: capacityMw * Math.abs(sign),
    minMw: lowMw,
    maxMw: highMw,
    cost: prices,
    fixedMw,
  };
}

const profiledKeys = ({ minMw, maxMw, cost }: Generator) => ({
  Type: 'Profiled',
  'Minimum power (MW)': compact(minMw),
  'Maximum power (MW)': compact(maxMw),
  'Cost ($/MW)': compact(cost),
});

function curvesOf({ component, sign, minMw, maxMw, cost }: Generator, { snapshots }: Network): CostCurve[] {
  const quadratic = component.series('marginal_cost_quadratic', 0, nonNegative);
  const standBy = component.series('stand_by_cost', 0);
  const isCommittable = component.flag('committable');
  const curves: CostCurve[] = [];
  for (const [t, hours] of snapshots.costHours.entries()) {
    const inputs = [minMw, maxMw, cost, quadratic, standBy, snapshots.costHours];
    if (t > 0 && inputs.every((series) => series[t] === series[t - 1])) {
      curves.push(curves[t - 1]);
      continue;
    }
    const price = polynomial([(quadratic[t] * hours) / sign ** 2, cost[t], isCommittable ? standBy[t] * hours : 0]);
    const lowMw = Math.min(minMw[t], maxMw[t]);
    const mw = quadratic[t] === 0 ? [...new Set([lowMw, maxMw[t]])] : breakpoints(price, lowMw, maxMw[t], Infinity);
    curves.push({ mw, cost: mw.map((point) => price.at(point)) });
  }
  return curves;
}

/** Limits are shares of the capacity, per snapshot. One that spans the whole range is none. */
function rampsOf({ component, sign, capacityMw, minMw, maxMw }: Generator) {
  const rangeMw = Math.max(...maxMw, 0) - Math.min(...minMw, 0);
  const [up, down, startMw, stopMw] = ['up', 'down', 'start_up', 'shut_down'].map((way) => {
    const mw = component.steady(`ramp_limit_${way}`, Infinity, nonNegative) * capacityMw;
    return mw < rangeMw ? mw : Infinity;
  });
  return sign > 0 ? { upMw: up, downMw: down, startMw, stopMw } : { upMw: down, downMw: up, startMw, stopMw };
}

/** With no `p_init` the first step is free of ramps, as it is for a unit that starts at no cost. */
function alwaysOnKeys({ component, sign }: Generator) {
  const initialMw = sign * component.number('p_init', Number.NaN);
  const isKnown = !Number.isNaN(initialMw);
  return { 'Must run?': true, 'Initial status (h)': isKnown ? 1 : -1, 'Initial power (MW)': isKnown ? initialMw : 0 };
}

function commitmentKeys(generator: Generator, ramps: ReturnType<typeof rampsOf>, meritMw: number, network: Network) {
  const { component, sign, capacityMw, minMw, maxMw, fixedMw } = generator;
  const { warnings, snapshots } = network;
  const warn = (message: string) => warnings.add(message, component.name);
  component.requireDefaults('Commitment by modules', { p_nom_mod: 0 });
  const [minUp, minDown, downBefore] = ['min_up_time', 'min_down_time', 'down_time_before'].map((attribute) =>
    component.number(attribute, 0, wholeNumber),
  );
  const upBefore = component.number('up_time_before', 1, wholeNumber);
  const isOn = upBefore > 0 && !(downBefore > 0 && network.isFrom(1, 4));
  if (isOn && downBefore > 0) warn('As in PyPSA before 1.4, units begin on unless up_time_before is 0');
  const heldOffSteps = isOn && downBefore > 0 ? minDown - downBefore : 0;
  const neverStarts = !isOn && minMw.every((mw) => mw > ramps.startMw + 1e-6);

  // PyPSA's ramp rows also hold across a start or a stop, where they put a floor under the output.
  const floorMw = Math.max(
    Math.min(ramps.startMw, capacityMw) - ramps.upMw,
    Math.min(ramps.stopMw, capacityMw) - ramps.downMw,
  );
  if (floorMw > Math.min(...minMw) + 1e-6)
    warn('Unlike in PyPSA, ramp limits set no lowest output at a start or a stop');

  let initialMw = isOn ? sign * component.number('p_init', Number.NaN) : 0;
  if (Number.isNaN(initialMw)) {
    initialMw = meritMw > 0 ? Math.max(meritMw, minMw[0]) : Math.min(minMw[0], maxMw[0]);
    if (Math.min(ramps.upMw, ramps.downMw, ramps.stopMw) < Infinity) {
      warn(
        'PyPSA leaves the first snapshot free of ramps. With no p_init, units here ramp from their merit-order output',
      );
    }
  }
  const status = (t: number) => {
    if (neverStarts || t < heldOffSteps || minMw[t] > maxMw[t] + 1e-6 || fixedMw[t] === 0) return false;
    return Number.isNaN(fixedMw[t]) ? null : true;
  };
  return {
    'Startup costs ($)': [component.steady('start_up_cost', 0)],
    'Shutdown cost ($)': component.steady('shut_down_cost', 0),
    'Minimum uptime (h)': minUp * snapshots.stepHours,
    'Minimum downtime (h)': minDown * snapshots.stepHours,
    'Startup limit (MW)': neverStarts ? undefined : ramps.startMw,
    'Shutdown limit (MW)': ramps.stopMw,
    'Initial status (h)': (isOn ? upBefore : -(downBefore || Math.max(1, minDown))) * snapshots.stepHours,
    'Initial power (MW)': initialMw,
    'Commitment status': minMw.map((_, t) => status(t)),
  };
}

/** By generator: its output in the first step, if the cheapest were simply filled first. */
function meritOrderMw(generators: Generator[], loadMw: number): number[] {
  const outputMw = generators.map(({ component, minMw }) => (component.flag('committable') ? 0 : minMw[0]));
  let leftMw = loadMw - sum(outputMw);
  for (const g of [...generators.keys()].sort((a, b) => generators[a].cost[0] - generators[b].cost[0])) {
    const addedMw = Math.max(0, Math.min(leftMw, generators[g].maxMw[0] - outputMw[g]));
    outputMw[g] += addedMw;
    leftMw -= addedMw;
  }
  return outputMw;
}
