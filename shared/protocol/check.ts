import type { z } from 'zod';
import { areScenariosApart, scenarioCount } from '../grid/scenarios.ts';
import { decision } from './decision.ts';
import { epoch, type FlowSubject } from './epoch.ts';
import type { Items } from './items.ts';
import { TerminalLayout } from './layout.ts';
import { orders } from './orders.ts';
import { others } from './others.ts';
import { type Publication, publication, type Report, report } from './publication.ts';
import { boundRequest, type ExposedLine, type ScreeningReport, screening, screeningRequest } from './screening.ts';
import { type Opening, opening, system, type Terms, terms } from './terms.ts';

export const SCHEMAS: { [Name in keyof Items]: z.ZodType<Items[Name]> } = {
  terms,
  system,
  orders,
  epoch,
  screeningRequest,
  boundRequest,
  decision,
  others,
  publication,
  opening,
  screening,
  report,
};

/** The items that a region writes for others. */
export type RegionItem = 'publication' | 'opening' | 'screening' | 'report';

/**
 * Why a region's item must be refused, or undefined if it is sound: its type, and its sizes against the run's terms.
 * A size that depends on another item is checked where the two meet, and a misfit there counts as no answer.
 */
export function checkItem(name: RegionItem, value: unknown, region: number, run: Terms): string | undefined {
  const parsed = SCHEMAS[name].safeParse(value);
  if (!parsed.success) return `${parsed.error.issues[0].path.join('.') || name}: ${parsed.error.issues[0].message}`;
  const rules = RULES[name](value as never, region, run, new TerminalLayout(run));
  const broken = Object.keys(rules).find((field) => !rules[field]);
  return broken && `${broken}: it does not fit the seams`;
}

type Rules<Item> = (item: Item, region: number, run: Terms, layout: TerminalLayout) => Record<string, boolean>;

/** No grid has this many MW, or MW per radian. More would overflow in what the others work out from it. */
const MOST_MW = 1e12;

/** The constraints of a step are priced together, at a cost of their number cubed. */
const MOST_LIMITS_PER_STEP = 2000;

const arePlausible = (values: Float64Array | readonly number[]) => values.every((mw: number) => Math.abs(mw) < MOST_MW);

/** No terminal answers a higher price by giving less. */
function hasNoNegativeWeight(matrix: Float64Array): boolean {
  const size = Math.sqrt(matrix.length);
  return matrix.every((weight, at) => weight >= 0 || at % (size + 1) !== 0);
}

const openingRules: Rules<Opening> = ({ equivalents, equivalentByStep, loadMw }, region, { seams }, layout) => {
  const buses = layout.busCount(region);
  return {
    equivalents: equivalents.every(
      ({ susceptance, shiftMw }) =>
        susceptance.length === buses ** 2 && shiftMw.length === buses && [susceptance, shiftMw].every(arePlausible),
    ),
    equivalentByStep:
      equivalentByStep.length === seams.steps && equivalentByStep.every((at) => at < equivalents.length),
    loadMw: loadMw.length === seams.steps && arePlausible(loadMw),
  };
};

const publicationRules: Rules<Publication> = ({ seen, spareMw, contribution, before }, _, { seams }) => ({
  contribution: [contribution, before?.contribution].every((part) => !part || arePlausible(part.mw)),
  seen: seen.length === seams.parties.length,
  spareMw: [spareMw, before?.spareMw].every((mw) => !mw || mw.length === seams.steps),
});

const reportRules: Rules<Report> = ({ terminalMw, pullMw, levels, stakes, priceError, bound, alone }, _, { seams }) => {
  const isByStep = ({ length }: ArrayLike<unknown>) => length === seams.steps;
  const response = bound && 'term' in bound ? bound.response : undefined;
  return {
    terminalMw: alone ? seams.parties.length === 1 : [terminalMw, pullMw, levels, stakes].every(isByStep),
    terminals: terminalMw.every(arePlausible),
    priceError:
      !priceError || priceError.scenarios?.length === (areScenariosApart(seams) ? scenarioCount(seams) : undefined),
    bound: !bound || 'term' in bound || (isByStep(bound.shrink) && bound.shrink.every((by) => by >= 0 && by <= 1)),
    response:
      !response || (isByStep(response.terminalMw) && [...response.terminalMw, response.flowMw].every(arePlausible)),
  };
};

const screeningRules: Rules<ScreeningReport> = (item, region, { seams }, layout) => {
  const { steps, ties, parties, boundary } = seams;
  const ids = new Set(item.flows.map(({ id }) => id));
  const isOnBoundary = ({ angleFactors }: { angleFactors: Float64Array }) =>
    angleFactors.length === layout.busCount(region) && arePlausible(angleFactors);
  const isSquare = (matrices: Float64Array[]) =>
    matrices.length === steps &&
    matrices.every(
      ({ length }, t) => length === (layout.terminalCount(region) + (item.flowsByStep[t]?.length ?? 0)) ** 2,
    ) &&
    matrices.every(hasNoNegativeWeight);
  const isOwn = ({ element, ties: parts, flows }: FlowSubject) =>
    (element.kind === 'own'
      ? element.region < parties.length
      : element.kind === 'loss'
        ? element.region === region
        : element.kind === 'tie' && element.index < ties.length) &&
    parts.every(({ tie }) => tie < ties.length) &&
    flows.every((part) => part.region < parties.length) &&
    flows.some((part) => part.region === region);
  // Another region answers these with limits of its own, which must not be refused for a fault of this one's.
  const isExposure = ({ step, flowMw, limitMw, penalty }: ExposedLine['steps'][number]) =>
    step < steps && limitMw >= 0 && penalty >= 0 && arePlausible([flowMw]);
  const limitsByStep = new Uint32Array(steps);
  return {
    flows: item.flows.every(isOnBoundary),
    flowsByStep: item.flowsByStep.length === steps && item.flowsByStep.every((own) => own.every((id) => ids.has(id))),
    weights: isSquare(item.weights) && isSquare(item.nominalWeights),
    limits: item.limits.every(
      (limit) =>
        limit.step < steps &&
        ++limitsByStep[limit.step] <= MOST_LIMITS_PER_STEP &&
        isOwn(limit.subject) &&
        limit.lowerMw <= limit.upperMw &&
        limit.lowerMw < Infinity &&
        limit.upperMw > -Infinity &&
        limit.penalty >= 0,
    ),
    interfaces: item.interfaces.every(
      ({ index, flowByStep }) => index < seams.interfaces.length && flowByStep.length === steps,
    ),
    swing: !item.swing || [item.swing.riseRad, item.swing.fallRad].every(({ length }) => length === boundary.length),
    exposed: item.exposed.every((line) => isOnBoundary(line) && line.steps.every(isExposure)),
  };
};

const RULES = { opening: openingRules, publication: publicationRules, report: reportRules, screening: screeningRules };
