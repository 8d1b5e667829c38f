/**
 * The regions' recent iterations, with commitments fixed. A region's program is then linear, so any blend of its answers
 * is a dispatch that it could run, at no more than the blend of their costs.
 */
import { limitName } from '../../admm/constraints.ts';
import { TUNING } from '../../admm/tuning.ts';
import { dot, sum } from '../../admm/vectors.ts';
import type { Epoch } from '../../protocol/epoch.ts';
import type { Answer, Answers } from '../ledger.ts';
import type { Readings, Tick } from '../tick.ts';

const nameOf = ({ constraints }: Epoch): string =>
  constraints.map(({ subject, step }) => (subject.kind === 'flow' ? limitName({ subject, step }) : '')).join();

/** Those of this stage, unless the constraints have changed since. */
export async function storedAnswers({ run, epoch, ledger }: Tick): Promise<Answers> {
  const [stored] = await run.find([['answers']]);
  const fresh = { pass: ledger.pass.number, constraints: nameOf(epoch), fromEpochId: epoch.id, groups: [], prices: [] };
  return stored?.pass === fresh.pass && stored.constraints === fresh.constraints ? stored : fresh;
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

/** With each group's latest answer, if that is new. */
export async function withLatest(tick: Tick, answers: Answers, readings: Readings): Promise<Answers> {
  const { epoch, regions } = tick;
  const builder = await tick.builder();
  const answerOf = (members: number[]): Answer => {
    const reports = members.map((r) => readings.reports[r]);
    const mw = Float64Array.from(epoch.constraints, (constraint) => {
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
  const iterationsOf = (members: number[]) => sum(members.map((r) => readings.reports[r].iterations));
  const groups = groupsOf(regions).map((members, g) => {
    const known = answers.groups[g] ?? [];
    // An earlier iteration may have had other commitments.
    if (members.some((r) => (readings.reports[r].priceError?.epochId ?? 0) < answers.fromEpochId)) return known;
    if (known.at(-1)?.iterations === iterationsOf(members)) return known;
    return withAnswer(known, answerOf(members));
  });
  const answered = new Set(groups.flat().flatMap(({ errors }) => errors.map(({ epochId }) => epochId)));
  const earlier = answers.prices.filter(({ epochId }) => epochId !== epoch.id && answered.has(epochId));
  return { ...answers, groups, prices: [...earlier, { epochId: epoch.id, prices: epoch.prices }] };
}

export const storeAnswers = (tick: Tick, answers: Answers): Promise<boolean> =>
  tick.run.put(['answers'], tick.ledger.orders.version, answers);
