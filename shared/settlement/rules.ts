/** The rules by which a pool shares what it saves. Amounts are whole cents, by party. */
import { sum } from '../admm/vectors.ts';
import { apportioned, toCents, toDollars } from './cents.ts';
import type { Payments, Transfer } from './statement.ts';

/** Those who gain pay each loser up to a gain of zero, in proportion to their gains, and as far as those go. */
export function topUps(gains: readonly number[]): number[] {
  const [wins, losses] = [1, -1].map((sign) => gains.map((gain) => Math.max(sign * gain, 0)));
  const moved = Math.min(sum(wins), sum(losses));
  const paid = apportioned(moved, wins);
  return apportioned(moved, losses).map((received, party) => received - paid[party]);
}

/** What leaves each party with its share of the whole saving. */
export const sharedSavings = (savings: readonly number[], shares: readonly number[]): number[] =>
  apportioned(sum(savings), shares).map((due, party) => due - savings[party]);

/** Since a pool began: a party's benefit, and the top-ups in that. */
export interface Standing {
  benefit: number;
  topUp: number;
}

/**
 * One hour's top-ups, such that those so far are what all the hours together call for. A start that pays only over
 * several hours is then no loss. `gains` are the hour's.
 */
export function runningTopUps(before: readonly Standing[], gains: readonly number[], shares: readonly number[]) {
  // They do not cancel after an hour with an absent party, or once one has left.
  const odd = apportioned(sum(before.map(({ topUp }) => topUp)), shares);
  const paid = before.map(({ topUp }, party) => topUp - odd[party]);
  const due = topUps(before.map(({ benefit }, party) => benefit - paid[party] + gains[party]));
  return due.map((topUp, party) => topUp - paid[party]);
}

/** Who pays whom, in few transfers: the largest debts go to the largest claims. In $. */
export function transfersOf(parties: Record<string, Pick<Payments, 'payment'>>): Transfer[] {
  const [debts, claims] = [-1, 1].map((sign) =>
    Object.entries(parties)
      .map(([name, { payment }]) => ({ name, left: sign * toCents(payment) }))
      .filter(({ left }) => left > 0)
      .sort((a, b) => b.left - a.left),
  );
  return debts.flatMap((debt) =>
    claims.flatMap((claim) => {
      const cents = Math.min(debt.left, claim.left);
      debt.left -= cents;
      claim.left -= cents;
      return cents > 0 ? [{ from: debt.name, to: claim.name, amount: toDollars(cents) }] : [];
    }),
  );
}
