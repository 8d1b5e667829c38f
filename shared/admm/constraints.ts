import { RESERVE_KINDS } from '../grid/reserve-kinds.ts';
import { parentsOf } from '../grid/reserves.ts';
import type { Seams } from '../grid/seams.ts';
import type { Constraint, Element, FlowSubject, Subject } from '../protocol/epoch.ts';
import { TUNING } from './tuning.ts';
import { dot, sum } from './vectors.ts';

export const violationMw = (constraint: Constraint, totalMw: number): number =>
  Math.max(constraint.lowerMw - totalMw, totalMw - constraint.upperMw, 0);

/** The root mean square over the steps, with each constraint scaled to its natural size beside the largest. */
export function scaledNormMw(
  constraints: readonly Constraint[],
  steps: number,
  mwOf: (constraint: number) => number,
): number {
  let [largest, squares] = [0, 0];
  for (const { nominalWeight } of constraints) if (nominalWeight > largest) largest = nominalWeight;
  for (let i = 0; i < constraints.length; i++) {
    const mw = mwOf(i);
    const { nominalWeight } = constraints[i];
    squares += mw * mw * (nominalWeight > 0 ? Math.min(largest / nominalWeight, 100) : 1);
  }
  return Math.sqrt(squares / steps);
}

/** A constraint's own term of the Lagrangian bound. */
export const constraintTerm = (constraint: Constraint, price: number): number =>
  price === 0 ? 0 : price * (price > 0 ? constraint.lowerMw : constraint.upperMw);

export const constraintsTerm = (constraints: readonly Constraint[], prices: Float64Array): number =>
  constraints.reduce((sum, constraint, i) => sum + constraintTerm(constraint, prices[i] ?? 0), 0);

/** The regions' costs, with what the constraints still lack at its price. */
export const costEstimate = (
  reports: readonly { cost: number }[],
  constraints: readonly Constraint[],
  prices: Float64Array,
  totalMw: Float64Array,
): number => sum(reports.map(({ cost }) => cost)) + constraintsTerm(constraints, prices) - dot(prices, totalMw);

/** A hard constraint that is missed by less holds. */
export const HARD_TOLERANCE_MW = 1e-5;

/** A lossy line's flow may be this far from the one whose loss is drawn. The loss is then off by a fraction of it. */
export const LOSS_TOLERANCE_MW = 2e-4;

/** The region that draws the loss, if this holds a lossy line's flow. */
export const lossOwner = (subject: Subject): number | undefined =>
  subject.kind === 'flow' && subject.element.kind === 'loss' ? subject.element.region : undefined;

/** The most that a constraint with no penalty of its own may bid: enough to make room by shedding. */
export const hardPriceCap = (balancePenalty: number, priceScale: number): number =>
  TUNING.hardPriceFactor * Math.max(balancePenalty, priceScale);

export const elementName = (element: Element): string =>
  'region' in element ? `${element.kind}${element.region}.${element.index}` : `${element.kind}${element.index}`;

/** Tells one limit from another within a step. */
export function flowName(subject: FlowSubject): string {
  const { element, ties, flows } = subject;
  const name =
    flowNames.get(subject) ??
    `${elementName(element)} ${ties.map(({ tie }) => tie)} ${flows.map(({ region, flow }) => `${region}.${flow}`)}`;
  flowNames.set(subject, name);
  return name;
}

const flowNames = new WeakMap<FlowSubject, string>();

export const limitName = ({ subject, step }: { subject: FlowSubject; step: number }): string =>
  `${step} ${flowName(subject)}`;

/** The names of the limits that have constraints. */
export const watchedNames = (constraints: readonly Pick<Constraint, 'subject' | 'step'>[]): Set<string> =>
  new Set(constraints.flatMap(({ subject, step }) => (subject.kind === 'flow' ? [limitName({ subject, step })] : [])));

/** A line pays for its worst state alone, so its constraints in one step go together. */
export function constraintsByElement(constraints: readonly Constraint[]): number[][] {
  const groups = new Map<string, number[]>();
  constraints.forEach(({ subject, step }, i) => {
    if (subject.kind !== 'flow') return;
    const name = `${elementName(subject.element)} ${step}`;
    if (!groups.get(name)?.push(i)) groups.set(name, [i]);
  });
  return [...groups.values()];
}

/**
 * Whether such a constraint is met from running units' room to rise. A reserve that covers the loss of a unit is left out:
 * its need moves with the dispatch, and its total has a shortfall in it.
 */
export const needsCapacity = ({ reserves }: Seams, subject: Subject): boolean =>
  subject.kind === 'balance' ||
  (subject.kind === 'reserve' &&
    !reserves[subject.reserve].coversUnitLoss &&
    isOutermostSpinning(reserves, subject.reserve));

/** What is held for a reserve is in its parent's total too. */
const isOutermostSpinning = (reserves: Seams['reserves'], reserve: number): boolean =>
  isRising(reserves[reserve]) && !parentsOf(reserves[reserve]).some((parent) => isRising(reserves[parent]));

const isRising = ({ kind }: Seams['reserves'][number]): boolean => RESERVE_KINDS[kind].shift > 0;
