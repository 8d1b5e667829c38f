/**
 * The regions' recent iterations, with commitments fixed. A region's program is then linear, so any blend of its answers
 * is a dispatch that it could run, at no more than the blend of their costs.
 */

import { limitName } from '../../admm/constraints.ts';
import { TUNING } from '../../admm/tuning.ts';
import { dot, sum } from '../../admm/vectors.ts';
import type { Report } from '../../protocol/publication.ts';
import type { Answer, Answers } from '../ledger.ts';
import { isSteered } from '../stage.ts';
import type { Readings, Tick } from '../tick.ts';
import type { Lot } from './lots.ts';

const nameOf = ({ scenario, constraints }: Lot): string =>
  [
    scenario,
    ...constraints.map(({ subject, step }) => (subject.kind === 'flow' ? limitName({ subject, step }) : '')),
  ].join();

/** By lot: those of this stage, unless its constraints have changed since. */
async function storedAnswers({ run, epoch, ledger }: Tick, lots: readonly Lot[]): Promise<Answers[]> {
  const [all] = await run.find([['answers']]);
  return lots.map((lot, at) => {
    const stored = all?.[at];
    const fresh = { pass: ledger.pass.number, constraints: nameOf(lot), fromEpochId: epoch.id, groups: [], prices: [] };
    return stored?.pass === fresh.pass && stored.constraints === fresh.constraints ? stored : fresh;
  });
}

/** Many regions are taken together in a few groups. */
export function groupsOf(regions: readonly number[]): number[][] {
  const count = Math.min(regions.length, TUNING.answerGroups);
  return Array.from({ length: count }, (_, g) => regions.filter((r) => r % count === g));
}

/** A group's answers with one more, and without those that have long gone unused. */
export function withAnswer(known: readonly Answer[], latest: Answer): Answer[] {
  const aged = known.map((answer) => ({ ...answer, idle: answer.share ? 0 : answer.idle + 1 }));
  return [...aged.filter(({ idle }) => idle < TUNING.mostIdleAnswers), latest];
}

/** By lot: the stored answers, with each group's latest if that is new. */
export async function latestAnswers(tick: Tick, lots: readonly Lot[], readings: Readings): Promise<Answers[]> {
  const { epoch, regions } = tick;
  const builder = await tick.builder();
  const iterationsOf = (members: number[]) => sum(members.map((r) => readings.reports[r].iterations));
  const answerOf = ({ constraints, scenario }: Lot, members: number[]): Answer => {
    const reports = members.map((r) => reportIn(readings.reports[r], scenario));
    const mw = Float64Array.from(constraints, (constraint) => {
      let totalMw = 0;
      for (const r of members) {
        const own = builder.ownFactors(constraint, epoch.shapes[constraint.shape].factors, r, readings.screenings[r]);
        if (own) totalMw += dot(own, readings.reports[r].terminalMw[constraint.step]);
      }
      return totalMw;
    });
    const errors = reports.flatMap(({ priceError }) => priceError ?? []);
    return { iterations: iterationsOf(members), mw, cost: sum(reports.map(({ cost }) => cost)), errors, idle: 0 };
  };
  return (await storedAnswers(tick, lots)).map((answers, at) => {
    const groups = groupsOf(regions).map((members, g) => {
      const known = answers.groups[g] ?? [];
      // An earlier iteration may have had other commitments.
      if (members.some((r) => (readings.reports[r].priceError?.epochId ?? 0) < answers.fromEpochId)) return known;
      if (known.at(-1)?.iterations === iterationsOf(members)) return known;
      return withAnswer(known, answerOf(lots[at], members));
    });
    const answered = new Set(groups.flat().flatMap(({ errors }) => errors.map(({ epochId }) => epochId)));
    const earlier = answers.prices.filter(({ epochId }) => epochId !== epoch.id && answered.has(epochId));
    const prices = [...earlier, { epochId: epoch.id, prices: lots[at].prices }];
    return { ...answers, groups, prices, havePassed: answers.havePassed && isSteered(tick.ledger.stage) };
  });
}

function reportIn({ cost, priceError }: Report, scenario?: number): Pick<Report, 'cost' | 'priceError'> {
  const own = scenario === undefined ? undefined : priceError?.scenarios?.[scenario];
  return own && priceError
    ? { cost: own.cost, priceError: { epochId: priceError.epochId, share: own.share } }
    : { cost, priceError };
}

export const storeAnswers = (tick: Tick, answers: Answers[]): Promise<boolean> =>
  tick.run.put(['answers'], tick.ledger.orders.version, answers);
