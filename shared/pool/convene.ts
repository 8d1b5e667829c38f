import type { WarmPrices } from '../coordinator/ledger.ts';
import { NoScheduleError } from '../errors.ts';
import { formatJson } from '../formats/json-write.ts';
import { listNames } from '../formats/messages.ts';
import { amendCase } from '../grid/amend.ts';
import { hardReserves } from '../grid/reserves.ts';
import type { Steps } from '../grid/scenarios.ts';
import { horizonOf } from '../grid/scenarios.ts';
import { derate } from '../operations/derating.ts';
import { overlaps } from '../operations/outage.ts';
import { sortOutages, spanOf } from '../operations/plan.ts';
import type { PlanDraft, PlanInputs } from '../operations/plan-types.ts';
import { rollingWindow, scenariosAhead } from '../operations/scenario-window.ts';
import { currentHour, formatTime, HOUR_MS, MINUTE_MS } from '../operations/time.ts';
import { type SeamsFile, seamsDocument, seamsWindow } from '../parties/seams-file.ts';
import { type SettlementTerms, sharesOf } from '../settlement/terms.ts';
import { type Holding, heldIn, untilMsOf, withPartyHeld } from './holding.ts';
import type { Invitation } from './invitation.ts';

/** What the coordinator keeps of the pool's plan, for the next run on the same seams. */
export interface Handover {
  formatVersion: 1;
  fromMs: number;
  /** With scenarios these and the holdings are the expected values. */
  prices: WarmPrices;
  /** By party. */
  holdings: Holding[];
}

export interface Convening
  extends Pick<PlanInputs, 'startMs' | 'nowMs' | 'settings' | 'horizonHours' | 'forecasts' | 'outages'> {
  runId: string;
  workId: string;
  seams: SeamsFile;
  last?: Handover;
  /** The parties that an earlier attempt found absent. */
  held: readonly string[];
  /** An earlier attempt found no schedule that holds the hard pooled reserves. */
  softened: boolean;
}

export interface Convened {
  invitation: Invitation;
  draft: PlanDraft;
  warm?: WarmPrices;
  /** By party: set for one that is held. */
  holdings: (Holding | undefined)[];
}

/** The public terms of one attempt at a pool's plan: from the current hour, around the parties that are absent. */
export function convene(inputs: Convening): Convened {
  const { seams: poolSeams, startMs, last, held, runId, workId } = inputs;
  const { grid, partition } = poolSeams;
  const stepMs = grid.stepMinutes * MINUTE_MS;
  const fromMs = currentHour(startMs, inputs.nowMs);
  const fromStep = (fromMs - startMs) / stepMs;
  const kept = partition.map(({ name }, party) => (held.includes(name) ? holdingAt(inputs, party, fromMs) : undefined));
  const reachMs = kept.map((holding) => (holding ? untilMsOf(holding, grid.stepMinutes) : Infinity));
  const untilMs = Math.min(fromMs + inputs.horizonHours * HOUR_MS, ...reachMs);

  const steps = (untilMs - fromMs) / stepMs;
  const whole = rollingWindow(
    grid,
    { ...inputs, agreed: scenariosAhead(grid, inputs, fromStep, steps) },
    fromStep,
    steps,
  );
  const outages = inputs.outages.filter((outage) => overlaps(outage, fromMs, untilMs));
  const { lost, derated, warnings: unknown } = sortOutages(outages, whole, fromMs);
  const cut = seamsWindow(poolSeams, fromStep, steps);
  const softenedReserves = inputs.softened ? hardReserves(whole).map((at) => whole.reserves[at].name) : [];
  const window = amendCase(derate(whole, derated).window, { outages: [], softenedReserves }, 'on');

  const holdings = kept.map((holding) => holding && heldIn(holding, fromMs, window));
  const seams = holdings.reduce(
    (others: SeamsFile, holding, party) => (holding ? withPartyHeld(others, party, holding) : others),
    { ...poolSeams, grid: window, outages: [...cut.outages, ...lost], settlement: termsAround(cut, held) },
  );
  const absence = `Party ${listNames(held)} is absent, and is held to its tie flows in its last plan, up to ${formatTime(untilMs)}.`;
  return {
    invitation: {
      formatVersion: 1,
      runId,
      workId,
      from: formatTime(fromMs),
      horizonHours: (untilMs - fromMs) / HOUR_MS,
      poolSeams: formatJson(seamsDocument(poolSeams)),
      seams: formatJson(seamsDocument(seams)),
      settings: JSON.stringify(inputs.settings),
      held: [...held],
      softenedReserves,
      warnings: [...(held.length > 0 ? [absence] : []), ...window.warnings, ...unknown],
    },
    draft: { ...spanOf(window, fromMs), outages, initialState: { generators: [], storage: [] }, forecastIds: [] },
    warm: last && shifted(last.prices, (fromMs - last.fromMs) / stepMs, window),
    holdings,
  };
}

/** An absent party is held to its reserve, and so has no share. */
function termsAround(seams: SeamsFile, held: readonly string[]): SettlementTerms {
  if (held.length === 0) return seams.settlement;
  const isPresent = seams.partition.map(({ name }) => Number(!held.includes(name)));
  const left = sharesOf(seams).map((share, party) => share * isPresent[party]);
  return { ...seams.settlement, shares: left.some(Boolean) ? left : isPresent };
}

function holdingAt({ seams, last }: Convening, party: number, fromMs: number): Holding {
  const holding = last?.holdings[party];
  if (holding && holding.fromMs <= fromMs && fromMs < untilMsOf(holding, seams.grid.stepMinutes)) return holding;
  const cause = holding ? 'its last plan has run out' : 'there is no last plan on these seams to hold it to';
  throw new NoScheduleError(`Party ${listNames([seams.partition[party].name])} is absent, and ${cause}.`, 'failed');
}

/** Past the end of the last plan its last step stands in. Undefined if the two do not meet. */
function shifted({ energy, reserves, ties }: WarmPrices, shiftSteps: number, window: Steps): WarmPrices | undefined {
  if (!Number.isInteger(shiftSteps) || shiftSteps < 0 || shiftSteps >= energy.length) return undefined;
  const sources = Array.from({ length: window.steps }, (_, step) =>
    Math.min((step % horizonOf(window)) + shiftSteps, energy.length - 1),
  );
  const cut = (row: readonly number[]) => sources.map((step) => row[step]);
  return {
    energy: cut(energy),
    reserves: reserves.map(cut),
    ties: sources.flatMap((source, step) => ties.filter((row) => row.step === source).map((row) => ({ ...row, step }))),
  };
}
