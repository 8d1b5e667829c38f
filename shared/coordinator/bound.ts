import { constraintsByElement, constraintTerm } from '../admm/constraints.ts';
import { addScaled, sum } from '../admm/vectors.ts';
import { type Epoch, isSystemWide, type TerminalPrices } from '../protocol/epoch.ts';
import type { PriceResponse } from '../protocol/publication.ts';
import type { BoundRequest } from '../protocol/screening.ts';
import type { ConstraintBuilder } from './constraint-builder.ts';
import type { Tick } from './tick.ts';

export function terminalPricesOf(
  { layout, terms }: ConstraintBuilder,
  { constraints, shapes }: Pick<Epoch, 'constraints' | 'shapes'>,
  prices: Float64Array,
  { withUnpriced = false } = {},
): TerminalPrices {
  const table = () => new Float64Array(terms.seams.steps * layout.size);
  const result: TerminalPrices = { system: table(), congestion: table(), flows: [] };
  constraints.forEach(({ subject, step, shape }, i) => {
    if (prices[i] === 0 && !withUnpriced) return;
    addScaled(
      subject.kind === 'flow' ? result.congestion : result.system,
      shapes[shape].factors,
      prices[i],
      step * layout.size,
    );
    if (subject.kind !== 'flow') return;
    for (const { region, flow, weight } of subject.flows)
      result.flows.push({ region, flow, step, price: weight * prices[i] });
  });
  return result;
}

/**
 * Asks the regions for their terms of the bound, at the nearest prices to the epoch's at which no line is paid more
 * than its penalty. A quick one is not asked for while another is being worked on.
 */
export async function requestBound(tick: Tick, thorough: boolean): Promise<void> {
  const { ledger, epoch } = tick;
  if (!isSystemWide(epoch) || (ledger.boundRequest && !thorough)) return;
  ledger.ascent = undefined;
  await requestBoundAt(tick, epoch.prices, { thorough });
}

/** The same near any prices on the epoch's constraints. Returns those that it asked about. */
export async function requestBoundAt(
  tick: Tick,
  wanted: Float64Array,
  effort: Pick<BoundRequest, 'thorough' | 'ascends'>,
): Promise<Float64Array> {
  const { ledger, epoch, terms } = tick;
  const { constraints } = epoch;
  const { balancePenalty } = terms.seams;
  const prices = wanted.map((price, i) =>
    constraints[i].subject.kind === 'balance' ? Math.max(price, -balancePenalty[constraints[i].step]) : price,
  );
  for (const group of constraintsByElement(constraints)) {
    const over = sum(group.map((i) => Math.abs(prices[i]))) / constraints[group[0]].penalty;
    if (over > 1) for (const i of group) prices[i] /= over;
  }
  ledger.boundRequest = { systemTerm: 0, congestionTerms: balancePenalty.map(() => 0) };
  for (const [i, constraint] of constraints.entries()) {
    if (constraint.subject.kind === 'flow')
      ledger.boundRequest.congestionTerms[constraint.step] += constraintTerm(constraint, prices[i]);
    else ledger.boundRequest.systemTerm += constraintTerm(constraint, prices[i]);
  }
  await publish(tick, {
    prices: terminalPricesOf(await tick.builder(), epoch, prices, { withUnpriced: effort.ascends }),
    ...effort,
  });
  return prices;
}

/** By region, its term and its response; and by step, the factor on the congestion prices that were asked about. */
export interface BoundAnswers {
  terms: { term: number; response?: PriceResponse }[];
  shrunk?: number[];
}

/** Records the bound once every region has given its term, or asks again if one needs lower congestion prices. */
export async function collectBound(tick: Tick): Promise<BoundAnswers | undefined> {
  const { ledger, board, run } = tick;
  const { boundRequest, orders } = ledger;
  if (!boundRequest || board.some(({ boundId }) => boundId < orders.boundId)) return;
  const answers = (await tick.reports()).flatMap(({ bound }) => (bound?.boundId === orders.boundId ? [bound] : []));
  ledger.boundRequest = undefined;
  if (answers.length < board.length) return;
  const terms = answers.flatMap((answer) => ('term' in answer ? [answer] : []));
  if (terms.length === board.length) {
    tick.recordBound(boundRequest.systemTerm + sum(boundRequest.congestionTerms) + sum(terms.map(({ term }) => term)));
    return { terms, shrunk: boundRequest.shrunk };
  }
  const { id, prices, ...effort } = await run.get('boundRequest');
  const shrinks = answers.flatMap((answer) => ('shrink' in answer ? [answer.shrink] : []));
  const factors = boundRequest.congestionTerms.map((_, t) => Math.min(...shrinks.map((shrink) => shrink[t])));
  if (id !== orders.boundId || boundRequest.shrunk) return;
  const size = prices.congestion.length / factors.length;
  ledger.boundRequest = {
    ...boundRequest,
    congestionTerms: boundRequest.congestionTerms.map((term, t) => term * factors[t]),
    shrunk: factors,
  };
  const congestion = prices.congestion.map((price, i) => price * factors[Math.floor(i / size)]);
  const flows = prices.flows.map((part) => ({ ...part, price: part.price * factors[part.step] }));
  await publish(tick, { prices: { ...prices, congestion, flows }, ...effort });
}

async function publish(tick: Tick, boundRequest: Omit<BoundRequest, 'id'>): Promise<void> {
  const id = tick.nextId(tick.ledger.orders.boundId);
  await tick.run.put(['boundRequest'], id, { id, ...boundRequest });
  tick.ledger.orders.boundId = id;
}
