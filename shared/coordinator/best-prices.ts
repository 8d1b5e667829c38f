import { limitName } from '../admm/constraints.ts';
import { dot, sum } from '../admm/vectors.ts';
import { TerminalLayout } from '../protocol/layout.ts';
import type { PricedConstraint } from './constraint-builder.ts';
import { pricedConstraints } from './constraint-builder.ts';
import type { Tick } from './tick.ts';

/** The epoch's constraints, at the prices of the best schedule. */
export async function atBestPrices({ run, epoch, terms }: Tick): Promise<PricedConstraint[]> {
  const { prices, watched } = (await run.get('best')).agreement;
  const byName = new Map(watched.map((constraint) => [limitName(constraint), constraint.price]));
  const layout = new TerminalLayout(terms);
  const priceOf = ({ constraint: { subject, step }, shape: { factors } }: PricedConstraint) => {
    if (subject.kind === 'flow') return byName.get(limitName({ subject, step })) ?? 0;
    if (subject.kind !== 'reserve' || !layout.covers.includes(subject.reserve))
      return dot(factors, prices.system, step * factors.length) / dot(factors, factors);
    // What is held earns the price of the amount, and that of every region's loss.
    const at = (terminal: number) => prices.system[step * layout.size + terminal];
    const ofLosses = layout.regions.map((region) => -at(layout.lossTerminal(region, subject.reserve)));
    return (
      ofLosses[subject.lossOf ?? -1] ?? Math.max(at(layout.reserveTerminal(0, subject.reserve)) - sum(ofLosses), 0)
    );
  };
  return pricedConstraints(epoch).map((priced) => ({ ...priced, price: priceOf(priced) }));
}
