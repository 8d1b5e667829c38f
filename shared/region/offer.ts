import { screeningRule, worstFew } from '../admm/overloads.ts';
import { limitName, watchedNames } from '../admm/rows.ts';
import type { Epoch } from '../protocol/epoch.ts';
import type { Limit, Offer, Survey } from '../protocol/survey.ts';
import { AliasBook } from './alias-book.ts';
import type { Context } from './context.ts';
import { crossLimits, exposedLines, swingOf } from './cross-losses.ts';
import { limitedFlow, loadingsAt, type Overload, ownOverloads, warmOverloads } from './screening.ts';
import type { RegionState } from './state.ts';
import { adaptedWeights } from './weights.ts';

type Findings = NonNullable<RegionState['findings']>;

/** Screens the region's lines, and works out the weights that it would like next. */
export function answerSurvey(
  context: Context,
  state: RegionState,
  survey: Survey,
  epoch: Epoch | undefined,
  sequence: number,
): RegionState {
  const { territory, nominalWeights } = context;
  const { region, party, interiors } = territory;
  const book = new AliasBook(territory, state.aliases);
  const found = screen(context, state, survey, epoch, book);
  const interfaces = party.interfaceLines.flatMap((lines, index) =>
    lines.length > 0 ? [{ index, flowByStep: interiors.map((_, t) => book.flow(lines, t)) }] : [],
  );

  // The coordinator may be opening rows for the last offer's limits just now, so those stay too.
  const idsByStep = interiors.map((_, t) => new Set(interfaces.map(({ flowByStep }) => flowByStep[t])));
  const unseen =
    state.findings && epoch && state.findings.id > epoch.weights[region].offerId ? state.findings.limits : [];
  for (const { subject, step } of [...(epoch?.rows ?? []), ...found.limits, ...unseen]) {
    if (subject.kind === 'flow')
      for (const part of subject.flows) if (part.region === region) idsByStep[step].add(part.flow);
  }
  for (const { flow, step } of survey.wanted.filter((part) => part.region === region)) {
    if (found.exposed.some((line) => line.flow === flow && line.steps.some((exposed) => exposed.step === step)))
      idsByStep[step].add(flow);
  }
  const stepOf = new Map(idsByStep.flatMap((ids, t) => [...ids].map((id) => [id, t] as const)));
  const flows = [...stepOf].map(([id, t]) => {
    const { angleFactors, constantMw } = interiors[t].factorsOf(book.aliases.flows[id].lines);
    return { id, angleFactors, constantMw };
  });

  const weights = adaptedWeights(state, nominalWeights, survey.weightChange);
  const chosenId = epoch?.weights[region].offerId ?? 0;
  return {
    ...state,
    aliases: book.aliases,
    offered: [...state.offered.filter(({ id }) => id >= chosenId), { id: survey.id, weights }],
    findings: { id: survey.id, sequence, flows, flowsByStep: idsByStep.map((ids) => [...ids]), interfaces, ...found },
    publication: { ...state.publication, surveyId: survey.id },
  };
}

function screen(
  context: Context,
  state: RegionState,
  survey: Survey,
  epoch: Epoch | undefined,
  book: AliasBook,
): Pick<Findings, 'limits' | 'swing' | 'exposed'> {
  const limitOf = (overload: Overload): Limit => {
    const { line, step, excessMw, price = 0 } = overload;
    const { lines, ...bounds } = limitedFlow(context, overload);
    return { subject: book.subject(line, lines, step), step, excessMw, price, ...bounds };
  };
  if (!epoch) return { limits: warmOverloads(context).map(limitOf), exposed: [] };
  if (!survey.anglesRad) return { limits: [], exposed: [] };
  const watched = watchedNames(epoch.rows);
  const isNew = (limit: Limit) => !watched.has(limitName(limit));
  const { aboveMw, most } = screeningRule(survey.audit);
  const loadings = loadingsAt(context, state.iterate.pointMw, survey.anglesRad);
  const own = worstFew(ownOverloads(context, loadings, aboveMw), most, (overload) => isNew(limitOf(overload)));
  const hasLosses = context.territory.party.grid.contingencies.length > 0;
  const cross = hasLosses ? worstFew(crossLimits(context, loadings, survey, book), most, isNew) : [];
  return {
    limits: [...own.map(limitOf), ...cross],
    swing: hasLosses ? swingOf(context, loadings) : undefined,
    exposed: survey.swing ? exposedLines(context, loadings, survey.swing, book) : [],
  };
}

export function offerOf(
  { territory: { terminals, interiors }, nominalWeights }: Context,
  { offered, aliases }: RegionState,
  { sequence, ...findings }: Findings,
): Offer {
  const { weights } = offered[offered.length - 1];
  const rows = findings.flowsByStep.map((ids, t) => terminals.coefficients(t, aliases.flows, ids));
  const nominal = new Map<string, Float64Array>();
  return {
    ...findings,
    weights: rows.map((own, t) => terminals.matrix(own, weights, t * terminals.pointCount)),
    nominalWeights: rows.map((own, t) => {
      const name = `${interiors[t].id} ${findings.flowsByStep[t]}`;
      const matrix = nominal.get(name) ?? terminals.matrix(own, nominalWeights, 0);
      nominal.set(name, matrix);
      return matrix;
    }),
  };
}
