import { flowName, hardPriceCap } from '../admm/constraints.ts';
import type { SeamNetwork } from '../admm/seam-network.ts';
import { addScaled, dot, smallVector, times } from '../admm/vectors.ts';
import type { Constraint, Epoch, FlowSubject, Shape, Subject } from '../protocol/epoch.ts';
import type { TerminalLayout } from '../protocol/layout.ts';
import type { Limit, ScreeningReport } from '../protocol/screening.ts';
import type { System, Terms } from '../protocol/terms.ts';

/** A constraint that an epoch should have, and the price that it starts from. */
export interface PricedConstraint {
  constraint: Omit<Constraint, 'shape' | 'priceCap' | 'marginMw'>;
  shape: Shape;
  price: number;
}

/** The constraints of an epoch, to start from these prices. */
export const pricedConstraints = ({ constraints, shapes, prices: own }: Epoch, prices = own): PricedConstraint[] =>
  constraints.map((constraint, i) => ({ constraint, shape: shapes[constraint.shape], price: prices[i] }));

type Bounds = Pick<Constraint, 'lowerMw' | 'upperMw' | 'penalty'>;

/** Turns subjects into constraints over the regions' terminals. It holds the factorized seam networks, so it is worth keeping. */
export class ConstraintBuilder {
  private readonly shapes = new Map<string, { shape: Shape; constantMw: number; nominalWeight: number }>();

  constructor(
    readonly terms: Terms,
    readonly system: System,
    readonly layout: TerminalLayout,
    readonly networks: SeamNetwork[],
  ) {}

  /** A constraint for each island, reserve and interface, in each step. */
  sharedConstraints(
    screenings: readonly ScreeningReport[],
    energyPrice: (step: number) => number,
    reservePrice = (_reserve: number, _step: number) => 0,
  ): PricedConstraint[] {
    const { reserves, interfaces } = this.terms.seams;
    return this.networks.flatMap(({ islandCount }, step) => [
      ...Array.from({ length: islandCount }, (_, island) =>
        this.priced({ kind: 'balance', island }, step, this.balanceBounds(step), energyPrice(step), screenings),
      ),
      ...reserves.map((_, reserve) =>
        this.reserveConstraint(reserve, undefined, step, reservePrice(reserve, step), screenings),
      ),
      ...this.coverConstraints(step, screenings),
      ...interfaces.flatMap((_, index) => this.interfaceConstraint(index, step, screenings)),
    ]);
  }

  /** Each of its flows must be a terminal in `screenings`: see `isCovered`. */
  limitConstraint(limit: Limit, screenings: readonly ScreeningReport[]): PricedConstraint {
    return this.priced(limit.subject, limit.step, limit, limit.price, screenings);
  }

  priceCap({ subject, step, penalty }: PricedConstraint['constraint']): number {
    const soft = (subject.kind === 'reserve' || subject.kind === 'flow') && penalty < Infinity;
    return soft ? penalty : hardPriceCap(this.terms.seams.balancePenalty[step], this.system.priceScale);
  }

  /** A constraint's factors on one region's terminals in its step; undefined where it has no part. */
  ownFactors(
    { subject, step }: Pick<Constraint, 'subject' | 'step'>,
    factors: Float64Array,
    region: number,
    screening: ScreeningReport,
  ): Float64Array | undefined {
    const first = this.layout.firstTerminal[region];
    const fixedCount = this.layout.terminalCount(region);
    const ids = screening.flowsByStep[step];
    const own = smallVector(fixedCount + ids.length);
    let hasPart = false;
    for (let at = 0; at < fixedCount; at++) {
      own[at] = factors[first + at];
      hasPart ||= own[at] !== 0;
    }
    for (const part of subject.kind === 'flow' ? subject.flows : []) {
      if (part.region !== region) continue;
      own[fixedCount + ids.indexOf(part.flow)] += part.weight;
      hasPart = true;
    }
    return hasPart ? own : undefined;
  }

