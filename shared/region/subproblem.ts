import { constraintsByElement, HARD_TOLERANCE_MW, hardPriceCap, violationMw } from '../admm/constraints.ts';
import { likelihoodOf } from '../admm/system.ts';
import { TUNING } from '../admm/tuning.ts';
import { scenarioAt } from '../grid/scenarios.ts';
import { type Dispatch, lossPoint, lossyFlowPoint, pointCount, type RegionCase } from '../model/region.ts';
import { MAY_SHED, MAY_SPILL, RegionProgram, type Scope } from '../model/region-program.ts';
import type { Optimum } from '../model/solver.ts';
import { switchSaving } from '../model/switches.ts';
import type { Constraint } from '../protocol/epoch.ts';
import { isAlone } from '../protocol/readiness.ts';
import type { System, Terms } from '../protocol/terms.ts';
import { openStatuses } from '../resources/thermal/rules.ts';
import { addHeldConstraints, KEYS_PER_CONSTRAINT } from './held-constraints.ts';
import { type ConstraintSet, contributions, type Patterns } from './patterns.ts';
import type { Solved } from './state.ts';
import type { Territory } from './territory.ts';

/** A region's program with its own constraints in it, to which a move adds the coupling. */
export interface Model {
  region: RegionProgram;
  /** The size of a basis for it. */
  keyCount: number;
  read(optimum: Optimum): Omit<Solved, 'id'>;
}

/** A constraint that must hold costs this when it does not. */
export const steepPenalty = ({ penalty, priceCap }: Constraint): number => Math.min(penalty, 100 * priceCap);

/**
 * A region's own problem. Its own constraints are those that no other region has a part in: the balance of islands that touch
 * no tie, local reserves, the outlets of bottlenecks, and if it is alone its lossy lines' flows. They are constraints of its programs, so nobody else learns of them.
 */
export class Subproblem {
  readonly own: RegionCase;
  readonly ownConstraints: ConstraintSet;
  /** The thermal units in those constraints or in energy limits, and by `bus * steps + step` the buses. The public prices say little of them. */
  private readonly entangled: number[];
  private readonly islanded: number[] = [];

  constructor(
    private readonly territory: Territory,
    terms: Terms,
    private readonly system: System,
  ) {
    const { own, party, interiors } = territory;
    this.own = own;
    const constraints: Constraint[] = [];
    const patterns: Patterns = [];
    const shapes = new Map<string, number>();
    const add = (
      name: string,
      factorAt: (point: number) => number | boolean,
      constraint: Pick<Constraint, 'subject' | 'step' | 'lowerMw' | 'upperMw' | 'penalty'>,
    ) => {
      const make = () => Float64Array.from({ length: pointCount(own) }, (_, point) => Number(factorAt(point)));
      const shape = shapes.get(name) ?? patterns.push(make()) - 1;
      shapes.set(name, shape);
      constraints.push(this.constraintOf({ ...constraint, shape }));
    };
    const reserves = party.grid.reserves.map((reserve, k) => {
      if (!party.pooled.includes(k)) return reserve;
      return isAlone(terms) ? terms.seams.reserves[party.pooled.indexOf(k)] : undefined;
    });
    interiors.forEach(({ id, ownIslands, network: { islandOf } }, step) => {
      for (const island of ownIslands) {
        const subject = { kind: 'balance', island } as const;
        add(`${id} ${island}`, (bus) => islandOf[bus] === island, {
          subject,
          step,
          lowerMw: 0,
          upperMw: 0,
          penalty: Infinity,
        });
      }
      for (const [bus, island] of ownIslands.length > 0 && !isAlone(terms) ? islandOf.entries() : []) {
        if (ownIslands.includes(island)) this.islanded.push(bus * own.steps + step);
      }
      reserves.forEach((reserve, k) => {
        if (!reserve) return;
        const cover = own.covers.findIndex((one) => one.reserve === k);
        const largest = cover < 0 ? Number.NaN : lossPoint(own, cover);
        const isHeld = (point: number) => point === own.buses.length + k || point === largest + 1;
        const subject = { kind: 'reserve', reserve: k } as const;
        const limits = { step, upperMw: Infinity, penalty: cover < 0 ? reserve.shortfallPenalty[step] : Infinity };
        if (reserve.amountMw[step] > 0) add(`${k}`, isHeld, { subject, lowerMw: reserve.amountMw[step], ...limits });
        if (cover >= 0) {
          const factorAt = (point: number) => (point === largest ? -1 : isHeld(point));
          add(`cover ${k}`, factorAt, { subject: { ...subject, lossOf: territory.region }, lowerMw: 0, ...limits });
        }
      });
      for (const [index, line] of isAlone(terms) ? territory.lossyLines.entries() : []) {
        const lines = [{ line, weight: 1 }];
        const row = territory.terminals.flowRow(step, { lines, chosen: lossyFlowPoint(own, index) });
        const mw = -interiors[step].factorsOf(lines).constantMw;
        add(`${id} loss ${index}`, (point) => row[point] ?? 0, {
          subject: { kind: 'flow', element: { kind: 'loss', region: 0, index }, ties: [], flows: [] },
          step,
          lowerMw: mw,
          upperMw: mw,
          penalty: Infinity,
        });
      }
    });
    this.ownConstraints = { constraints, patterns };
    const isOwn = (point: number) => patterns.some((pattern) => pattern?.[point]);
    const countsInOwn = (k: number) =>
      own.products[k].countsToward.some((reserve) => isOwn(own.buses.length + reserve));
    const limited = new Set(own.energyLimits.flatMap(({ units }) => units.map(({ name }) => name)));
    this.entangled = own.thermal.flatMap((unit, g) =>
      isOwn(unit.bus) || unit.reserves.some(countsInOwn) || limited.has(unit.name) ? [g] : [],
    );
    for (const { bus, outletMw } of own.bottlenecks ?? []) {
      const subject: Constraint['subject'] = {
        kind: 'flow',
        element: { kind: 'own', region: territory.region, index: bus },
        ties: [],
        flows: [],
      };
      for (const [step, upperMw] of outletMw.entries()) {
        if (upperMw < Infinity)
          add(`outlet ${bus}`, (point) => point === bus, {
            subject,
            step,
            lowerMw: -Infinity,
            upperMw,
            penalty: Infinity,
          });
      }
    }
  }

