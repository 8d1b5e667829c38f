import { type Network, networksByStep } from '../grid/network.ts';
import type { Settings } from '../grid/solution.ts';
import type { Overview } from './overview.ts';
import type { Patterns, Row, Subject } from './rows.ts';

/** Supply is taken to grow by this many percent for each percent of price. */
const ELASTICITY = 2;

/** A region's reserve starts with this share of the weight of its buses. */
const RESERVE_WEIGHT = 0.1;

/** A row that a plan should have, and the price it starts from. */
export interface Entry {
  subject: Subject;
  step: number;
  price: number;
}

/** A subject's coefficients on one network. */
interface Shape {
  /** By region. */
  patterns: Patterns;
  /** What phase shifters add to the row whatever the regions do. */
  constantMw: number;
  nominalWeight: number;
}

/** A bus with no units can still shed or spill, so it has this part of the mean capacity as its weight. */
const IDLE_BUS_SHARE = 0.01;

/** A hard reserve may bid this many times the balance penalty, which is enough to make room by shedding. */
const HARD_PRICE_FACTOR = 20;

/** Turns subjects into rows and patterns. It holds the factorized networks, so it is worth keeping. */
export class Coupling {
  readonly networks: Network[];
  /** By region, then point: MW per $/MW, before any adaptation. */
  readonly nominalWeights: Float64Array[];
  /** By region: the lines that leave it, under tie-line coupling. */
  readonly ties: number[][];
  readonly hasLimits: boolean;
  private readonly busWeights: Float64Array;
  private readonly shapes = new Map<string, Shape>();

  constructor(
    readonly overview: Overview,
    settings: Settings,
  ) {
    const { regions, lines, reserves, busCount, meanLoadMw, priceScale } = overview;
    this.networks = networksByStep(overview);
    this.hasLimits = lines.some(
      (line) => line.normalLimitMw.some(Number.isFinite) || line.emergencyLimitMw.some(Number.isFinite),
    );
    const regionOf = new Int32Array(busCount);
    const capacityMw = new Float64Array(busCount);
    regions.forEach((region, r) => {
      region.buses.forEach((bus, j) => {
        regionOf[bus] = r;
        capacityMw[bus] = region.capacityMw[j];
      });
    });
    const totalMw = capacityMw.reduce((sum, mw) => sum + mw, 0);
    const idleMw = (IDLE_BUS_SHARE * totalMw) / busCount || 1;
    const systemWeight = settings.rho ? 1 / settings.rho : (ELASTICITY * meanLoadMw) / priceScale;
    this.busWeights = capacityMw.map((mw) => (systemWeight * (mw + idleMw)) / (totalMw + idleMw * busCount));
    const wired = settings.coupling === 'tie-line' && regions.length > 1;
    this.ties = regions.map((_, r) =>
      wired
        ? lines.flatMap(({ from, to }, line) => ((regionOf[from] === r) !== (regionOf[to] === r) ? [line] : []))
        : [],
    );
    this.nominalWeights = regions.map(({ buses }, r) => {
      const own = buses.map((bus) => this.busWeights[bus]);
      const reserveWeight = RESERVE_WEIGHT * own.reduce((sum, weight) => sum + weight, 0);
      const tieWeight = systemWeight / regions.length;
      const tieWeights = this.ties[r].flatMap(() => [tieWeight, tieWeight]);
      return Float64Array.from([...own, ...reserves.map(() => reserveWeight), ...tieWeights]);
    });
  }

  /** A balance row for each island and step, and a row for each reserve and step. */
  sharedEntries(energyPrice: (step: number) => number): Entry[] {
    return this.networks.flatMap(({ islandCount }, step) => [
      ...Array.from({ length: islandCount }, (_, island): Entry => {
        return { subject: { kind: 'balance', island }, step, price: energyPrice(step) };
      }),
      ...this.overview.reserves.map((_, reserve): Entry => ({ subject: { kind: 'reserve', reserve }, step, price: 0 })),
    ]);
  }

  /** Two rows for each tie and step, on which its two sides must agree, and each region's part of each reserve. */
  tieEntries(): Entry[] {
    const { regions, reserves } = this.overview;
    return this.networks.flatMap((network, step) => [
      ...[...new Set(this.ties.flat())]
        .filter((line) => network.inService(line))
        .flatMap((line): Entry[] => [
          { subject: { kind: 'tie', line, quantity: 'flow' }, step, price: this.overview.priceScale },
          { subject: { kind: 'tie', line, quantity: 'angle' }, step, price: 0 },
        ]),
      ...regions.flatMap((_, region) =>
        reserves.map((_, reserve): Entry => ({ subject: { kind: 'reserve', reserve, region }, step, price: 0 })),
      ),
    ]);
  }

  /** The rows for these entries, in order, and each region's patterns. */
  build(entries: readonly Entry[]): { rows: Row[]; patterns: Patterns[] } {
    const used = new Map<Shape, number>();
    const rows = entries.map(({ subject, step }): Row => {
      const shape = this.shapeOf(subject, step);
      if (!used.has(shape)) used.set(shape, used.size);
      const { nominalWeight } = shape;
      return {
        subject,
        step,
        pattern: used.get(shape) ?? 0,
        marginMw: 0,
        nominalWeight,
        ...this.limits(subject, step, shape),
      };
    });
    const shapes = [...used.keys()];
    return { rows, patterns: this.overview.regions.map((_, r) => shapes.map((shape) => shape.patterns[r])) };
  }

