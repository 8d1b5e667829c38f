import { clearingPrices } from '../admm/prices.ts';
import { rowsByElement } from '../admm/rows.ts';
import { TUNING } from '../admm/tuning.ts';
import { addScaled, dot, sumOf, times } from '../admm/vectors.ts';
import type { Block, Contribution, Epoch, Row, Shape } from '../protocol/epoch.ts';
import { pricingSlackMw } from './pricing.ts';
import { isCovered, type PricedRow, type RowBuilder } from './row-builder.ts';
import type { Readings, Tick } from './tick.ts';

export interface Changes {
  rows: readonly PricedRow[];
  /** Keeps the rows' prices, where the regions' contributions no longer say what they should be. */
  frozen?: boolean;
  /** The regions go on from the rows' prices, and in these steps from their nominal weights. */
  restart?: (step: number) => boolean;
  /** The phase is nearly over, so what is left falls to the regions that answer quickly. */
  closing?: boolean;
}

/** The rows of an epoch, to start from these prices. */
export const pricedRows = ({ rows, shapes, prices: own }: Epoch, prices = own): PricedRow[] =>
  rows.map((row, i) => ({ row, shape: shapes[row.shape], price: prices[i] }));

/** Draws and stores the next epoch, from where the regions last reported. */
export async function drawEpoch(tick: Tick, readings: Readings, changes: Changes): Promise<void> {
  const { ledger, board, run } = tick;
  const builder = await tick.builder();
  const scale = (region: number) => (changes.closing && tick.lags(region) ? TUNING.closingWeight : 1);
  const weights = readings.offers.map(({ id }, region) => ({ offerId: id, scale: scale(region) }));
  const epoch = buildEpoch(
    builder,
    readings,
    changes,
    { id: tick.nextId(tick.epoch.id), weights },
    marginOf(tick, builder),
  );
  if (await run.put(['epoch'], epoch.id, epoch)) run.remember(['epoch'], epoch);
  tick.epoch = epoch;
  ledger.orders.epochId = epoch.id;
  ledger.orders.sweep++;
  ledger.epochStart = board.map(({ iterations }) => iterations);
  ledger.readOffers = weights.map(({ offerId }) => offerId);
  ledger.surveyed = false;
  ledger.phaseEpochs++;
  ledger.epochs++;
}

function marginOf(tick: Tick, { system }: RowBuilder): (row: PricedRow['row']) => number {
  const { orders, round } = tick.ledger;
  const isRetry = orders.phase === 'dispatch' && round.retries > 0;
  const marginMw = isRetry ? TUNING.retryMargin * system.meanLoadMw : 0 - pricingSlackMw(tick, system);
  const systemWeight = system.meanLoadMw / system.priceScale;
  return (row) =>
    Math.min(
      marginMw * Math.min(1, Math.sqrt(row.nominalWeight / systemWeight)),
      Math.max(row.upperMw - row.lowerMw, 0) / 2,
    );
}