  /** By boundary bus: the MW that it gives, at nominal weights, when the price of its whole island rises by 1. */
  slackWeights(screenings: readonly ScreeningReport[], step: number): Float64Array {
    const { layout } = this;
    const weights = new Float64Array(this.terms.seams.boundary.length);
    for (const region of layout.regions) {
      const matrix = screenings[region].nominalWeights[step];
      const totals = slackTotals.get(matrix) ?? rowTotals(matrix, layout.busCount(region));
      slackTotals.set(matrix, totals);
      weights.set(totals, layout.firstBus[region]);
    }
    return weights;
  }

  balanceBounds(step: number): Bounds {
    return { lowerMw: 0, upperMw: 0, penalty: this.terms.seams.balancePenalty[step] };
  }

  /** `region` is set for a constraint on that one region's share of the reserve. */
  reserveConstraint(
    reserve: number,
    region: number | undefined,
    step: number,
    price: number,
    screenings: readonly ScreeningReport[],
  ): PricedConstraint {
    const { amountMw, shortfallPenalty, coversUnitLoss } = this.terms.seams.reserves[reserve];
    const share = region === undefined ? 1 : this.system.shares[region];
    const bounds = {
      lowerMw: share * amountMw[step],
      upperMw: Infinity,
      penalty: coversUnitLoss ? Infinity : shortfallPenalty[step],
    };
    return this.priced(
      { kind: 'reserve', reserve, ...(region === undefined ? {} : { region }) },
      step,
      bounds,
      price,
      screenings,
    );
  }

  /** One for each region's largest loss. They are hard, since the regions themselves pay for a shortfall: see `Cover`. */
  coverConstraints(step: number, screenings: readonly ScreeningReport[]): PricedConstraint[] {
    const bounds = { lowerMw: 0, upperMw: Infinity, penalty: Infinity };
    return this.layout.covers.flatMap((reserve) =>
      this.layout.regions.map((lossOf) =>
        this.priced({ kind: 'reserve', reserve, lossOf }, step, bounds, 0, screenings),
      ),
    );
  }

  private interfaceConstraint(index: number, step: number, screenings: readonly ScreeningReport[]): PricedConstraint[] {
    const { lines, lowerMw, upperMw, overflowPenalty } = this.terms.seams.interfaces[index];
    if (lowerMw[step] === -Infinity && upperMw[step] === Infinity) return [];
    const subject: FlowSubject = {
      kind: 'flow',
      element: { kind: 'interface', index },
      ties: lines.map(({ line, weight }) => ({ tie: line, weight })),
      flows: screenings.flatMap(({ interfaces }, region) =>
        interfaces
          .filter((part) => part.index === index)
          .map(({ flowByStep }) => ({ region, flow: flowByStep[step], weight: 1 })),
      ),
    };
    const bounds = { lowerMw: lowerMw[step], upperMw: upperMw[step], penalty: overflowPenalty[step] };
    return isCovered({ subject, step }, screenings) ? [this.priced(subject, step, bounds, 0, screenings)] : [];
  }

  /** `given` are the factors on the fixed terminals, for a subject whose own this builder cannot work out. */
  priced(
    subject: Subject,
    step: number,
    { lowerMw, upperMw, penalty }: Bounds,
    price: number,
    screenings: readonly ScreeningReport[],
    given?: () => Float64Array,
  ): PricedConstraint {
    const key = `${this.networks[step].id} ${subject.kind === 'flow' ? flowName(subject) : JSON.stringify(subject)}`;
    let known = this.shapes.get(key);
    if (!known) {
      const { factors, constantMw } =
        subject.kind === 'flow'
          ? this.flowFactors(subject, step, screenings)
          : { factors: given?.() ?? this.plainFactors(subject, step), constantMw: 0 };
      let nominalWeight = 0;
      for (const [region, screening] of screenings.entries()) {
        const own = this.ownFactors({ subject, step }, factors, region, screening);
        if (own) nominalWeight += dot(own, times(screening.nominalWeights[step], own));
      }
      known = {
        shape: { key, factors },
        constantMw,
        nominalWeight: Math.max(nominalWeight, 1e-12 * this.system.weight),
      };
      this.shapes.set(key, known);
    }
    const { shape, constantMw, nominalWeight } = known;
    return {
      constraint: {
        subject,
        step,
        lowerMw: lowerMw - constantMw,
        upperMw: upperMw - constantMw,
        penalty,
        nominalWeight,
      },
      shape,
      price,
    };
  }

