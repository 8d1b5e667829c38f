import { rowsByElement, rowTerm } from '../admm/rows.ts';
import { addScaled, sum } from '../admm/vectors.ts';
import type { Epoch, TerminalPrices } from '../protocol/epoch.ts';
import type { Proof } from '../protocol/survey.ts';
import type { RowBuilder } from './row-builder.ts';
import type { Tick } from './tick.ts';

export function terminalPricesOf(
  { layout, terms }: RowBuilder,
  { rows, shapes }: Epoch,
  prices: Float64Array,
): TerminalPrices {
  const table = () => new Float64Array(terms.seams.steps * layout.size);
  const result: TerminalPrices = { system: table(), congestion: table(), flows: [] };
  rows.forEach(({ subject, step, shape }, i) => {
    if (prices[i] === 0) return;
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
export async function askProof(tick: Tick, thorough: boolean): Promise<void> {
  const { ledger, epoch, terms } = tick;
  if (epoch.wired || (ledger.proof && !thorough)) return;
  const { rows } = epoch;
  const { balancePenalty } = terms.seams;
  const prices = epoch.prices.map((price, i) =>
    rows[i].subject.kind === 'balance' ? Math.max(price, -balancePenalty[rows[i].step]) : price,
  );
  for (const group of rowsByElement(rows)) {
    const over = sum(group.map((i) => Math.abs(prices[i]))) / rows[group[0]].penalty;
    if (over > 1) for (const i of group) prices[i] /= over;
  }
  ledger.proof = { systemTerm: 0, congestionTerms: balancePenalty.map(() => 0) };
  for (const [i, row] of rows.entries()) {
    if (row.subject.kind === 'flow') ledger.proof.congestionTerms[row.step] += rowTerm(row, prices[i]);
    else ledger.proof.systemTerm += rowTerm(row, prices[i]);
  }
  await publish(tick, { prices: terminalPricesOf(await tick.builder(), epoch, prices), thorough });
}

/** Records the bound once every region has given its term, or asks again if one needs lower congestion prices. */
export async function collectProof(tick: Tick): Promise<void> {
  const { ledger, board, run } = tick;
  const { proof, orders } = ledger;
  if (!proof || board.some(({ proofId }) => proofId < orders.proofId)) return;
  const answers = (await tick.reports()).flatMap(({ bound }) => (bound?.proofId === orders.proofId ? [bound] : []));
  ledger.proof = undefined;
  if (answers.length < board.length) return;
  const terms = answers.flatMap((answer) => ('term' in answer ? [answer.term] : []));
  if (terms.length === board.length)
    return tick.recordBound(proof.systemTerm + sum(proof.congestionTerms) + sum(terms));

  const { id, prices, thorough } = await run.get('proof');
  const shrinks = answers.flatMap((answer) => ('shrink' in answer ? [answer.shrink] : []));
  const factors = proof.congestionTerms.map((_, t) => Math.min(...shrinks.map((shrink) => shrink[t])));
  if (id !== orders.proofId || proof.shrunk) return;
  const size = prices.congestion.length / factors.length;
  ledger.proof = { ...proof, congestionTerms: proof.congestionTerms.map((term, t) => term * factors[t]), shrunk: true };
  const congestion = prices.congestion.map((price, i) => price * factors[Math.floor(i / size)]);
  const flows = prices.flows.map((part) => ({ ...part, price: part.price * factors[part.step] }));
  await publish(tick, { prices: { ...prices, congestion, flows }, thorough });
}

async function publish(tick: Tick, proof: Omit<Proof, 'id'>): Promise<void> {
  const id = tick.nextId(tick.ledger.orders.proofId);
  await tick.run.put(['proof'], id, { id, ...proof });
  tick.ledger.orders.proofId = id;
}
