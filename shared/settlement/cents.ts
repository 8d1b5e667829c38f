/** Money is added up in whole cents, so that payments cancel exactly. */
import { sum } from '../admm/vectors.ts';

export const toCents = (dollars: number): number => Math.sign(dollars) * Math.round(Math.abs(dollars) * 100) + 0;
export const toDollars = (cents: number): number => cents / 100 + 0;

/** The sum of amounts in $ that are whole cents. */
export const added = (dollars: readonly number[]): number => toDollars(sum(dollars.map(toCents)));

/** $ by step, as cents by period. */
export const byPeriod = (dollars: readonly number[], periodSteps: number): number[] =>
  Array.from({ length: Math.ceil(dollars.length / periodSteps) }, (_, period) =>
    toCents(sum(dollars.slice(period * periodSteps, (period + 1) * periodSteps))),
  );

/** Whole cents in proportion to the weights, that sum to the total. Odd cents go to the largest remainders. */
export function apportioned(total: number, weights: readonly number[]): number[] {
  const exact = weights.map((weight) => Math.abs(total) * (weight / sum(weights) || 0));
  const parts = exact.map(Math.floor);
  const byRemainder = [...parts.keys()].sort((a, b) => exact[b] - parts[b] - (exact[a] - parts[a]));
  for (const at of byRemainder.slice(0, Math.abs(total) - sum(parts))) parts[at]++;
  return parts.map((part) => Math.sign(total) * part + 0);
}

/** For amounts that would cancel but for their rounding: the largest takes up the odd cents. */
export function cancelling(cents: readonly number[]): number[] {
  const largest = cents.findIndex((amount) => cents.every((other) => Math.abs(other) <= Math.abs(amount)));
  return cents.map((amount, at) => (at === largest ? amount - sum(cents) : amount));
}

/** The same, or null if one is not known. */
export const addedIfKnown = (dollars: readonly (number | null)[]): number | null =>
  dollars.includes(null) ? null : added(dollars as number[]);
