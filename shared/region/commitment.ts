import { needsCapacity } from '../admm/constraints.ts';
import { costScaleOf, priceScaleAt } from '../admm/system.ts';
import { TUNING } from '../admm/tuning.ts';
import { sum } from '../admm/vectors.ts';
import { addForm, type Form, type Program } from '../model/program.ts';
import type { RegionProgram, Scope } from '../model/region-program.ts';
import { doubtfulScope } from '../model/scope.ts';
import { influence } from '../protocol/readiness.ts';
import { maxMw } from '../resources/thermal/rules.ts';
import { addGuards } from './guards.ts';
import { constraintForms } from './held-constraints.ts';
import type { Move, MoveInput } from './move.ts';
import { takersIn } from './move.ts';
import { addPriceCurve, type PriceCurve } from './price-curve.ts';

/** The statuses in doubt at the going prices, and in a step that is short of capacity, any that could help. */
export function commitScope(input: MoveInput): Scope {
  const { system, territory, orders, state, market } = input;
  const { terminals } = territory;
  const lackingMw = input.others.spareMw.map((mw, t) => -mw - Math.max(state.publication.spareMw?.[t] ?? 0, 0));
  market.constraints.forEach((constraint, i) => {
    if (needsCapacity(input.terms.seams, constraint.subject))
      lackingMw[constraint.step] += constraint.lowerMw - market.own.mw[i] - market.othersMw[i];
  });
  const marginPerMw = TUNING.doubtMargin * system.priceScale;
  const scope = doubtfulScope(takersIn(input), state.current?.dispatch, market.prices, marginPerMw);
  if (orders.stage === 'commit' || lackingMw.every((mw) => mw < 1e-6)) return scope;
  const scarce = market.prices.map(
    (price, i) => price + (lackingMw[Math.floor(i / terminals.pointCount)] < 1e-6 ? 0 : 1e3 * system.priceScale),
  );
  const helpful = doubtfulScope(takersIn(input), state.current?.dispatch, scarce, marginPerMw);
  return { ...scope, statuses: scope.statuses.map((open, i) => open | helpful.statuses[i]) };
}

/** Decides the statuses of `scope`, against the others' response. */
export function commit(input: MoveInput, scope: Scope): Move | undefined {
  const { terms, system, subproblem, orders, epoch, anglesRad, state, market, solver } = input;
  const { region: model } = subproblem.build(subproblem.widened(scope, true));
  model.program.addCost(model.switches, subproblem.switchCharge);
  addOthersResponse(model, input);
  if (anglesRad) addGuards(model, input, state, epoch, anglesRad);
  // A response's search is short, so it starts from the statuses that it has to beat.
  const standing = orders.turn?.task === 'respond' ? state.current?.dispatch : undefined;
  const optimum = solver.rounding(model.program, (TUNING.roundingGap * costScaleOf(system)) / system.shares.length, {
    basis: state.iterate.basis,
    // Rounds that follow can mend the first. Among many regions they seldom do, and each could lose that much.
    tolerated:
      system.size.hasManyRegions || orders.bestIds
        ? 0
        : TUNING.firstRoundingGaps * terms.settings.gap * costScaleOf(system),
    ...(standing && { nodes: TUNING.trialNodes, start: model.binariesAt(standing.status) }),
  });
  return optimum && { dispatch: model.read(optimum.values), iterate: { ...state.iterate, prices: market.prices } };
}

/**
 * For deciding whole units: the penalty that the others would really exact, in place of equation (2)'s square.
 *
 * Each constraint's price slides as the others re-dispatch. That holds only while their running units have room, so each step
 * also has a capacity constraint, which turns steep where that room ends. Where it has ended already, the part of the step's
 * prices that is due to scarcity moves onto that constraint: more capacity than is lacking then earns nothing.
 */
