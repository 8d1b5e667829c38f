import { limitName } from '../admm/constraints.ts';
import { TUNING } from '../admm/tuning.ts';
import { dot, sum } from '../admm/vectors.ts';
import type { Constraint } from '../protocol/epoch.ts';
import type { TerminalLayout } from '../protocol/layout.ts';
import { gapOf } from '../results/gap.ts';
import { type BoundAnswers, requestBoundAt } from './bound.ts';
import { type Answer, type Ascent, type Bundle, bestCost } from './ledger.ts';
import { groupsOf, withAnswer } from './pricing/answers.ts';
import { bundleStep } from './pricing/bundle.ts';
import type { Tick } from './tick.ts';

/*
 * The sweeps' prices fit their commitments, and prove little. While those are dispatched, the bundle method looks for
 * prices that prove more. Each step is one bound request, which the regions answer along with an iteration.
 */

const nameOf = ({ subject, step }: Constraint): string =>
  subject.kind === 'flow' ? limitName({ subject, step }) : `${step} ${Object.values(subject).join()}`;

export async function startAscent(tick: Tick): Promise<void> {
  tick.ledger.ascent = [];
  await ask(tick, tick.epoch.prices, { names: [], bundle: { groups: [] } });
}

/** Whether a step is under way. */
export const isAscending = ({ ledger }: Tick): boolean => !!ledger.ascent && !!ledger.boundRequest;

async function ask(tick: Tick, wanted: Float64Array, known: Omit<Ascent, 'trial'>): Promise<void> {
  const { constraints, shapes } = tick.epoch;
  const prices = await requestBoundAt(tick, wanted, { thorough: false, ascends: true });
  await tick.run.put(['ascent'], tick.ledger.orders.boundId, { ...known, trial: { constraints, shapes, prices } });
}

/** Takes in the answers to the last step, and asks for the next while that promises much. */
export async function ascend(tick: Tick, answers: BoundAnswers): Promise<void> {
  const { ledger, epoch } = tick;
  ledger.ascent?.push(ledger.lowerBound ?? -Number.MAX_VALUE);
  if (!isWorthwhile(tick)) return;
  const [stored, builder] = await Promise.all([tick.run.get('ascent'), tick.builder()]);
  const { constraints } = stored.trial;
  const prices = stored.trial.prices.map(
    (price, i) =>
      price * ((constraints[i].subject.kind === 'flow' ? answers.shrunk?.[constraints[i].step] : undefined) ?? 1),
  );
  const names = constraints.map(nameOf);
  const latest = groupsOf(tick.regions).map((members): Answer => {
    const mw = totalResponseMw(stored.trial, builder.layout, answers, members);
    return {
      iterations: 0,
      mw,
      cost: sum(members.map((r) => answers.terms[r].term)) + dot(prices, mw),
      errors: [],
      idle: 0,
    };
  });
  // A region that gave no response, or a tick that died between its writes, leaves nothing to go by.
  if (!latest.every(({ cost }) => Number.isFinite(cost))) return;
  const weights = Float64Array.from(constraints, ({ nominalWeight }) => nominalWeight);
  const step = bundleStep({ constraints, prices }, weights, builder.system, withLatest(stored, names, latest));
  const next = rearranged(step.prices, names, epoch.constraints.map(nameOf));
  await ask(tick, next, { names, bundle: step.answers });
}

/** It goes on until the search gap is proven with room to spare, or its last few steps came little nearer to that. */
function isWorthwhile({ ledger, searchGap }: Tick): boolean {
  const { ascent = [], stage, pass, lowerBound } = ledger;
  if (
    (stage.name !== 'dispatch' && stage.name !== 'price') ||
    ledger.hurried ||
    ascent.length >= TUNING.mostAscentSteps
  )
    return false;
  const cost = bestCost(ledger) ?? pass.costEstimate;
  if (cost === undefined || lowerBound === null) return true;
  const lacking = ((gapOf(cost, lowerBound) ?? Infinity) - TUNING.ascentTarget * searchGap) * Math.abs(cost);
  const gained = lowerBound - (ascent.at(-1 - TUNING.ascentPatience) ?? -Infinity);
  return lacking > 0 && gained > TUNING.ascentGain * lacking;
}

/** By constraint, over these regions. */
function totalResponseMw(
  { constraints, shapes }: Ascent['trial'],
  layout: TerminalLayout,
  { terms }: BoundAnswers,
  members: number[],
): Float64Array {
  const totalMw = new Float64Array(constraints.length);
  for (const region of members) {
    const { terminalMw = [], flowMw = [] } = terms[region].response ?? {};
    let next = 0;
    constraints.forEach(({ subject, step, shape }, i) => {
      totalMw[i] += terminalMw[step]
        ? dot(terminalMw[step], shapes[shape].factors, layout.firstTerminal[region])
        : Number.NaN;
      if (subject.kind !== 'flow') return;
      for (const part of subject.flows) if (part.region === region) totalMw[i] += part.weight * flowMw[next++];
    });
  }
  return totalMw;
}

/** A constraint that is new since an earlier answer had no price then. That answer is taken to load it as the latest does. */
function withLatest({ bundle, names: before }: Ascent, names: string[], latest: Answer[]): Bundle {
  const { groups, climb } = bundle;
  const isSame = before.length === names.length && before.every((name, i) => name === names[i]);
  const moved = (values: Float64Array, others?: Float64Array) =>
    isSame ? values : rearranged(values, before, names, others);
  return {
    groups: latest.map((answer, g) =>
      withAnswer(groups[g]?.map((known) => ({ ...known, mw: moved(known.mw, answer.mw) })) ?? [], answer),
    ),
    climb: climb && { ...climb, centre: moved(climb.centre) },
  };
}

/** From one list of constraints to another. One that is new takes its value from `others`, or 0. */
function rearranged(values: Float64Array, from: string[], to: string[], others?: Float64Array): Float64Array {
  const indices = new Map(from.map((name, i) => [name, i]));
  return Float64Array.from(to, (name, i) => values[indices.get(name) ?? -1] ?? others?.[i] ?? 0);
}
