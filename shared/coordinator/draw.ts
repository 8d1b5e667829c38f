import { constraintsByElement } from '../admm/constraints.ts';
import { clearingPrices } from '../admm/prices.ts';
import { likelihoodOf } from '../admm/system.ts';
import { TUNING } from '../admm/tuning.ts';
import { addScaled, dot, sumOf, times } from '../admm/vectors.ts';
import type { Block, Constraint, Contribution, Epoch, Shape } from '../protocol/epoch.ts';
import { type ConstraintBuilder, isCovered, type PricedConstraint } from './constraint-builder.ts';
import type { Readings, Tick } from './tick.ts';

export interface Changes {
  constraints: readonly PricedConstraint[];
  /** Keeps the constraints' prices, where the regions' contributions no longer say what they should be. */
  frozen?: boolean;
  /** The regions go on from the constraints' prices, and in these steps from their nominal weights. */
  restart?: (step: number) => boolean;
}

/** Draws and stores the next epoch, from where the regions last reported. */
export async function drawEpoch(tick: Tick, readings: Readings, changes: Changes): Promise<void> {
  const { ledger, board, run } = tick;
  const builder = await tick.builder();
  const epoch = buildEpoch(builder, readings, changes, tick.nextId(tick.epoch.id), marginOf(tick, builder));
  if (await run.put(['epoch'], epoch.id, epoch)) run.remember(['epoch'], epoch);
  tick.epoch = epoch;
  ledger.orders.epochId = epoch.id;
  ledger.orders.sweep++;
  ledger.epochStart = board.map(({ iterations }) => iterations);
  ledger.readScreenings = [...epoch.screeningIds];
  ledger.screeningAsked = false;
  if ('epochs' in ledger.stage) ledger.stage.epochs++;
  ledger.epochs++;
}

function marginOf(tick: Tick, { system }: ConstraintBuilder): (constraint: PricedConstraint['constraint']) => number {
  const { stage, pass, orders } = tick.ledger;
  const isRetry = stage.name === 'dispatch' && pass.retries > 0;
  // Where the load falls exactly between two units, a range of prices is right. A hair of slack picks the least.
  // Recovery pays to take it back, so it is only for a pass whose schedule need not be kept.
  const pricingMargin = orders.pricesBest ? -2 * TUNING.pricingAlpha : 0;
  const marginMw = (isRetry ? TUNING.retryMargin : pricingMargin) * system.meanLoadMw;
  const systemWeight = system.meanLoadMw / system.priceScale;
  return (constraint) =>
    Math.min(
      marginMw *
        Math.min(1, Math.sqrt((constraint.nominalWeight * likelihoodOf(system, constraint.step)) / systemWeight)),
      Math.max(constraint.upperMw - constraint.lowerMw, 0) / 2,
    );
}

function buildEpoch(
  builder: ConstraintBuilder,
  { reports, screenings }: Readings,
  { constraints: unsorted, frozen, restart }: Changes,
  id: number,
  margin: (constraint: PricedConstraint['constraint']) => number,
): Epoch {
  const groups = groupedByBlock(
    unsorted.filter(({ constraint }) => isCovered(constraint, screenings)),
    builder.layout.covers,
  );
  const priced = groups.flat();
  const shapes = new Map<string, { index: number; shape: Shape }>();
  const constraints = priced.map(({ constraint, shape }): Constraint => {
    const known = shapes.get(shape.key) ?? { index: shapes.size, shape };
    shapes.set(shape.key, known);
    return { ...constraint, shape: known.index, priceCap: builder.priceCap(constraint), marginMw: margin(constraint) };
  });
  const guess = Float64Array.from(priced, ({ price }) => price);
  const seeds = screenings.map(
    (): Contribution => ({
      mw: new Float64Array(constraints.length),
      interceptMw: new Float64Array(constraints.length),
    }),
  );

  let next = 0;
  const blocks = groups.map((group): Block => {
    const first = next;
    const count = group.length;
    const { step } = group[0].constraint;
    next += count;
    const block: Block = { first, count, gram: new Float64Array(count * count), regions: [] };
    screenings.forEach((screening, region) => {
      const factors = group.map(({ constraint, shape }) =>
        builder.ownFactors(constraint, shape.factors, region, screening),
      );
      if (!factors.some(Boolean)) return;
      block.regions.push(region);
      const matrix = restart?.(step) ? screening.nominalWeights[step] : screening.weights[step];
      const { terminalMw, pullMw } = reports[region];
      const pull = restart ? new Float64Array(pullMw[step].length) : pullMw[step];
      factors.forEach((left, i) => {
        if (!left) return;
        const moved = times(matrix, left);
        if (restart) addScaled(pull, moved, guess[first + i]);
        for (let k = 0; k <= i; k++) {
          const right = factors[k];
          if (right) block.gram[k * count + i] = block.gram[i * count + k] += dot(right, moved);
        }
      });
      factors.forEach((own, i) => {
        if (!own) return;
        seeds[region].mw[first + i] = dot(own, terminalMw[step]);
        seeds[region].interceptMw[first + i] = seeds[region].mw[first + i] - dot(own, pull);
      });
    });
    return block;
  });

  shareOverflowPenalties(constraints, guess, sumOf(seeds.map(({ mw }) => mw)));
  return {
    id,
    constraints,
    shapes: [...shapes.values()].map(({ shape }) => shape),
    blocks,
    seeds,
    neighbours: neighboursOf(blocks, screenings.length),
    screeningIds: screenings.map((screening) => screening.id),
    resetSteps: builder.networks.flatMap((_, step) => (restart?.(step) ? [step] : [])),
    prices:
      frozen || restart
        ? guess
        : clearingPrices(constraints, blocks, sumOf(seeds.map(({ interceptMw }) => interceptMw)), guess),
    restart: !!restart,
  };
}

/** Constraints that share no point have no term in common, and are priced apart. */
function groupedByBlock(constraints: readonly PricedConstraint[], covers: readonly number[]): PricedConstraint[][] {
  const groups = new Map<string, PricedConstraint[]>();
  for (const priced of constraints) {
    const { subject, step } = priced.constraint;
    const isCover = subject.kind === 'reserve' && covers.includes(subject.reserve);
    const own = isCover
      ? `cover ${subject.reserve}`
      : subject.kind === 'balance' || subject.kind === 'flow'
        ? ''
        : Object.values(subject).join();
    const name = `${step} ${own}`;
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

/** A line pays for its worst state alone, so its constraints' prices share one penalty. The worst state gains in each epoch. */
function shareOverflowPenalties(constraints: Constraint[], prices: Float64Array, totalMw: Float64Array): void {
  for (const group of constraintsByElement(constraints)) {
    const { penalty } = constraints[group[0]];
    if (group.length === 1 || penalty === 0 || group.reduce((sum, i) => sum + Math.abs(prices[i]), 0) < 0.9 * penalty)
      continue;
    const excessMw = group.map((i) =>
      Math.max(constraints[i].lowerMw - totalMw[i], totalMw[i] - constraints[i].upperMw),
    );
    const worstMw = Math.max(...excessMw);
    const claims = group.map((i, k) => (Math.abs(prices[i]) + 0.01 * penalty) * (excessMw[k] === worstMw ? 2 : 1));
    const total = claims.reduce((sum, claim) => sum + claim, 0);
    for (const [k, i] of group.entries()) constraints[i].priceCap = (penalty * claims[k]) / total;
  }
}
