import type { ThermalUnit } from '../grid/case.ts';
import { Program } from './program.ts';
import { pointCount, type RegionCase } from './region.ts';
import { unitPrices } from './scope.ts';
import { bestOutputMw, selfSchedule, type UnitPrices } from './self-schedule.ts';
import type { Solver } from './solver.ts';
import { addStorage } from './storage.ts';
import { addThermal } from './thermal.ts';
import { FREE, maxMw, openStatuses } from './unit-rules.ts';

/**
 * A region's term of the Lagrangian bound: no more than its least cost net of revenue at these prices, with nothing
 * held and shedding open at every bus. No price may be below minus the balance penalty, or spilling would be unbounded.
 * `thorough` also solves units whose ramps matter as linear programs, which is slower and tighter.
 */
export function boundTerm(region: RegionCase, prices: Float64Array, solver?: Solver, thorough = false): number {
  const { steps, buses, balancePenalty } = region;
  const count = pointCount(region);
  let term = 0;
  for (let t = 0; t < steps; t++) {
    const priceAt = (bus: number) => prices[t * count + bus];
    buses.forEach(({ loadMw }, bus) => {
      term += priceAt(bus) * loadMw[t] + Math.min(0, balancePenalty[t] - priceAt(bus)) * Math.max(loadMw[t], 0);
    });
    for (const { bus, cost, minMw, maxMw } of region.profiled) {
      term += (cost[t] - priceAt(bus)) * (cost[t] < priceAt(bus) ? maxMw[t] : minMw[t]);
    }
    for (const { bus, revenue, demandMw } of region.flexibleLoads)
      term += Math.min(0, priceAt(bus) - revenue[t]) * demandMw[t];
  }
  for (const unit of region.thermal) {
    const paid = unitPrices(region, unit, prices);
    const { cost, on } = selfSchedule(unit, paid);
    term += solver && thorough && rampsBind(unit, on, paid) ? Math.max(cost, relaxedCost(unit, paid, solver)) : cost;
  }
  for (const unit of region.storage) {
    const program = new Program();
    const [charge, discharge] = addStorage(
      program,
      unit,
      region.stepMinutes / 60,
      new Uint8Array(2 * steps).fill(FREE),
      1,
    );
    for (let t = 0; t < steps; t++) {
      program.addCost([charge.rateMw[t], 1, discharge.rateMw[t], -1], prices[t * count + unit.bus]);
    }
    term += solver?.relaxation(program)?.bound ?? program.leastObjective();
  }
  return term;
}

function rampsBind(unit: ThermalUnit, on: Uint8Array, { energy, reserve }: UnitPrices): boolean {
  let beforeMw = unit.initialSteps > 0 ? unit.initialMw : Number.NaN;
  return on.some((status, t) => {
    const capMw = Number.isNaN(beforeMw) ? unit.startupLimitMw : on[t + 1] === 0 ? unit.shutdownLimitMw : Infinity;
    const outputMw = status ? bestOutputMw(unit.curve[t], energy[t] - reserve[t], -Infinity, capMw) : Number.NaN;
    const topMw = status && reserve[t] > 0 ? maxMw(unit, t) : outputMw;
    const binds = topMw - beforeMw > unit.rampUpMw || beforeMw - outputMw > unit.rampDownMw;
    beforeMw = outputMw;
    return binds;
  });
}

function relaxedCost(unit: ThermalUnit, { energy, reserve }: UnitPrices, solver: Solver): number {
  const program = new Program();
  const { outputMw, reserveMw } = addThermal(program, unit, openStatuses(unit), 1);
  outputMw.forEach((form, t) => {
    program.addCost(form, -energy[t]);
    for (const held of reserveMw[t]) program.addCost([held, 1], -reserve[t]);
  });
  return solver.relaxation(program)?.bound ?? -Infinity;
}