  constraintOf(constraint: Omit<Constraint, 'priceCap' | 'marginMw' | 'nominalWeight'>): Constraint {
    const hardCap = hardPriceCap(this.own.balancePenalty[constraint.step], this.system.priceScale);
    return {
      ...constraint,
      priceCap: constraint.penalty < Infinity ? constraint.penalty : hardCap,
      marginMw: 0,
      nominalWeight: this.system.weight / likelihoodOf(this.system, constraint.step),
    };
  }

  /** Opens what its own constraints may need: the whole cost curve, shedding, spilling and, if `deciding`, every status. */
  widened(scope: Scope, deciding: boolean): Scope {
    if (this.ownConstraints.constraints.length + this.entangled.length === 0) return scope;
    const { steps, thermal } = this.own;
    const statuses = scope.statuses.slice();
    const relief = scope.relief.slice();
    const windowsMw = scope.windowsMw?.slice();
    for (const at of this.islanded) relief[at] = MAY_SHED | MAY_SPILL;
    for (const { unit, bus } of this.own.bottlenecks ?? []) {
      for (let t = 0; t < steps; t++) {
        relief[bus * steps + t] |= MAY_SPILL;
        windowsMw?.set([-Infinity, Infinity], 2 * (unit * steps + t));
      }
    }
    for (const g of this.entangled) {
      if (deciding) statuses.set(openStatuses(thermal[g]), g * steps);
      for (let t = 0; t < steps; t++) windowsMw?.set([-Infinity, Infinity], 2 * (g * steps + t));
    }
    return { ...scope, statuses, relief, windowsMw };
  }

  /** By default a hard reserve yields, at a steep price, so that a poor commitment still has a dispatch. */
  build(
    scope: Scope,
    set = this.ownConstraints,
    penaltyOf = (constraint: Constraint) =>
      constraint.subject.kind === 'reserve' ? steepPenalty(constraint) : Infinity,
  ): Model {
    const { own, territory } = this;
    const relief = territory.party.sealed.length > 0 ? scope.relief.slice() : scope.relief;
    for (const bus of territory.party.sealed) relief.fill(0, bus * own.steps, (bus + 1) * own.steps);
    const region = new RegionProgram(own, { ...scope, relief });
    const pricesAt = addHeldConstraints(region, set, penaltyOf);
    return {
      region,
      keyCount: region.keyCount + KEYS_PER_CONSTRAINT * set.constraints.length,
      read: (optimum) => ({
        dispatch: region.read(optimum.values),
        ownPrices: pricesAt(optimum),
        shadows: region.shadowsAt(optimum.rowDuals),
      }),
    };
  }

  /** Among equal schedules, the one that switches least wins. It is no part of a schedule's cost. */
  get switchCharge(): number {
    return TUNING.switchCharge * this.system.priceScale;
  }

  /** The dispatch's cost with what these constraints lack at their penalties, and whether the hard ones hold. */
  appraise(dispatch: Dispatch, set = this.ownConstraints): { cost: number; valid: boolean } {
    const appraisal = { cost: dispatch.cost - switchSaving(this.own, dispatch), valid: true };
    for (const { constraint, mw } of missesOf(dispatch, set)) {
      appraisal.cost += mw * constraint.priceCap;
      appraisal.valid &&= constraint.penalty < Infinity;
    }
    return appraisal;
  }

  /** Likewise for each scenario, if the dispatch tells them apart. */
  scenarioCosts(dispatch: Dispatch): number[] | undefined {
    const costs = dispatch.scenarioCosts?.slice();
    if (!costs) return undefined;
    for (const { constraint, mw } of missesOf(dispatch, this.ownConstraints))
      costs[scenarioAt(this.own, constraint.step)] += mw * constraint.priceCap;
    return costs;
  }
}

/** The most by which each line and each reserve misses in a step. */
function missesOf(dispatch: Dispatch, set: ConstraintSet): { constraint: Constraint; mw: number }[] {
  const { constraints } = set;
  const missMw = contributions(set, dispatch.pointMw).map((mw, i) => violationMw(constraints[i], mw));
  const groups = [
    ...constraintsByElement(constraints),
    ...constraints.flatMap(({ subject }, i) => (subject.kind === 'reserve' ? [[i]] : [])),
  ];
  return groups
    .map((group) => ({ constraint: constraints[group[0]], mw: Math.max(...group.map((i) => missMw[i])) }))
    .filter(({ constraint, mw }) => constraint.penalty < Infinity || mw > HARD_TOLERANCE_MW);
}
