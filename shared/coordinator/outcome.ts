import type { Table } from '../grid/schedule.ts';
import type { Progress, StopCause, Summary, Trace } from '../grid/solution.ts';
import { truePrices } from '../grid/weighted.ts';
import { boundaryPrices, noScheduleError, statusOf, tieFlowsMw } from '../protocol/agreed.ts';
import type { Agreement, Decision } from '../protocol/decision.ts';
import { PROTOCOL_VERSION } from '../protocol/items.ts';
import { TerminalLayout } from '../protocol/layout.ts';
import type { Ports, Store } from '../protocol/ports.ts';
import type { Publication } from '../protocol/publication.ts';
import type { Terms } from '../protocol/terms.ts';
import { gapOf } from '../results/gap.ts';
import { bestCost, type CoordinatorStore, coordinatorStore, type Ledger } from './ledger.ts';
import { shownPhase } from './stage.ts';

/** The best schedule is its own item, which is written before the ledger, and so is never the older of the two. */
export async function decisionOf(run: CoordinatorStore, { stage, lowerBound }: Ledger): Promise<Decision> {
  const [best] = await run.find([['best']]);
  return {
    ...(stage.name === 'done' ? stage.ending : { stoppedBy: 'interrupt', silent: [], infeasible: [] }),
    agreement: best?.valid ? best.agreement : undefined,
    gap: gapOf(bestCost({ best }), lowerBound),
  };
}

/** All that the coordinator knows of a run, which may still be going on. */
export async function readRecord(runId: string, ports: Pick<Ports, 'store'>) {
  const run = coordinatorStore(runId, ports);
  const [terms, ledger, [best]] = await Promise.all([run.terms(), run.get('ledger'), run.find([['best']])]);
  return { terms, ledger, best, decision: await decisionOf(run, ledger) };
}

export interface Outcome {
  status: Summary['status'];
  stoppedBy: StopCause;
  cost: number;
  lowerBound: number | null;
  gap: number | null;
  /** By tie, and by boundary bus and pooled reserve in $/MW. */
  tieFlowMw: Table;
  boundaryPrices: Table;
  reservePrices: Table;
  /** By party, then pooled reserve: what counts toward it. */
  heldMw: Table[];
  silent: number[];
  agreement: Agreement;
  paper?: Summary['paper'];
  convergence: Trace['convergence'];
}

/** How a run ended. Throws if it agreed on no schedule. */
export async function readOutcome(runId: string, ports: Pick<Ports, 'store'>): Promise<Outcome> {
  const { terms, ledger, best, decision } = await readRecord(runId, ports);
  const { agreement, stoppedBy, silent, gap } = decision;
  if (!agreement || !best) throw noScheduleError(decision, terms.seams.parties);
  const prices = boundaryPrices(terms, agreement);
  const layout = new TerminalLayout(terms);
  return {
    status: statusOf(stoppedBy),
    stoppedBy,
    cost: best.cost,
    lowerBound: ledger.lowerBound === null ? null : Math.min(ledger.lowerBound, best.cost),
    gap,
    tieFlowMw: tieFlowsMw(terms, agreement),
    boundaryPrices: prices.buses.map((row) => truePrices(terms.seams, row)),
    reservePrices: prices.reserves.map((row) => truePrices(terms.seams, row)),
    heldMw: best.terminalMw.map((steps, party) =>
      terms.seams.reserves.map((_, k) => steps.map((mw) => mw[layout.busCount(party) + k])),
    ),
    silent,
    agreement,
    paper: ledger.paper,
    convergence: ledger.convergence,
  };
}

/** Undefined until the run is open. */
export async function readProgress(runId: string, store: Store, nowMs = Date.now()): Promise<Progress | undefined> {
  const run = coordinatorStore(runId, { store });
  const [terms, ledger] = await run.find([['terms'], ['ledger']]);
  if (!ledger || terms?.formatVersion !== PROTOCOL_VERSION) return undefined;
  return progressOf(terms, ledger, await run.each('publication', [...terms.seams.parties.keys()]), nowMs);
}

export function progressOf(
  terms: Terms,
  ledger: Ledger,
  board: readonly (Publication | undefined)[],
  nowMs: number,
): Progress {
  const { stage, orders, lowerBound } = ledger;
  return {
    phase: shownPhase(stage),
    residualMw: orders.residualMw,
    seconds: (nowMs - terms.startedAtMs) / 1000,
    cost: bestCost(ledger),
    lowerBound,
    regions: terms.seams.parties.map((name, r) => ({
      name,
      iterations: board[r]?.iterations ?? 0,
      changeMw: board[r]?.changeMw ?? 0,
    })),
  };
}
