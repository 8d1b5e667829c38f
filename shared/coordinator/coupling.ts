import type { ScreeningReport } from '../protocol/screening.ts';
import type { Terms } from '../protocol/terms.ts';
import { systemConstraints, tieConstraints } from '../tie-line/coupling.ts';
import { cutsTies } from '../tie-line/ties.ts';
import type { ConstraintBuilder, PricedConstraint } from './constraint-builder.ts';

/**
 * Constraints between neighbours, on which the regions agree until their commitments are fixed. They give no bound,
 * and a run cannot go back to them. From dispatch on, the constraints are always the whole system's.
 */
export interface LocalCoupling {
  first(builder: ConstraintBuilder, screenings: readonly ScreeningReport[]): PricedConstraint[];
  forDispatch(
    builder: ConstraintBuilder,
    screenings: readonly ScreeningReport[],
    last: readonly PricedConstraint[],
  ): PricedConstraint[];
}

/** Undefined for a run that has the system's constraints from its start. */
export const localCouplingOf = (terms: Terms): LocalCoupling | undefined =>
  cutsTies(terms) ? { first: tieConstraints, forDispatch: systemConstraints } : undefined;
