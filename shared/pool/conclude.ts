import { coordinatorStore } from '../coordinator/ledger.ts';
import { readOutcome, readProgress } from '../coordinator/outcome.ts';
import { listNames } from '../formats/messages.ts';
import { sourceFlowsMw } from '../grid/public-grid.ts';
import { expected, horizonOf } from '../grid/scenarios.ts';
import { scenarioCase } from '../grid/stack.ts';
import { truePrices, trueRows } from '../grid/weighted.ts';
import type { PlanDraft } from '../operations/plan-types.ts';
import { outcomeOf } from '../parties/outcome.ts';
import { amendSeams } from '../parties/seams-file.ts';
import type { Agreement } from '../protocol/decision.ts';
import type { Store } from '../protocol/ports.ts';
import { type Books, booksOf } from '../settlement/books.ts';
import type { Convened, Handover } from './convene.ts';
import { heldIn, holdingOf } from './holding.ts';
import { termsOf } from './invitation.ts';

/** The coordinator's side of a pool's plan: tie flows, prices and the total cost, and no party's schedule. */
export type PoolPlan = { runId: string; held: string[] } & PlanDraft & ReturnType<typeof outcomeOf>;

/** The plan that a run decided on, and what the next run needs of it. Throws if it decided on none. */
export async function conclude(
  convened: Convened,
  store: Store,
  nowMs: number,
): Promise<{ plan: PoolPlan; handover: Handover; books: Books }> {
  const { invitation, draft, holdings } = convened;
  const { runId, workId, held, softenedReserves } = invitation;
  const { seams, settings } = termsOf(invitation);
  const run = coordinatorStore(workId, { store });
  const found = await readOutcome(workId, { store });
  const [progress, { openings }, best] = await Promise.all([
    readProgress(workId, store, nowMs),
    run.get('system'),
    run.get('best'),
  ]);
  if (!progress) throw new Error(`Run ${workId} has no ledger.`);
  const outcome = outcomeOf(seams, { runId, settings, progress }, found);
  const leftOut = `The cost, the bound and the gap leave out party ${listNames(held)}, so they do not compare with the whole pool's.`;
  const Summary = {
    ...outcome.Summary,
    ...(held.length > 0 && { status: 'degraded' as const }),
    ...(softenedReserves.length > 0 && { softenedReserves }),
    warnings: [...invitation.warnings, ...(held.length > 0 ? [leftOut] : []), ...outcome.Summary.warnings],
  };
  const met = { fromMs: Date.parse(draft.from), tieFlowMw: sourceFlowsMw(seams.grid, found.tieFlowMw) };
  return {
    plan: { runId, held, ...draft, ...outcome, Summary },
    books: booksOf(amendSeams(seams, settings), found, { fromMs: met.fromMs, held }),
    handover: {
      formatVersion: 1,
      fromMs: met.fromMs,
      prices: {
        energy: expected(seams.grid, truePrices(seams.grid, found.agreement.energyPrices)),
        reserves: found.reservePrices.map((row) => expected(seams.grid, row)),
        ties: trueRows(seams.grid, watchedTies(found.agreement)).filter(({ step }) => step < horizonOf(seams.grid)),
      },
      // A party that stays away goes on being held to its own last plan, and not to its stand-in's.
      holdings: openings.map(
        (opening, party) =>
          (holdings[party] && heldIn(holdings[party], met.fromMs, scenarioCase(seams.grid, 0))) ??
          holdingOf(met, opening, best.terminalMw[party], seams.grid),
      ),
    },
  };
}

function watchedTies({ watched }: Agreement): Handover['prices']['ties'] {
  return watched.flatMap(({ subject, step, price }) => {
    if (subject.element.kind !== 'tie' || subject.flows.length > 0) return [];
    const [line, lost = -1] = subject.ties.map(({ tie }) => tie);
    return [{ line, lost, step, price }];
  });
}