function buildEpoch(
  builder: RowBuilder,
  { reports, offers }: Readings,
  { rows: unsorted, frozen, restart }: Changes,
  { id, weights }: Pick<Epoch, 'id' | 'weights'>,
  margin: (row: PricedRow['row']) => number,
): Epoch {
  const groups = groupedByBlock(unsorted.filter(({ row }) => isCovered(row, offers)));
  const priced = groups.flat();
  const shapes = new Map<string, { index: number; shape: Shape }>();
  const rows = priced.map(({ row, shape }): Row => {
    const known = shapes.get(shape.key) ?? { index: shapes.size, shape };
    shapes.set(shape.key, known);
    return { ...row, shape: known.index, priceCap: builder.priceCap(row), marginMw: margin(row) };
  });
  const guess = Float64Array.from(priced, ({ price }) => price);
  const seeds = offers.map(
    (): Contribution => ({ mw: new Float64Array(rows.length), interceptMw: new Float64Array(rows.length) }),
  );

  let next = 0;
  const blocks = groups.map((group): Block => {
    const first = next;
    const count = group.length;
    const { step } = group[0].row;
    next += count;
    const block: Block = { first, count, gram: new Float64Array(count * count), regions: [] };
    offers.forEach((offer, region) => {
      const factors = group.map(({ row, shape }) => builder.ownFactors(row, shape.factors, region, offer));
      if (!factors.some(Boolean)) return;
      block.regions.push(region);
      const reset = restart?.(step);
      const [matrix, scale] = reset ? [offer.nominalWeights[step], 1] : [offer.weights[step], weights[region].scale];
      const { terminalMw, pullMw } = reports[region];
      const pull = restart ? new Float64Array(pullMw[step].length) : pullMw[step];
      factors.forEach((left, i) => {
        if (!left) return;
        const moved = times(matrix, left);
        if (restart) addScaled(pull, moved, guess[first + i]);
        for (let k = 0; k <= i; k++) {
          const right = factors[k];
          if (right) block.gram[k * count + i] = block.gram[i * count + k] += scale * dot(right, moved);
        }
      });
      factors.forEach((own, i) => {
        if (!own) return;
        seeds[region].mw[first + i] = dot(own, terminalMw[step]);
        seeds[region].interceptMw[first + i] = seeds[region].mw[first + i] - scale * dot(own, pull);
      });
    });
    return block;
  });

  shareOverflowPenalties(rows, guess, sumOf(seeds.map(({ mw }) => mw)));
  return {
    id,
    rows,
    shapes: [...shapes.values()].map(({ shape }) => shape),
    blocks,
    wired: rows.some(({ subject }) => subject.kind === 'tie'),
    seeds,
    neighbours: neighboursOf(blocks, offers.length),
    weights,
    resetSteps: builder.networks.flatMap((_, step) => (restart?.(step) ? [step] : [])),
    prices:
      frozen || restart
        ? guess
        : clearingPrices(rows, blocks, sumOf(seeds.map(({ interceptMw }) => interceptMw)), guess),
    restart: !!restart,
  };
}

/** Rows that share no point have no term in common, and are priced apart. */
function groupedByBlock(rows: readonly PricedRow[]): PricedRow[][] {
  const groups = new Map<string, PricedRow[]>();
  for (const priced of rows) {
    const { subject, step } = priced.row;
    const name =
      subject.kind === 'balance' || subject.kind === 'flow' ? `${step}` : `${step} ${Object.values(subject).join()}`;
    if (!groups.get(name)?.push(priced)) groups.set(name, [priced]);
  }
  return [...groups.values()];
}

function neighboursOf(blocks: readonly Block[], regionCount: number): number[][] {
  const neighbours = Array.from({ length: regionCount }, () => new Set<number>());
  for (const regions of new Map(blocks.map((block) => [block.regions.join(), block.regions])).values()) {
    for (const region of regions) for (const other of regions) if (other !== region) neighbours[region].add(other);
  }
  return neighbours.map((others) => [...others]);
}

/** A line pays for its worst state alone, so its rows' prices share one penalty. The worst state gains in each epoch. */
function shareOverflowPenalties(rows: Row[], prices: Float64Array, totalMw: Float64Array): void {
  for (const group of rowsByElement(rows)) {
    const { penalty } = rows[group[0]];
    if (group.length === 1 || penalty === 0 || group.reduce((sum, i) => sum + Math.abs(prices[i]), 0) < 0.9 * penalty)
      continue;
    const excessMw = group.map((i) => Math.max(rows[i].lowerMw - totalMw[i], totalMw[i] - rows[i].upperMw));
    const worstMw = Math.max(...excessMw);
    const claims = group.map((i, k) => (Math.abs(prices[i]) + 0.01 * penalty) * (excessMw[k] === worstMw ? 2 : 1));
    const total = claims.reduce((sum, claim) => sum + claim, 0);
    for (const [k, i] of group.entries()) rows[i].priceCap = (penalty * claims[k]) / total;
  }
}
