import { boundsOf, type LineState, linesOf, overloadsIn, screeningRule, worstFew } from '../admm/overloads.ts';
import { limitName, watchedNames } from '../admm/rows.ts';
import { TUNING } from '../admm/tuning.ts';
import { worstLoadings } from '../grid/loading.ts';
import type { Limit, Offer, Survey, Swing } from '../protocol/survey.ts';
import { isCovered, type PricedRow, type RowBuilder } from './row-builder.ts';
import type { Readings, Tick } from './tick.ts';

/** Asks every region to screen its lines at the angles that these readings give, and to offer weights. */
export async function askSurvey(tick: Tick, readings: Readings | undefined, { audit = false } = {}): Promise<void> {
  const { ledger, run, epoch } = tick;
  const builder = await tick.builder();
  const screened = readings && builder.system.hasLimits && !epoch.wired ? readings : undefined;
  const survey: Survey = {
    id: tick.nextId(ledger.orders.surveyId),
    weightChange: audit ? 1 : ledger.round.last ? TUNING.pricingWeightChange : TUNING.mostWeightChange,
    audit,
    anglesRad: screened && joined(anglesOf(builder, screened)),
    swing: screened && widestSwing(screened.offers),
    exposed: screened?.offers.map(({ exposed }) => exposed) ?? [],
    wanted: ledger.wanted,
  };
  await run.put(['survey'], survey.id, survey);
  ledger.orders.surveyId = survey.id;
  ledger.surveyed = true;
}

export function joined(byStep: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(byStep.length * byStep[0].length);
  for (const [t, values] of byStep.entries()) all.set(values, t * values.length);
  return all;
}

/** By step, then boundary bus. Each island's imbalance is taken off its buses by weight, as the flow rows assume. */
export function anglesOf(builder: RowBuilder, { reports, offers }: Readings): Float64Array[] {
  const { layout } = builder;
  return builder.networks.map((network, t) => {
    const { islandOf, islandCount } = network;
    const injectionMw = new Float64Array(islandOf.length);
    for (const region of layout.regions) {
      injectionMw.set(reports[region].terminalMw[t].subarray(0, layout.busCount(region)), layout.firstBus[region]);
    }
    const slack = builder.slackWeights(offers, t);
    const surplusMw = new Float64Array(islandCount);
    const weights = new Float64Array(islandCount);
    islandOf.forEach((island, bus) => {
      surplusMw[island] += injectionMw[bus];
      weights[island] += slack[bus];
    });
    return network.anglesRad(
      injectionMw.map((mw, bus) => mw - ((surplusMw[islandOf[bus]] * slack[bus]) / weights[islandOf[bus]] || 0)),
    );
  });
}

function widestSwing(offers: readonly Offer[]): Swing | undefined {
  const swings = offers.flatMap(({ swing }) => swing ?? []);
  if (swings.length === 0) return undefined;
  return {
    riseRad: swings[0].riseRad.map((_, bus) => Math.max(...swings.map(({ riseRad }) => riseRad[bus]))),
    fallRad: swings[0].fallRad.map((_, bus) => Math.min(...swings.map(({ fallRad }) => fallRad[bus]))),
  };
}

/** A tie's limit, intact or under another tie's loss. */
export function tieLimit(
  { terms: { seams }, networks }: RowBuilder,
  state: LineState,
  excessMw: number,
  price = 0,
): Limit {
  const ties = linesOf(networks[state.step], seams.ties, state).map(({ line, weight }) => ({ tie: line, weight }));
  const subject: Limit['subject'] = { kind: 'flow', element: { kind: 'tie', index: state.line }, ties, flows: [] };
  return { subject, step: state.step, excessMw, price, ...boundsOf(seams.ties, state) };
}

/**
 * The worst limits that have no row yet, from the offers not read before and from the ties. One of two owners that is
 * not yet covered is noted, for the next survey to ask for.
 */
export function newLimits(
  tick: Tick,
  builder: RowBuilder,
  readings: Readings,
  known: readonly PricedRow[],
  audit: boolean,
): Limit[] {
  const { ledger, epoch, terms } = tick;
  if (!builder.system.hasLimits || epoch.wired) return [];
  const { steps, ties, contingencies } = terms.seams;
  const { aboveMw, most } = screeningRule(audit);
  const loadings = worstLoadings({ steps, lines: ties, contingencies }, builder.networks, anglesOf(builder, readings));
  const offered = readings.offers.flatMap(({ id, limits }, region) => (id > ledger.readOffers[region] ? limits : []));
  const watched = watchedNames(known.map(({ row }) => row));
  const limits = [
    ...offered,
    ...overloadsIn(loadings, aboveMw).map((state) => tieLimit(builder, state, state.excessMw)),
  ];
  const fresh = limits.filter((limit) => !watched.has(limitName(limit)));
  ledger.wanted = fresh
    .filter((limit) => !isCovered(limit, readings.offers))
    .flatMap(({ subject, step }) => subject.flows.map(({ region, flow }) => ({ region, flow, step })));
  return worstFew(fresh, most, (limit) => isCovered(limit, readings.offers));
}
