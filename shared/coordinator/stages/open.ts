import { isWatchable } from '../../admm/overloads.ts';
import { priceScaleAt, systemOf } from '../../admm/system.ts';
import type { ScreeningReport } from '../../protocol/screening.ts';
import { isCovered, type PricedConstraint } from '../constraint-builder.ts';
import { localCouplingOf } from '../coupling.ts';
import { drawEpoch } from '../draw.ts';
import { requestScreening, tieLimit } from '../screening.ts';
import type { Tick } from '../tick.ts';
import { firmnessOf } from './sweep.ts';

/** The opening exchange: the regions' equivalents give the system, and their first screening reports the first epoch. */
export async function superviseOpening(tick: Tick): Promise<void> {
  const { ledger, board, run, terms, regions } = tick;
  if (ledger.orders.screeningId === 0) {
    if (!board.every(({ opened }) => opened)) return;
    const openings = await Promise.all(regions.map((region) => run.get('opening', region)));
    const system = systemOf(terms, openings);
    await run.put(['system'], 0, system);
    run.remember(['system'], system);
    return requestScreening(tick, undefined);
  }
  const readings = regions.every((region) => tick.hasAnswered(region)) ? await tick.readings() : undefined;
  if (!readings) return;
  const { screenings } = readings;
  const sweeps = !localCouplingOf(terms);
  tick.advance(terms.settings.method === 'paper' ? { kind: 'opened for the paper' } : { kind: 'opened', sweeps });
  ledger.pass.opening = sweeps ? 'sweeps' : 'first relaxation';
  // The opening takes what it takes, and the stages share what is left.
  if (!ledger.hurried) ledger.budget.fromMs = tick.nowMs;
  if (sweeps) ledger.orders.firmness = firmnessOf(tick);
  const constraints =
    localCouplingOf(terms)?.first(await tick.builder(), screenings) ?? (await systemConstraints(tick, screenings));
  await drawEpoch(tick, readings, { constraints, restart: () => false });
}

/** At the last run's prices, and with the limits that it watched, if there was one. */
async function systemConstraints(tick: Tick, screenings: readonly ScreeningReport[]): Promise<PricedConstraint[]> {
  const { run, terms } = tick;
  const builder = await tick.builder();
  const warm = terms.warm ? await run.get('warm') : undefined;
  const listed = new Set(terms.seams.contingencies.map(({ line }) => line));
  const ties =
    warm?.ties
      .map(({ lost, ...state }) => ({ ...state, outaged: lost }))
      .filter((state) => isWatchable(builder.networks[state.step], terms.seams.ties, listed, state)) ?? [];
  const limits = [
    ...screenings.flatMap((screening) => screening.limits),
    ...ties.map((state) => tieLimit(builder, state, 0, state.price)),
  ];
  return [
    ...builder.sharedConstraints(
      screenings,
      (t) => warm?.energy[t] ?? priceScaleAt(builder.system, t),
      (k, t) => warm?.reserves[k]?.[t] ?? 0,
    ),
    ...limits
      .filter((limit) => isCovered(limit, screenings))
      .map((limit) => builder.limitConstraint(limit, screenings)),
  ];
}
