import { limitName, lossOwner, watchedNames } from '../admm/constraints.ts';
import { boundsOf, type LineState, linesOf, overloadsIn, screeningRule, worstFew } from '../admm/overloads.ts';
import { worstLoadings } from '../grid/loading.ts';
import { isSystemWide } from '../protocol/epoch.ts';
import type { Limit, ScreeningReport, ScreeningRequest, Swing } from '../protocol/screening.ts';
import { type ConstraintBuilder, isCovered, type PricedConstraint } from './constraint-builder.ts';
import { isSteered, type Stage } from './stage.ts';
import type { Readings, Tick } from './tick.ts';

/** Asks every region to screen its lines at the angles that these readings give, and to screening report weights. */
export async function requestScreening(
  tick: Tick,
  readings: Readings | undefined,
  { audit = false } = {},
): Promise<void> {
  const { ledger, run, epoch } = tick;
  const builder = await tick.builder();
  const screened = readings && builder.system.hasLimits && isSystemWide(epoch) ? readings : undefined;
  const screeningRequest: ScreeningRequest = {
    id: tick.nextId(ledger.orders.screeningId),
    adaptation: audit ? 'none' : adaptationIn(ledger.stage),
    audit,
    anglesRad: screened && joined(anglesOf(builder, screened)),
    swing: screened && widestSwing(screened.screenings),
    exposed: screened?.screenings.map(({ exposed }) => exposed) ?? [],
    wanted: ledger.wanted,
  };
  await run.put(['screeningRequest'], screeningRequest.id, screeningRequest);
  ledger.orders.screeningId = screeningRequest.id;
  ledger.screeningAsked = true;
}

/**
 * In pricing, weights that fall quickly carry a price across a gap between two cost segments. Once the bundle method
 * moves the prices, they need only be large enough for the units to follow.
 */
const adaptationIn = (stage: Stage): ScreeningRequest['adaptation'] => {
  if (stage.name === 'price') return isSteered(stage) ? 'rising' : 'quick';
  return stage.name === 'sweep' ? 'floored' : 'usual';
};

export function joined(byStep: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(byStep.length * byStep[0].length);
  for (const [t, values] of byStep.entries()) all.set(values, t * values.length);
  return all;
}

/** By step, then boundary bus. Each island's imbalance is taken off its buses by weight, as the flow constraints assume. */
export function anglesOf(builder: ConstraintBuilder, { reports, screenings }: Readings): Float64Array[] {
  const { layout } = builder;
  return builder.networks.map((network, t) => {
    const { islandOf, islandCount } = network;
    const injectionMw = new Float64Array(islandOf.length);
    for (const region of layout.regions) {
      injectionMw.set(reports[region].terminalMw[t].subarray(0, layout.busCount(region)), layout.firstBus[region]);
    }
    const slack = builder.slackWeights(screenings, t);
    const surplusMw = new Float64Array(islandCount);
    const weights = new Float64Array(islandCount);
    for (let bus = 0; bus < islandOf.length; bus++) {
      surplusMw[islandOf[bus]] += injectionMw[bus];
      weights[islandOf[bus]] += slack[bus];
    }
    for (let bus = 0; bus < islandOf.length; bus++)
      injectionMw[bus] -= (surplusMw[islandOf[bus]] * slack[bus]) / weights[islandOf[bus]] || 0;
    return network.anglesRad(injectionMw);
  });
}

function widestSwing(screenings: readonly ScreeningReport[]): Swing | undefined {
  const swings = screenings.flatMap(({ swing }) => swing ?? []);
  if (swings.length === 0) return undefined;
  return {
    riseRad: swings[0].riseRad.map((_, bus) => Math.max(...swings.map(({ riseRad }) => riseRad[bus]))),
    fallRad: swings[0].fallRad.map((_, bus) => Math.min(...swings.map(({ fallRad }) => fallRad[bus]))),
  };
}

/** A tie's limit, intact or under another tie's outage. */
export function tieLimit(
  { terms: { seams }, networks }: ConstraintBuilder,
  state: LineState,
  excessMw: number,
  price = 0,
): Limit {
  const ties = linesOf(networks[state.step], seams.ties, state).map(({ line, weight }) => ({ tie: line, weight }));
  const subject: Limit['subject'] = { kind: 'flow', element: { kind: 'tie', index: state.line }, ties, flows: [] };
  return { subject, step: state.step, excessMw, price, ...boundsOf(seams.ties, state) };
}

/**
 * The worst limits that have no constraint yet, from the screening reports not read before and from the ties. One of two owners that is
 * not yet covered is noted, for the next screening request to ask for.
 */
export function newLimits(
  tick: Tick,
  builder: ConstraintBuilder,
  readings: Readings,
  known: readonly PricedConstraint[],
  audit: boolean,
): Limit[] {
  const { ledger, epoch, terms } = tick;
  if (!builder.system.hasLimits || !isSystemWide(epoch)) return [];
  const { steps, ties, contingencies } = terms.seams;
  const { aboveMw, most } = screeningRule(audit);
  const loadings = worstLoadings({ steps, lines: ties, contingencies }, builder.networks, anglesOf(builder, readings));
  const proposed = readings.screenings.flatMap(({ id, limits }, region) =>
    id > ledger.readScreenings[region] ? limits : [],
  );
  const watched = watchedNames(known.map(({ constraint }) => constraint));
  const limits = [
    ...proposed,
    ...overloadsIn(loadings, aboveMw).map((state) => tieLimit(builder, state, state.excessMw)),
  ];
  const fresh = limits.filter((limit) => !watched.has(limitName(limit)));
  ledger.wanted = fresh
    .filter((limit) => !isCovered(limit, readings.screenings))
    .flatMap(({ subject, step }) => subject.flows.map(({ region, flow }) => ({ region, flow, step })));
  const covered = fresh.filter((limit) => isCovered(limit, readings.screenings));
  const isLoss = ({ subject }: Limit) => lossOwner(subject) !== undefined;
  return [...covered.filter(isLoss), ...worstFew(covered, most, (limit) => !isLoss(limit))];
}
