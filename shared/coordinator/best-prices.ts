import { limitName } from '../admm/constraints.ts';
import { dot } from '../admm/vectors.ts';
import type { PricedConstraint } from './constraint-builder.ts';
import { pricedConstraints } from './constraint-builder.ts';
import type { Tick } from './tick.ts';

/** The epoch's constraints, at the prices of the best schedule. */
export async function atBestPrices({ run, epoch }: Tick): Promise<PricedConstraint[]> {
  const { prices, watched } = (await run.get('best')).agreement;
  const byName = new Map(watched.map((constraint) => [limitName(constraint), constraint.price]));
  return pricedConstraints(epoch).map((priced) => {
    const [{ subject, step }, { factors }] = [priced.constraint, priced.shape];
    const price =
      subject.kind === 'flow'
        ? (byName.get(limitName({ subject, step })) ?? 0)
        : dot(factors, prices.system, step * factors.length) / dot(factors, factors);
    return { ...priced, price };
  });
}
