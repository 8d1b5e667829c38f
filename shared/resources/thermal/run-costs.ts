import type { Earnings } from './earnings.ts';
import { initialRange, isTripped, maxMw, mayStop } from './rules.ts';
import { horizonSteps, unitsIn } from './scenarios.ts';
import type { ThermalUnit } from './unit.ts';

/** Ramps away from a start or towards a stop are followed for this many steps, which bounds the work for each. */
const RAMP_STEPS = 4;

/** What running costs a price-taking unit over being off. `Infinity` where its rules forbid it. */
export interface RunCosts {
  /** From this length on, a run's cost is that of its start, plus that of its steps, plus that of its end. */
  longSteps: number;
  ofStart(from: number): number;
  ofSteps(from: number, until: number): number;
  ofEnd(until: number): number;
  /** Of being on in `[from, until)`. `length` exceeds that span for the run that began before the horizon. */
  ofRun(from: number, until: number, length: number): number;
}

/** Over all of its scenarios. */
export function runCosts(unit: ThermalUnit, { costOfRunning }: Earnings): RunCosts {
  if (!unit.byScenario) return runCostsIn(unit, costOfRunning);
  const steps = horizonSteps(unit);
  const all = unitsIn(unit).map((own, s) =>
    runCostsIn(own, (t, floorMw, outputCapMw, totalCapMw) =>
      costOfRunning(s * steps + t, floorMw, outputCapMw, totalCapMw),
    ),
  );
  const total = (costOf: (runs: RunCosts) => number) => all.reduce((sum, runs) => sum + costOf(runs), 0);
  return {
    longSteps: Math.max(...all.map(({ longSteps }) => longSteps)),
    ofStart: (from) => total((runs) => runs.ofStart(from)),
    ofSteps: (from, until) => total((runs) => runs.ofSteps(from, until)),
    ofEnd: (until) => total((runs) => runs.ofEnd(until)),
    ofRun: (from, until, length) => total((runs) => runs.ofRun(from, until, length)),
  };
}

function runCostsIn(unit: ThermalUnit, costOfRunning: Earnings['costOfRunning']): RunCosts {
  const steps = unit.curve.length;
  const ramped = (limitMw: number, rampMw: number, count: number) => (count === 0 ? limitMw : limitMw + count * rampMw);
  const afterStart = (count: number) => ramped(unit.startupLimitMw, unit.rampUpMw, count);
  const beforeStop = (count: number) => ramped(unit.shutdownLimitMw, unit.rampDownMw, count);
  const { lowMw, highMw } = initialRange(unit);
  const initialCost = (t: number, outputCapMw: number) =>
    costOfRunning(t, lowMw - (t + 1) * unit.rampDownMw, outputCapMw, highMw + (t + 1) * unit.rampUpMw);

  const plain = new Float64Array(steps + 1);
  const initial = new Float64Array(steps + 1);
  let largestMw = 0;
  for (let t = 0; t < steps; t++) {
    plain[t + 1] = plain[t] + costOfRunning(t, -Infinity, Infinity, Infinity);
    if (unit.initialSteps > 0) initial[t + 1] = initial[t] + initialCost(t, Infinity);
    largestMw = Math.max(largestMw, maxMw(unit, t));
  }
  let rise = 0;
  let fall = 0;
  while (rise < RAMP_STEPS && afterStart(rise) < largestMw) rise++;
  while (fall < RAMP_STEPS && beforeStop(fall) < largestMw) fall++;

  // What the limits after a start in step t, or before a stop in it, add to the plain cost.
  const starting = new Float64Array(steps + 1);
  const stopping = new Float64Array(steps + 1);
  for (let t = 0; t < steps; t++) {
    const cost = plain[t + 1] - plain[t];
    for (let k = 0; k < rise && k <= t; k++)
      starting[t - k] += costOfRunning(t, -Infinity, Infinity, afterStart(k)) - cost;
    for (let k = 0; k < fall && t + k < steps; k++) {
      stopping[t + k + 1] += costOfRunning(t, -Infinity, beforeStop(k), Infinity) - cost;
    }
  }

  const stopsAt = (until: number) => until < steps && !isTripped(unit, until);
  const ofEnd = (until: number) => {
    if (!stopsAt(until)) return 0;
    return mayStop(unit, until) ? stopping[until] + unit.shutdownCost : Infinity;
  };
  return {
    longSteps: Math.max(unit.minUpSteps, rise + fall),
    ofStart: (from) => starting[from],
    ofSteps: (from, until) => plain[until] - plain[from],
    ofEnd,
    ofRun(from, until, length) {
      const stops = stopsAt(until);
      if (stops && (length < unit.minUpSteps || !mayStop(unit, until))) return Infinity;
      let cost = stops ? unit.shutdownCost : 0;
      if (length > until - from) {
        const tail = stops ? Math.max(0, until - fall) : until;
        for (let t = tail; t < until; t++) cost += initialCost(t, beforeStop(until - 1 - t));
        return cost + initial[tail];
      }
      if (length >= rise + fall) return plain[until] - plain[from] + starting[from] + ofEnd(until);
      for (let t = from; t < until; t++) {
        cost += costOfRunning(t, -Infinity, stops ? beforeStop(until - 1 - t) : Infinity, afterStart(t - from));
      }
      return cost;
    },
  };
}
