import { TUNING } from '../admm/tuning.ts';
import type { Report } from '../protocol/publication.ts';
import { seededRandom, shuffled } from '../random.ts';
import type { Tick } from './tick.ts';

export const inRandomOrder = ({ terms, ledger, regions }: Tick): number[] =>
  shuffled(regions, seededRandom(terms.settings.seed * 7919 + ledger.epochs + 104_729 * ledger.search.trials.count));

/**
 * Regions fix their commitments in waves, those with the largest undecided units first. The rest stay relaxed, and so
 * can make up for each wave's rounding. False once all are told to hold.
 */
export function orderNextWave(tick: Tick, reports: readonly Report[], overdue: boolean): boolean {
  const { orders, pass } = tick.ledger;
  const lag = (r: number) => Number(tick.lags(r));
  const undecided = inRandomOrder(tick)
    .filter((r) => orders.commands[r].kind === 'relax' && reports[r].undecidedMw > 0)
    .sort((a, b) => lag(b) - lag(a) || (pass.opening ? reports[b].undecidedMw - reports[a].undecidedMw : 0));
  if (undecided.length === 0 || overdue) {
    orders.commands = orders.commands.map((command) => (command.kind === 'relax' ? { kind: 'hold' } : command));
    return false;
  }
  const size = Math.ceil((tick.hasty ? 1 : TUNING.waveShare) * Math.max(undecided.length, tick.regions.length / 2));
  // Each wave waits for its slowest member, so the regions that lag go first, and together.
  const lagging = Math.min(undecided.filter(lag).length, 2 * size);
  for (const r of undecided.slice(0, Math.max(size, lagging)))
    orders.commands[r] = { kind: 'commit', id: orders.version };
  return true;
}
