import type { LinearSolver } from '../../model/program.ts';
import { NO_KEY, Program } from '../../model/program.ts';
import { productOf } from '../offers.ts';
import type { Commitment, Effort, Market } from '../resource.ts';
import { bestOutputMw, earningsOf, pricedUnitsIn, pricesFor, type UnitPrices } from './earnings.ts';
import { addThermal } from './program.ts';
import { rampedSpanMw } from './reserve-rules.ts';
import { addResponse } from './response.ts';
import { maxMw, openStatuses } from './rules.ts';
import { horizonSteps } from './scenarios.ts';
import { bestCommitment } from './self-schedule.ts';
import type { ThermalUnit } from './unit.ts';

const SPINNING = productOf({ kind: 'spinning' }, [], 60);

/** The self-schedule leaves out ramps and the relaxation whole statuses, so each is a bound, and the larger holds. */
export function thermalBound(unit: ThermalUnit, market: Market, { solver, thorough, respond }: Effort): number {
  const paid = pricesFor(unit, market);
  const { cost, on } = bestCommitment(unit, earningsOf(unit, paid));
  if (respond) addResponse(unit, on, market, paid, respond);
  const isTighter =
    thorough &&
    pricedUnitsIn(unit, paid).some((one) => rampsBind(one.unit, on.subarray(0, horizonSteps(unit)), one.paid));
  return solver && isTighter ? Math.max(cost, relaxedCost(unit, paid, solver)) : cost;
}

function rampsBind(unit: ThermalUnit, on: Uint8Array, { energy, reserve, products }: UnitPrices): boolean {
  let beforeMw = unit.initialSteps > 0 ? unit.initialMw : Number.NaN;
  return on.some((status, t) => {
    if (products) return status === 1 && rampedSpanMw(unit, products, t) > Math.min(unit.rampUpMw, unit.rampDownMw);
    const capMw = Number.isNaN(beforeMw) ? unit.startupLimitMw : on[t + 1] === 0 ? unit.shutdownLimitMw : Infinity;
    const outputMw = status ? bestOutputMw(unit.curve[t], energy[t] - reserve[t], -Infinity, capMw) : Number.NaN;
    const topMw = status && reserve[t] > 0 ? maxMw(unit, t) : outputMw;
    const binds = topMw - beforeMw > unit.rampUpMw || beforeMw - outputMw > unit.rampDownMw;
    beforeMw = outputMw;
    return binds;
  });
}

function relaxedCost(unit: ThermalUnit, paid: UnitPrices, solver: LinearSolver): number {
  return solver.relaxation(priceTakingProgram(unit, paid, openStatuses(unit)))?.bound ?? -Infinity;
}

/** The unit's cost net of revenue, with every rule, and its statuses within `open`. */
export function priceTakingProgram(whole: ThermalUnit, prices: UnitPrices, open: Uint8Array): Program {
  const program = new Program();
  let commitment: Commitment | undefined;
  for (const { unit, paid } of pricedUnitsIn(whole, prices)) {
    const { energy, reserve, products } = paid;
    const held = products ?? unit.reserves.map(() => SPINNING);
    const added = addThermal(program, unit, held, commitment ?? open.subarray(0, unit.curve.length), NO_KEY + 1);
    commitment = added;
    added.outputMw.forEach((form, t) => {
      program.addCost(form, -energy[t]);
      for (const [at, mw] of added.reserveMw[t].entries())
        program.addCost([mw, 1], -(products?.[at].price ?? reserve)[t]);
    });
  }
  return program;
}
