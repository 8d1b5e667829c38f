import type { Seams } from '../grid/seams.ts';
import type { Element, FlowSubject, Row, Subject } from '../protocol/epoch.ts';
import { TUNING } from './tuning.ts';
import { dot, sum } from './vectors.ts';

export const violationMw = (row: Row, totalMw: number): number =>
  Math.max(row.lowerMw - totalMw, totalMw - row.upperMw, 0);

/** By step: the sum of squares, with each row scaled to its natural size beside the largest. */
export function scaledSquares(rows: readonly Row[], steps: number, mwOf: (row: number) => number): Float64Array {
  const largest = rows.reduce((most, row) => Math.max(most, row.nominalWeight), 0);
  const squares = new Float64Array(steps);
  rows.forEach(({ step, nominalWeight }, i) => {
    squares[step] += mwOf(i) ** 2 * (nominalWeight > 0 ? Math.min(largest / nominalWeight, 100) : 1);
  });
  return squares;
}

/** Their root mean over the steps. */
export const scaledNormMw = (rows: readonly Row[], steps: number, mwOf: (row: number) => number): number =>
  Math.sqrt(sum(scaledSquares(rows, steps, mwOf)) / steps);

/** A row's own term of the Lagrangian bound. */
export const rowTerm = (row: Row, price: number): number =>
  price === 0 ? 0 : price * (price > 0 ? row.lowerMw : row.upperMw);

export const rowsTerm = (rows: readonly Row[], prices: Float64Array): number =>
  rows.reduce((sum, row, i) => sum + rowTerm(row, prices[i] ?? 0), 0);

/** The regions' costs, with what the rows still lack at its price. */
export const costEstimate = (
  reports: readonly { cost: number }[],
  rows: readonly Row[],
  prices: Float64Array,
  totalMw: Float64Array,
): number => sum(reports.map(({ cost }) => cost)) + rowsTerm(rows, prices) - dot(prices, totalMw);

/** A hard row that is missed by less holds. */
export const HARD_TOLERANCE_MW = 1e-5;

/** The most that a row with no penalty of its own may bid: enough to make room by shedding. */
export const hardPriceCap = (balancePenalty: number, priceScale: number): number =>
  TUNING.hardPriceFactor * Math.max(balancePenalty, priceScale);

export const elementName = (element: Element): string =>
  element.kind === 'own' ? `${element.region}.${element.index}` : `${element.kind}${element.index}`;

/** Tells one limit from another within a step. */
export const flowName = ({ element, ties, flows }: FlowSubject): string =>
  `${elementName(element)} ${ties.map(({ tie }) => tie)} ${flows.map(({ region, flow }) => `${region}.${flow}`)}`;

export const limitName = ({ subject, step }: { subject: FlowSubject; step: number }): string =>
  `${step} ${flowName(subject)}`;

/** The names of the limits that have rows. */
export const watchedNames = (rows: readonly Pick<Row, 'subject' | 'step'>[]): Set<string> =>
  new Set(rows.flatMap(({ subject, step }) => (subject.kind === 'flow' ? [limitName({ subject, step })] : [])));

/** A line pays for its worst state alone, so its rows in one step go together. */
export function rowsByElement(rows: readonly Row[]): number[][] {
  const groups = new Map<string, number[]>();
  rows.forEach(({ subject, step }, i) => {
    if (subject.kind !== 'flow') return;
    const name = `${elementName(subject.element)} ${step}`;
    if (!groups.get(name)?.push(i)) groups.set(name, [i]);
  });
  return [...groups.values()];
}

/** Whether such a row is met from running units' room to rise. */
export const needsCapacity = ({ reserves }: Seams, subject: Subject): boolean =>
  subject.kind === 'balance' || (subject.kind === 'reserve' && isOutermostSpinning(reserves, subject.reserve));

/** What is held for a reserve is in its parent's total too. */
const isOutermostSpinning = (reserves: Seams['reserves'], reserve: number): boolean =>
  reserves[reserve].kind === 'spinning' && reserves[reserves[reserve].parent ?? -1]?.kind !== 'spinning';
