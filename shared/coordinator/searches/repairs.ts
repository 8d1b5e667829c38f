/** In a repair, the regions with most at stake in the steps that have run short decide their commitments anew. */
import { priceScaleAt } from '../../admm/system.ts';
import { TUNING } from '../../admm/tuning.ts';
import { sum } from '../../admm/vectors.ts';
import { isSystemWide } from '../../protocol/epoch.ts';
import type { Report } from '../../protocol/publication.ts';
import type { PricedConstraint } from '../constraint-builder.ts';
import { drawEpoch } from '../draw.ts';
import type { Snapshot } from '../snapshot.ts';
import type { IteratingStage } from '../stage.ts';
import type { Readings, Tick } from '../tick.ts';
import type { Search } from './search.ts';

type EpochEnd = { stage: IteratingStage; snapshot: Snapshot };

/** A price far above the relaxation's means that the commitments left a step short. */
export const spikeRepair: Search<EpochEnd> = {
  name: 'spike repair',
  isDue: (tick, { stage, snapshot }) =>
    isSystemWide(tick.epoch) && stage.epochs >= 2 && canRepair(tick, spikedSteps(tick, snapshot), batchSize(tick)),
  call(tick, { stage, snapshot }) {
    stage.spiked = spikedSteps(tick, snapshot);
    orderRepair(tick, snapshot.reports, stage.spiked, batchSize(tick));
    return drawEpoch(tick, snapshot, { constraints: snapshot.constraints });
  },
};

function spikedSteps({ ledger, terms }: Tick, { levels, system }: Snapshot): boolean[] {
  return levels.map((level, t) => {
    const usual = ledger.relaxedLevels[t];
    const shedding = Math.max(0.8 * terms.seams.balancePenalty[t], 1.5 * usual);
    return level > Math.min(TUNING.spikeFactor * Math.max(usual, priceScaleAt(system, t)), shedding);
  });
}

/**
 * Among many regions a step can stay short for several epochs before its price shows it, and a repair at that price
 * starts far too much. Their spare capacity shows it sooner. One region is asked at a time: several would each count on
 * the same room in other steps, and leave those short instead.
 */
export const shortageRepair: Search<EpochEnd> = {
  name: 'shortage repair',
  isDue: (tick, { stage, snapshot }) =>
    tick.size.hasManyRegions && stage.name === 'dispatch' && canRepair(tick, stuckSteps(snapshot), 1),
  call(tick, { snapshot }) {
    orderRepair(tick, snapshot.reports, stuckSteps(snapshot), 1);
    return drawEpoch(tick, snapshot, { constraints: snapshot.constraints });
  },
};

/** A smaller lack than dispatch's own tolerance is left to primal recovery. */
const stuckSteps = ({ roomMw, roomBeforeMw, system }: Snapshot): boolean[] =>
  roomMw.map(
    (mw, t) =>
      mw < -TUNING.dispatchAlpha * system.meanLoadMw &&
      Math.abs(mw - (roomBeforeMw?.[t] ?? 0)) < -TUNING.stuckShare * mw,
  );

/** Primal recovery has failed twice, so a finer dispatch alone will not do. */
export const retryRepair: Search<{ readings: Readings; troubled: boolean[] }> = {
  name: 'retry repair',
  isDue: (tick, { troubled }) => tick.ledger.pass.retries > 1 && canRepair(tick, troubled, batchSize(tick)),
  call: (tick, { readings, troubled }) => orderRepair(tick, readings.reports, troubled, batchSize(tick)),
};

const batchSize = ({ regions }: Tick): number => Math.ceil(regions.length / 8);

const timesAsked = ({ ledger }: Tick, region: number): number =>
  ledger.pass.repaired.filter((other) => other === region).length;

const askable = (tick: Tick): number[] =>
  tick.regions.filter((r) => tick.ledger.orders.commands[r].kind !== 'relax' && timesAsked(tick, r) < 2);

function canRepair(tick: Tick, troubled: boolean[], size: number): boolean {
  const { opening, repaired } = tick.ledger.pass;
  const most = opening === 'sweeps' ? TUNING.mostSweptRepairs : TUNING.mostRepairs;
  return troubled.includes(true) && repaired.length < most * size && askable(tick).length > 0;
}

function orderRepair(tick: Tick, reports: readonly Report[], troubled: boolean[], size: number): void {
  const { orders, pass } = tick.ledger;
  const stakes = reports.map((report) => sum(report.stakes.map((stake, t) => (troubled[t] ? stake ** 4 : 0))));
  const chosen = askable(tick)
    .sort((a, b) => timesAsked(tick, a) - timesAsked(tick, b) || stakes[b] - stakes[a])
    .slice(0, size);
  for (const r of chosen) orders.commands[r] = { kind: 'commit', id: orders.version };
  pass.repaired.push(...chosen);
}

/** What the weights and prices of a troubled step learned during the shortage would take many epochs to unlearn. */
export async function coolAfterRepair(tick: Tick, snapshot: Snapshot, troubled: boolean[]): Promise<void> {
  tick.advance({ kind: 'repaired' });
  const restart = (t: number) => troubled[t];
  await drawEpoch(tick, snapshot, { constraints: await cooled(tick, snapshot.constraints, restart), restart });
}

/** The prices of these steps, scaled down to the level at which the relaxation ended. */
export async function cooled(
  tick: Tick,
  constraints: PricedConstraint[],
  steps: (step: number) => boolean,
): Promise<PricedConstraint[]> {
  const [{ relaxedLevels, levels }, system] = [tick.ledger, await tick.system()];
  const scale = (t: number) => Math.min(Math.max(relaxedLevels[t], priceScaleAt(system, t)) / levels[t], 1);
  return constraints.map((priced) =>
    steps(priced.constraint.step) ? { ...priced, price: priced.price * scale(priced.constraint.step) } : priced,
  );
}