export function addOthersResponse(model: RegionProgram, input: MoveInput, { elastic = false } = {}): void {
  const { system, territory, orders, epoch, market } = input;
  const { constraints, patterns, constraintPrices: prices } = market;
  const { own, region } = territory;
  const mine = orders.commands[region];
  const peers = orders.turn
    ? 1
    : orders.commands.filter((other) => JSON.stringify(other) === JSON.stringify(mine)).length;
  /** Its part of the others' room, or of a shortage, when several decide at once. */
  const ownShare = peers ** -TUNING.peerExponent;
  const weightOf = (regions: number[]) => sum(regions.map((other) => influence(system, other)));
  const others = epoch.neighbours[region];
  const relaxedShare =
    weightOf(others.filter((other) => orders.commands[other].kind === 'relax')) / weightOf([region, ...others]);
  const softness = orders.softness * TUNING.softness;
  const roomMw = input.others.spareMw;

  const formOf = constraintForms(model, market);
  const unitMw = own.thermal.reduce((most, unit) => Math.max(most, maxMw(unit, 0)), 1);
  const weights = yieldingWeights(input);
  const byStep = Array.from({ length: own.steps }, (): number[] => []);
  for (const [i, constraint] of constraints.entries()) if (patterns[constraint.shape]) byStep[constraint.step].push(i);

  byStep.forEach((indices, t) => {
    const priceScale = priceScaleAt(system, t);
    const capacityConstraints = indices.filter((i) => needsCapacity(input.terms.seams, constraints[i].subject));
    const balance = indices.map((i) => constraints[i]).find(({ subject }) => subject.kind === 'balance');
    const level = Math.max(priceScale, ...capacityConstraints.map((i) => prices[i]));
    // A price this high overrules the others' reckoning of their room, which cannot see every ramp and line.
    const spareMw = level > TUNING.scarceFactor * priceScale ? Math.min(roomMw[t], 0) : roomMw[t];
    const tight = !elastic && balance && spareMw < 0.005 * balance.nominalWeight * priceScale && level > priceScale;
    const premium = tight ? 1 - priceScale / level : 0;
    const capacity = { form: [] as Form, ownMw: 0, totalMw: ownShare * spareMw };
    for (const i of indices) {
      const constraint = constraints[i];
      const form = formOf(constraints[i]) ?? [];
      const ownMw = market.own.mw[i];
      const totalMw = ownMw + market.othersMw[i];
      const reach = (patterns[constraint.shape] ?? new Float64Array()).reduce(
        (most, factor) => Math.max(most, Math.abs(factor)),
        1e-3,
      );
      const curve = { ...constraint, totalMw, ownMw, price: prices[i] * (1 - premium), scaleMw: unitMw * reach };
      addPriceCurve(model.program, form, { ...curve, weight: softness * weights[i] }, (0.01 * priceScale) / reach);
      const share = tight ? prices[i] / level : Number(capacityConstraints.includes(i));
      if (share === 0) continue;
      addForm(capacity.form, form, share);
      capacity.ownMw += share * ownMw;
      capacity.totalMw += ownShare * share * (totalMw - (share > 0 ? constraint.lowerMw : constraint.upperMw));
    }
    if (!balance || elastic) return;
    const weight =
      (softness * balance.nominalWeight * (TUNING.capacityWeight * relaxedShare * ownShare + 1e-5) * priceScale) /
      level;
    const priceCap = Math.max(
      balance.penalty,
      ...capacityConstraints.map((i) => (constraints[i].subject.kind === 'reserve' ? constraints[i].priceCap : 0)),
    );
    const curve = {
      ...capacity,
      lowerMw: 0,
      upperMw: Infinity,
      priceCap,
      price: premium * level,
      weight,
      scaleMw: unitMw,
    };
    addCapacityCurve(model.program, capacity.form, curve, (orders.turn?.bid ?? Infinity) * priceScale);
  });
}

/** With a finite bid, what is lacking already may be left to another region, but no more than that. */
function addCapacityCurve(program: Program, form: Form, curve: PriceCurve, bid: number): void {
  const isCapped = bid < Infinity && curve.totalMw < 0;
  if (isCapped) addPriceCurve(program, form, { ...curve, priceCap: bid, price: Math.min(curve.price, bid) }, 0);
  addPriceCurve(program, form, isCapped ? { ...curve, lowerMw: curve.totalMw, price: 0 } : curve, 0);
}

/** By constraint: no more than the others have shown, except for energy, whose limit the capacity constraint knows unless there is a glut. */
function yieldingWeights({ epoch: { constraints, blocks }, market, state: { weights } }: MoveInput): Float64Array {
  const result = Float64Array.from(constraints, (constraint) => constraint.nominalWeight);
  for (const { first, count, gram } of blocks) {
    for (let k = 0; k < count; k++) {
      const { subject, shape, step, nominalWeight } = constraints[first + k];
      if (subject.kind === 'balance' && market.constraintPrices[first + k] >= 0) continue;
      const pattern = market.patterns[shape] ?? [];
      let others = gram[k * count + k];
      for (let j = 0; j < pattern.length; j++) others -= pattern[j] ** 2 * weights[step * pattern.length + j];
      result[first + k] = Math.max(Math.min(others, nominalWeight), 1e-4 * nominalWeight);
    }
  }
  return result;
}
