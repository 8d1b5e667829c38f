import { hasManyRegions } from '../admm/system.ts';
import { TUNING } from '../admm/tuning.ts';
import { sum } from '../admm/vectors.ts';
import type { Report } from '../protocol/publication.ts';
import type { PricedConstraint } from './constraint-builder.ts';
import { drawEpoch } from './draw.ts';
import type { Snapshot } from './snapshot.ts';
import type { Tick } from './tick.ts';

/** A price far above the relaxation's means that the commitments left a step short. True if a repair was ordered. */
export async function repairSpikes(tick: Tick, snapshot: Snapshot): Promise<boolean> {
  const { ledger, terms, epoch } = tick;
  if (epoch.wired || ledger.phaseEpochs < 2) return false;
  const spiked = snapshot.levels.map((level, t) => {
    const usual = ledger.relaxedLevels[t];
    const shedding = Math.max(0.8 * terms.seams.balancePenalty[t], 1.5 * usual);
    return level > Math.min(TUNING.spikeFactor * Math.max(usual, snapshot.system.priceScale), shedding);
  });
  if (!orderRepair(tick, snapshot.reports, spiked)) return false;
  await drawEpoch(tick, snapshot, { constraints: snapshot.constraints });
  return true;
}

/**
 * Among many regions a step can stay short for several epochs before its price shows it, and a repair at that price
 * starts far too much. Their spare capacity shows it sooner. True if a repair was ordered.
 */
export async function repairShortage(tick: Tick, snapshot: Snapshot): Promise<boolean> {
  const { ledger, epoch, terms } = tick;
  const { round, orders } = ledger;
  if (epoch.wired || !hasManyRegions(terms)) return false;
  // A smaller lack is left to settling.
  const leastMw = TUNING.dispatchAlpha * snapshot.system.meanLoadMw;
  const before = round.roomMw;
  round.roomMw = [...tick.roomMw()];
  const short = round.roomMw.map(
    (mw, t) => mw < -leastMw && Math.abs(mw - (before?.[t] ?? 0)) < -TUNING.stuckShare * mw,
  );
  // Several at once would each count on the same room in other steps, and leave those short instead.
  if (orders.phase !== 'dispatch' || !orderCommits(tick, snapshot.reports, short, 1)) return false;
  await drawEpoch(tick, snapshot, { constraints: snapshot.constraints });
  return true;
}

/** A repair of steps whose prices have spiked, and so must be cooled after it. */
export function orderRepair(tick: Tick, reports: readonly Report[], troubled: boolean[]): boolean {
  const ordered = orderCommits(tick, reports, troubled, Math.ceil(tick.regions.length / 8));
  if (ordered) tick.ledger.round.troubled = troubled;
  return ordered;
}

/** Has the regions with most at stake in the troubled steps decide their commitments anew. False if none is left to ask. */
function orderCommits(
  { ledger: { orders, round }, regions }: Tick,
  reports: readonly Report[],
  troubled: boolean[],
  size: number,
): boolean {
  if (!troubled.includes(true) || round.repaired.length >= TUNING.mostRepairs * size) return false;
  const stakes = reports.map((report) => sum(report.stakes.map((stake, t) => (troubled[t] ? stake ** 4 : 0))));
  const asked = (r: number) => round.repaired.filter((other) => other === r).length;
  const chosen = regions
    .filter((r) => orders.commands[r].kind !== 'relax' && asked(r) < 2)
    .sort((a, b) => asked(a) - asked(b) || stakes[b] - stakes[a])
    .slice(0, size);
  if (chosen.length === 0) return false;
  for (const r of chosen) orders.commands[r] = { kind: 'commit', id: orders.version };
  round.repaired.push(...chosen);
  return true;
}

/** What the weights and prices of a troubled step learned during the shortage would take many epochs to unlearn. */
export async function coolAfterRepair(tick: Tick, snapshot: Snapshot, troubled: boolean[]): Promise<void> {
  tick.ledger.round.troubled = undefined;
  tick.enter(tick.ledger.orders.phase);
  const restart = (t: number) => troubled[t];
  await drawEpoch(tick, snapshot, { constraints: await cooled(tick, snapshot.constraints, restart), restart });
}

/** The prices of these steps, scaled down to the level at which the relaxation ended. */
export async function cooled(
  tick: Tick,
  constraints: PricedConstraint[],
  steps: (step: number) => boolean,
): Promise<PricedConstraint[]> {
  const [{ relaxedLevels, levels }, { priceScale }] = [tick.ledger, await tick.system()];
  const scale = (t: number) => Math.min(Math.max(relaxedLevels[t], priceScale) / levels[t], 1);
  return constraints.map((priced) =>
    steps(priced.constraint.step) ? { ...priced, price: priced.price * scale(priced.constraint.step) } : priced,
  );
}