  /** By step, then bus of the whole grid: the value at that bus's point. */
  byBus(points: readonly Float64Array[]): Float64Array[] {
    const { regions, busCount } = this.overview;
    return this.networks.map((_, t) => {
      const values = new Float64Array(busCount);
      regions.forEach(({ buses }, r) => {
        const first = t * this.nominalWeights[r].length;
        for (let j = 0; j < buses.length; j++) values[buses[j]] = points[r][first + j];
      });
      return values;
    });
  }

  /** Takes each island's imbalance off its buses by weight, as the line rows assume. */
  spreadImbalance(injectionMw: Float64Array, step: number): Float64Array {
    const { islandOf, islandCount } = this.networks[step];
    const [surplusMw, weights] = [new Float64Array(islandCount), new Float64Array(islandCount)];
    injectionMw.forEach((mw, bus) => {
      surplusMw[islandOf[bus]] += mw;
      weights[islandOf[bus]] += this.busWeights[bus];
    });
    return injectionMw.map(
      (mw, bus) => mw - (surplusMw[islandOf[bus]] * this.busWeights[bus]) / weights[islandOf[bus]],
    );
  }

  private limits(subject: Subject, t: number, shape: Shape): Pick<Row, 'lowerMw' | 'upperMw' | 'penalty' | 'priceCap'> {
    const { balancePenalty, reserves, lines } = this.overview;
    const hardCap = HARD_PRICE_FACTOR * Math.max(balancePenalty[t], this.overview.priceScale);
    if (subject.kind === 'reserve') {
      const { amountMw, shortfallPenalty } = reserves[subject.reserve];
      const penalty = shortfallPenalty[t];
      const share = subject.region === undefined ? 1 : this.capacityShare(subject.region);
      return {
        lowerMw: share * amountMw[t],
        upperMw: Infinity,
        penalty,
        priceCap: penalty < Infinity ? penalty : hardCap,
      };
    }
    if (subject.kind !== 'line') return { lowerMw: 0, upperMw: 0, penalty: balancePenalty[t], priceCap: hardCap };
    const line = lines[subject.line];
    const [limitMw, penalty] = [
      (subject.lost < 0 ? line.normalLimitMw : line.emergencyLimitMw)[t],
      line.overflowPenalty[t],
    ];
    return { lowerMw: -limitMw - shape.constantMw, upperMw: limitMw - shape.constantMw, penalty, priceCap: penalty };
  }

  capacityShare(region: number): number {
    const totals = this.overview.regions.map(({ capacityMw }) => capacityMw.reduce((sum, mw) => sum + mw, 0));
    return totals[region] / (totals.reduce((sum, mw) => sum + mw, 0) || 1);
  }

  private shapeOf(subject: Subject, step: number): Shape {
    const network = this.networks[step];
    const name = `${this.networks.indexOf(network)} ${Object.values(subject).join()}`;
    const known = this.shapes.get(name);
    if (known) return known;
    const { coefficient, constantMw } = this.coefficients(subject, network);
    let nominalWeight = 0;
    const patterns = this.nominalWeights.map((weights, r) => {
      const pattern = weights.map((_, point) => coefficient(r, point));
      for (let j = 0; j < pattern.length; j++) nominalWeight += weights[j] * pattern[j] ** 2;
      return pattern.some((factor) => factor !== 0) ? pattern : null;
    });
    const shape = { patterns, constantMw, nominalWeight };
    this.shapes.set(name, shape);
    return shape;
  }

  private coefficients(subject: Subject, network: Network) {
    const { regions, reserves, lines, busCount } = this.overview;
    const shape = (coefficient: (region: number, point: number) => number, constantMw = 0) => ({
      coefficient,
      constantMw,
    });
    const byBus = (factors: ArrayLike<number>) => (r: number, point: number) => factors[regions[r].buses[point]] ?? 0;
    switch (subject.kind) {
      case 'balance':
        return shape(byBus(network.islandOf.map((island) => Number(island === subject.island))));
      case 'reserve':
        return shape((r, point) =>
          Number(point === regions[r].buses.length + subject.reserve && r === (subject.region ?? r)),
        );
      case 'tie':
        // The source side counts positive, so a flow's price is that of the energy it carries.
        return shape((r, point) => {
          const offset = point - regions[r].buses.length - reserves.length;
          if (offset < 0 || this.ties[r][offset >> 1] !== subject.line) return 0;
          if (offset % 2 !== (subject.quantity === 'flow' ? 0 : 1)) return 0;
          return regions[r].buses.includes(lines[subject.line].from) ? 1 : -1;
        });
      case 'line': {
        const { line, lost } = subject;
        const shifted = network.flows(new Float64Array(busCount));
        const constantMw = shifted[line] + (lost < 0 ? 0 : network.outageFactors(lost)[line] * shifted[lost]);
        const factors = network.shiftFactors(line, lost < 0 ? undefined : lost);
        return shape(byBus(this.centred(factors, network, network.islandOf[lines[line].from])), constantMw);
      }
    }
  }

  /** Shift factors against a slack that is spread over the island by weight. */
  private centred(factors: Float64Array, { islandOf }: Network, island: number): Float64Array {
    let [moment, weight] = [0, 0];
    for (let bus = 0; bus < factors.length; bus++) {
      if (islandOf[bus] !== island) continue;
      moment += this.busWeights[bus] * factors[bus];
      weight += this.busWeights[bus];
    }
    return factors.map((factor, bus) => (islandOf[bus] === island ? factor - moment / weight : 0));
  }
}
