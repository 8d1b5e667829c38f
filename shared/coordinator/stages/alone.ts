import type { Agreement } from '../../protocol/decision.ts';
import type { Stage } from '../stage.ts';
import type { Tick } from '../tick.ts';

/** A region that is alone runs its own search. The coordinator only keeps the record, and the clock. */
export async function superviseAlone(tick: Tick, stage: Extract<Stage, { name: 'alone' }>): Promise<void> {
  const { ledger, board, run, terms } = tick;
  if (board[0].iterations === stage.iterations) return;
  stage.iterations = board[0].iterations;
  const [{ alone }] = await tick.reports();
  if (!alone) return;
  const { phase, best, bound, residualMw, complete } = alone;
  if (best && best.id !== ledger.orders.bestIds?.[0]) {
    const none = new Float64Array();
    const agreement: Agreement = {
      ids: [best.id],
      tieFlowMw: none,
      prices: { system: none, congestion: none, flows: [] },
      priceQuality: best.isPriced ? 'exact' : 'rough',
      energyPrices: none,
      watched: [],
      overflows: [],
    };
    ledger.best = { cost: best.cost, valid: true };
    ledger.orders.bestIds = agreement.ids;
    await run.put(['best'], ledger.orders.version, { ...ledger.best, agreement, terminalMw: [] });
  }
  stage.phase = phase;
  tick.recordBound(bound ?? -Infinity);
  tick.recordResidual(residualMw);
  ledger.hurried ||= complete === false;
  if (complete !== undefined) tick.conclude(terms.settings.gap + 1e-6);
}
