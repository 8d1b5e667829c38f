import { isWatchable } from '../admm/overloads.ts';
import { systemOf } from '../admm/system.ts';
import { drawEpoch } from './draw.ts';
import { isCovered } from './row-builder.ts';
import { askSurvey, tieLimit } from './surveys.ts';
import type { Tick } from './tick.ts';

/** The opening exchange: the regions' equivalents give the system, and their first offers the first epoch. */
export async function superviseOpening(tick: Tick): Promise<void> {
  const { ledger, board, run, terms, regions } = tick;
  if (ledger.orders.surveyId === 0) {
    if (!board.every(({ opened }) => opened)) return;
    const openings = await Promise.all(regions.map((region) => run.get('opening', region)));
    const system = systemOf(terms, openings);
    await run.put(['system'], 0, system);
    run.remember(['system'], system);
    return askSurvey(tick, undefined);
  }
  const readings = regions.every((region) => tick.hasAnswered(region)) ? await tick.readings() : undefined;
  if (!readings) return;
  const { offers } = readings;
  const builder = await tick.builder();
  const restart = () => false;
  if (builder.layout.wired) return drawEpoch(tick, readings, { rows: builder.tieRows(offers), restart });

  const warm = terms.warm ? await run.get('warm') : undefined;
  const listed = new Set(terms.seams.contingencies.map(({ line }) => line));
  const ties =
    warm?.ties.filter((state) => isWatchable(builder.networks[state.step], terms.seams.ties, listed, state)) ?? [];
  const limits = [
    ...offers.flatMap((offer) => offer.limits),
    ...ties.map((state) => tieLimit(builder, state, 0, state.price)),
  ];
  const rows = [
    ...builder.sharedRows(
      offers,
      (t) => warm?.energy[t] ?? builder.system.priceScale,
      (k, t) => warm?.reserves[k]?.[t] ?? 0,
    ),
    ...limits.filter((limit) => isCovered(limit, offers)).map((limit) => builder.limitRow(limit, offers)),
  ];
  await drawEpoch(tick, readings, { rows, restart });
}
