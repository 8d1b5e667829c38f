import { limitName, watchedNames } from '../admm/constraints.ts';
import { screeningRule, worstFew } from '../admm/overloads.ts';
import { likelihoodOf } from '../admm/system.ts';
import type { Epoch } from '../protocol/epoch.ts';
import type { Limit, ScreeningReport, ScreeningRequest } from '../protocol/screening.ts';
import { cutsTies } from '../tie-line/ties.ts';
import { AliasBook } from './alias-book.ts';
import type { Context } from './context.ts';
import { crossLimits, exposedLines, swingOf } from './cross-contingencies.ts';
import { limitedFlow, loadingsAt, ownOverloads, warmOverloads } from './screening.ts';
import type { Overload, RegionState } from './state.ts';
import { adaptedWeights } from './weights.ts';

type Findings = NonNullable<RegionState['findings']>;

/** Screens the region's lines, and works out the weights that it would like next. */
export function answerScreeningRequest(
  context: Context,
  state: RegionState,
  screeningRequest: ScreeningRequest,
  epoch: Epoch | undefined,
): RegionState {
  const { territory, nominalWeights } = context;
  const { region, party, interiors } = territory;
  const book = new AliasBook(territory, state.aliases);
  const found = screen(context, state, screeningRequest, epoch, book);
  const interfaces = party.interfaceLines.flatMap((lines, index) =>
    lines.length > 0 ? [{ index, flowByStep: interiors.map((_, t) => book.flow(lines, t)) }] : [],
  );

  // The coordinator may be opening constraints for the last screening report's limits just now, so those stay too.
  const idsByStep = interiors.map((_, t) => new Set(interfaces.map(({ flowByStep }) => flowByStep[t])));
  const unseen = state.findings && epoch && state.findings.id > epoch.screeningIds[region] ? state.findings.limits : [];
  for (const { subject, step } of [...(epoch?.constraints ?? []), ...found.limits, ...unseen]) {
    if (subject.kind === 'flow')
      for (const part of subject.flows) if (part.region === region) idsByStep[step].add(part.flow);
  }
  for (const { flow, step } of screeningRequest.wanted.filter((part) => part.region === region)) {
    if (found.exposed.some((line) => line.flow === flow && line.steps.some((exposed) => exposed.step === step)))
      idsByStep[step].add(flow);
  }
  const stepOf = new Map(idsByStep.flatMap((ids, t) => [...ids].map((id) => [id, t] as const)));
  const flows = [...stepOf].map(([id, t]) => {
    const { angleFactors, constantMw } = interiors[t].factorsOf(book.aliases.flows[id].lines);
    return { id, angleFactors, constantMw };
  });

  const weights = adaptedWeights(state, nominalWeights, screeningRequest.adaptation);
  const chosenId = epoch?.screeningIds[region] ?? 0;
  return {
    ...state,
    aliases: book.aliases,
    proposed: [...state.proposed.filter(({ id }) => id >= chosenId), { id: screeningRequest.id, weights }],
    findings: {
      id: screeningRequest.id,
      flows,
      flowsByStep: idsByStep.map((ids) => [...ids]),
      interfaces,
      ...found,
    },
    publication: { ...state.publication, screeningId: screeningRequest.id },
  };
}

/** The regions on one thread share an epoch. */
const watchedIn = new WeakMap<Epoch, Set<string>>();

function screen(
  context: Context,
  state: RegionState,
  screeningRequest: ScreeningRequest,
  epoch: Epoch | undefined,
  book: AliasBook,
): Pick<Findings, 'limits' | 'swing' | 'exposed'> {
  const limitOf = (overload: Overload): Limit => {
    const { line, step, excessMw, price = 0 } = overload;
    const { lines, ...bounds } = limitedFlow(context, overload);
    return { subject: book.subject(line, lines, step), step, excessMw, price, ...bounds };
  };
  if (!epoch) {
    const losses = cutsTies(context.terms) ? [] : lossLimits(context, book);
    return { limits: [...losses, ...warmOverloads(context).map(limitOf)], exposed: [] };
  }
  const { hasLimits, hasContingencies } = context.system.openings[context.territory.region];
  if (!screeningRequest.anglesRad || !(hasLimits || hasContingencies)) return { limits: [], exposed: [] };
  const watched = watchedIn.get(epoch) ?? watchedNames(epoch.constraints);
  watchedIn.set(epoch, watched);
  const isNew = (limit: Limit) => !watched.has(limitName(limit));
  const { aboveMw, most } = screeningRule(screeningRequest.audit);
  const loadings = loadingsAt(context, state.iterate.pointMw, screeningRequest.anglesRad);
  const own = worstFew(ownOverloads(context, loadings, aboveMw), most, (overload) => isNew(limitOf(overload)));
  const cross = hasContingencies ? worstFew(crossLimits(context, loadings, screeningRequest, book), most, isNew) : [];
  return {
    limits: [
      ...(cutsTies(context.terms) ? lossLimits(context, book).filter(isNew) : []),
      ...own.map(limitOf),
      ...cross,
    ],
    swing: hasContingencies ? swingOf(context, loadings) : undefined,
    exposed: screeningRequest.swing ? exposedLines(context, loadings, screeningRequest.swing, book) : [],
  };
}

/** They hold for the whole run, or under tie-line coupling from dispatch on. */
function lossLimits({ territory: { own } }: Context, book: AliasBook): Limit[] {
  const held = { lowerMw: 0, upperMw: 0, penalty: Infinity, excessMw: 0, price: 0 };
  return own.losses.flatMap(({ tripped }, index) =>
    own.balancePenalty.flatMap((_, step) =>
      tripped?.[step] ? [] : [{ subject: book.lossSubject(index, step), step, ...held }],
    ),
  );
}

export function screeningReportOf(
  { system, territory: { terminals, interiors }, nominalWeights }: Context,
  { proposed, aliases }: RegionState,
  findings: Findings,
): ScreeningReport {
  const { weights } = proposed[proposed.length - 1];
  const { flowsByStep } = findings;
  const nominal = new Map<string, Float64Array>();
  return {
    ...findings,
    weights: flowsByStep.map((ids, t) =>
      terminals.matrix(t, aliases.flows, ids, weights.subarray(t * terminals.pointCount)),
    ),
    nominalWeights: flowsByStep.map((ids, t) => {
      const name = `${interiors[t].id} ${likelihoodOf(system, t)} ${ids}`;
      const matrix =
        nominal.get(name) ?? terminals.matrix(t, aliases.flows, ids, nominalWeights.subarray(t * terminals.pointCount));
      nominal.set(name, matrix);
      return matrix;
    }),
  };
}
