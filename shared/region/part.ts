import { addScaled, sum } from '../admm/vectors.ts';
import { skippedContingencies } from '../grid/loading.ts';
import type { Schedule, Table } from '../grid/schedule.ts';
import type { RegionSummary, WatchedLine } from '../grid/solution.ts';
import { truePrices, trueRows } from '../grid/weighted.ts';
import { scheduleFrom } from '../model/assembly.ts';
import { withFewestSwitches } from '../model/switches.ts';
import { noScheduleError } from '../protocol/agreed.ts';
import type { Agreement, Decision } from '../protocol/decision.ts';
import type { Cache, Reader } from '../protocol/ports.ts';
import { AliasBook } from './alias-book.ts';
import { constraintsAlone } from './alone.ts';
import type { Context } from './context.ts';
import { spellsOf } from './history.ts';
import { pointPrices } from './patterns.ts';
import { type RegionState, regionReader, type Solved, solvedAt } from './state.ts';
import { Territory } from './territory.ts';
import { readContext } from './work.ts';

/** A region's own part of a schedule, on the elements of its own case. */
export interface Part {
  schedule: Schedule;
  /** $/MW by bus, and by reserve. */
  prices: Table;
  reservePrices: Table;
  /** The constraints that it found, for its next run to start from. */
  watched: WatchedLine[];
  /** Of its own lines: the largest excess, under anybody's contingency, of each that has one. */
  overflows: { line: number; step: number; mw: number }[];
  /** Of its own contingencies that would split the grid. */
  warnings: string[];
}

type ReadPorts = { store: Reader; cache?: Cache };

/** The region's part of the schedule that the coordinator decided on. Throws if it decided that there is none. */
export async function readPart(
  runId: string,
  region: number,
  ports: ReadPorts,
): Promise<Part & { decision: Decision; agreement: Agreement; state: RegionState }> {
  const run = regionReader(runId, ports);
  const [terms, decision] = await Promise.all([run.terms(), run.get('decision')]);
  const { agreement } = decision;
  if (!agreement) throw noScheduleError(decision, terms.seams.parties);
  const state = await run.get('state', region);
  return { ...(await agreedPart(runId, region, state, agreement, ports)), decision, agreement, state };
}

export async function agreedPart(
  runId: string,
  region: number,
  state: RegionState,
  agreement: Agreement,
  ports: ReadPorts,
): Promise<Part> {
  const run = regionReader(runId, ports);
  const terms = await run.terms();
  const context = await readContext({ run, terms, territory: await Territory.of(run, terms, region) });
  // A region that is alone may have improved on it in the meantime.
  const solved = state.alone ? state.kept : solvedAt(state, agreement.ids[region]);
  if (!solved)
    throw new Error(`Region ${JSON.stringify(terms.seams.parties[region])} no longer has its part of the schedule.`);
  const { party, own, terminals } = context.territory;
  const { grid } = party;
  const prices = pricesOf(context, state, solved, agreement);
  const atPoint = (point: number) =>
    truePrices(
      own,
      own.balancePenalty.map((_, t) => prices[t * terminals.pointCount + point]),
    );
  const whole = [{ name: '', buses: grid.buses.map((_, bus) => bus) }];
  return {
    schedule: withFewestSwitches(grid, scheduleFrom(grid, whole, [solved.dispatch])),
    prices: grid.buses.map((_, bus) => atPoint(bus)),
    reservePrices: grid.reserves.map((_, reserve) => atPoint(grid.buses.length + reserve)),
    warnings: skippedContingencies(grid, context.networks),
    watched: trueRows(own, watchedLines(context, state, solved, agreement)),
    overflows: agreement.overflows.flatMap(({ element, step, mw }) => {
      const line =
        element.kind === 'own' && element.region === region ? state.aliases.elements[element.index] : Infinity;
      return line < grid.lines.length ? [{ line, step, mw }] : [];
    }),
  };
}

function pricesOf(
  context: Context,
  { alone, aliases }: RegionState,
  { ownPrices }: Solved,
  agreement: Agreement,
): Float64Array {
  const { own, terminals } = context.territory;
  const prices = pointPrices(
    constraintsAlone(context, alone?.watched ?? []),
    ownPrices,
    own.steps * terminals.pointCount,
  );
  if (alone) return prices;
  const { system, congestion } = terminals.pricesAt(agreement.prices, aliases.flows);
  addScaled(prices, system, 1);
  addScaled(prices, congestion, 1);
  return prices;
}

function watchedLines(
  { territory, subproblem }: Context,
  { alone, aliases }: RegionState,
  { ownPrices }: Solved,
  agreement: Agreement,
): WatchedLine[] {
  const book = new AliasBook(territory, aliases);
  const { lines } = territory.visible;
  const states = alone
    ? alone.watched.map((state, at) => ({
        ...state,
        price: ownPrices[subproblem.ownConstraints.constraints.length + at] ?? 0,
      }))
    : agreement.watched.flatMap(({ subject, step, price }) => {
        const state = book.stateOf(subject);
        return state ? [{ ...state, step, price }] : [];
      });
  return states
    .filter(({ line }) => line < lines.length)
    .map(({ line, outaged, step, price }) => ({
      line: lines[line].name,
      ...(outaged < 0 ? {} : { lost: lines[outaged].name }),
      step,
      price: 0 - price,
    }));
}

/** How a region spent a run of so many seconds. */
export function regionSummary(name: string, state: RegionState | undefined, seconds: number): RegionSummary {
  const computeSeconds = sum(spellsOf(state).map(([startMs, endMs]) => endMs - startMs)) / 1000;
  const communicationSeconds = (state?.communicationMs ?? 0) / 1000;
  const idleSeconds = Math.max(seconds - computeSeconds - communicationSeconds, 0);
  return { name, iterations: state?.publication.iterations ?? 0, computeSeconds, communicationSeconds, idleSeconds };
}
