/**
 * Tie-line coupling, the paper's topology: each tie is cut at its midpoint, and its two sides agree on its flow and on
 * its midpoint angle. Each region then models its own network, and talks only to its neighbours.
 */
import type { Terms } from '../protocol/terms.ts';

/** What a tie adds to each side's terminals, in this order. */
export const QUANTITIES = ['flow', 'angle'] as const;

export const cutsTies = ({ seams, settings }: Pick<Terms, 'seams' | 'settings'>): boolean =>
  settings.coupling === 'tie-line' && seams.parties.length > 1;

/** By region: the ties of which it models a half. None has any under shared coupling. */
export function halfTies(terms: Pick<Terms, 'seams' | 'settings'>): number[][] {
  const { parties, ties, boundary } = terms.seams;
  const byRegion = parties.map((): number[] => []);
  for (const [tie, { from, to }] of cutsTies(terms) ? ties.entries() : []) {
    for (const end of [from, to]) byRegion[boundary[end].party].push(tie);
  }
  return byRegion;
}
