import { sum } from '../admm/vectors.ts';
import type { ConstraintBuilder, PricedConstraint } from '../coordinator/constraint-builder.ts';
import type { ScreeningReport } from '../protocol/screening.ts';
import { halfTies, QUANTITIES } from './ties.ts';

/** Two constraints for each tie and step, on which its two sides must agree, and each region's share of each reserve. */
export function tieConstraints(builder: ConstraintBuilder, screenings: readonly ScreeningReport[]): PricedConstraint[] {
  const { terms, layout, system } = builder;
  const { ties, boundary, reserves } = terms.seams;
  const halves = halfTies(terms);
  // The source side counts positive, so a flow's price is that of the energy that it carries.
  const factorsOf = (tie: number, quantity: number) => {
    const factors = new Float64Array(layout.size);
    const terminalAt = (bus: number) => {
      const { party } = boundary[bus];
      return layout.extraTerminal(party, QUANTITIES.length * halves[party].indexOf(tie) + quantity);
    };
    [factors[terminalAt(ties[tie].from)], factors[terminalAt(ties[tie].to)]] = [1, -1];
    return factors;
  };
  return builder.networks.flatMap((network, step) => [
    ...ties.flatMap((_, tie) =>
      (network.inService(tie) ? QUANTITIES : []).map((quantity, at) => {
        const price = quantity === 'flow' ? system.priceScale : 0;
        const bounds = builder.balanceBounds(step);
        return builder.priced({ kind: 'tie', tie, quantity }, step, bounds, price, screenings, () =>
          factorsOf(tie, at),
        );
      }),
    ),
    ...layout.regions.flatMap((region) =>
      reserves.map((_, reserve) => builder.reserveConstraint(reserve, region, step, 0, screenings)),
    ),
    ...builder.coverConstraints(step, screenings),
  ]);
}

/** The system's constraints that take the place of the ties', with each step's balance at the mean price of the ties' flows. */
export function systemConstraints(
  builder: ConstraintBuilder,
  screenings: readonly ScreeningReport[],
  last: readonly PricedConstraint[],
): PricedConstraint[] {
  return builder.sharedConstraints(screenings, (t) => {
    const flows = last.filter(
      ({ constraint: { subject, step } }) => step === t && subject.kind === 'tie' && subject.quantity === 'flow',
    );
    return sum(flows.map(({ price }) => price / flows.length));
  });
}