  private plainFactors(subject: Exclude<Subject, FlowSubject>, step: number): Float64Array {
    const { layout } = this;
    const factors = new Float64Array(layout.size);
    if (subject.kind === 'balance') {
      for (const [bus, island] of this.networks[step].islandOf.entries())
        factors[layout.busTerminal(bus)] = Number(island === subject.island);
    } else if (subject.kind === 'reserve') {
      for (const region of subject.region === undefined ? layout.regions : [subject.region]) {
        factors[layout.reserveTerminal(region, subject.reserve)] = 1;
        if (layout.covers.includes(subject.reserve)) factors[layout.lossTerminal(region, subject.reserve) + 1] = 1;
      }
      if (subject.lossOf !== undefined) factors[layout.lossTerminal(subject.lossOf, subject.reserve)] = -1;
    }
    return factors;
  }

  /** One solve of the seam network turns a flow's factors on the angles into factors on the injections. */
  private flowFactors(subject: FlowSubject, step: number, screenings: readonly ScreeningReport[]) {
    const { layout, terms } = this;
    const network = this.networks[step];
    const onAngles = new Float64Array(terms.seams.boundary.length);
    let constantMw = 0;
    for (const { tie, weight } of subject.ties.filter((part) => network.inService(part.tie))) {
      const { from, to, susceptance, phaseShiftRad } = terms.seams.ties[tie];
      onAngles[from] += weight * susceptance;
      onAngles[to] -= weight * susceptance;
      constantMw -= weight * susceptance * phaseShiftRad;
    }
    for (const { region, flow, weight } of subject.flows) {
      for (const own of screenings[region].flows.filter(({ id }) => id === flow)) {
        addScaled(onAngles, own.angleFactors, weight, layout.firstBus[region]);
        constantMw += weight * own.constantMw;
      }
    }
    constantMw += dot(onAngles, network.anglesRad(new Float64Array(onAngles.length)));
    const factors = new Float64Array(layout.size);
    for (const [bus, factor] of network.response(onAngles).entries()) factors[layout.busTerminal(bus)] = factor;
    this.centre(subject, step, factors, screenings);
    return { factors, constantMw };
  }

  /** Moves each island's slack from its first bus to all of its buses, by weight. */
  private centre(
    subject: FlowSubject,
    step: number,
    factors: Float64Array,
    screenings: readonly ScreeningReport[],
  ): void {
    const { layout } = this;
    const { islandOf, islandCount } = this.networks[step];
    const moments = new Float64Array(islandCount);
    const weights = new Float64Array(islandCount);
    for (const [bus, weight] of this.slackWeights(screenings, step).entries()) weights[islandOf[bus]] += weight;
    for (const [region, screening] of screenings.entries()) {
      const own = this.ownFactors({ subject, step }, factors, region, screening);
      const moved = own ? times(screening.nominalWeights[step], own) : [];
      for (let at = 0; own && at < layout.busCount(region); at++)
        moments[islandOf[layout.firstBus[region] + at]] += moved[at];
    }
    for (const [bus, island] of islandOf.entries())
      factors[layout.busTerminal(bus)] -= moments[island] / weights[island] || 0;
  }
}

/** Whether every flow in it is a terminal of its owner in that step. */
export const isCovered = (
  { subject, step }: Pick<Constraint, 'subject' | 'step'>,
  screenings: readonly ScreeningReport[],
): boolean =>
  subject.kind !== 'flow' ||
  subject.flows.every(({ region, flow }) => screenings[region].flowsByStep[step].includes(flow));

const slackTotals = new WeakMap<Float64Array, Float64Array>();

/** Of the first so many rows and columns. */
function rowTotals(matrix: Float64Array, count: number): Float64Array {
  const size = Math.sqrt(matrix.length);
  const totals = new Float64Array(count);
  for (let i = 0; i < count; i++) for (let j = 0; j < count; j++) totals[i] += matrix[i * size + j];
  return totals;
}
