import type { Case, Interface, Line } from '../grid/case.ts';
import { regionsByBus } from '../grid/public-grid.ts';
import { coveringReserves } from '../grid/reserves.ts';
import { expected, horizonOf, inEvery } from '../grid/scenarios.ts';
import type { Table } from '../grid/schedule.ts';
import type { Party, Seams } from '../grid/seams.ts';
import { MINUTE_MS } from '../operations/time.ts';
import type { SeamsFile } from '../parties/seams-file.ts';
import type { Opening } from '../protocol/terms.ts';
import { listsOf } from '../resources/list.ts';

/** How far a held tie may stray for nothing. A band with no width would leave the search no room to settle in. */
const BAND_MW = 0.01;

/**
 * How a party met the others in a plan, by step. It is made of what the party sent to the coordinator, and is enough to
 * stand in for it: with these injections and tie flows, every flow inside it is that of its own plan too.
 */
export interface Holding {
  fromMs: number;
  steps: number;
  equivalents: Opening['equivalents'];
  equivalentByStep: number[];
  /** By its entry of the boundary, and by pooled reserve, counting what is held for that one's children. */
  injectionMw: Table;
  reserveMw: Table;
  /** By pooled reserve that covers the loss of a unit: its largest. Absent from a holding of release 0.1. */
  largestLossMw?: Table;
  /** As `sourceFlowsMw` gives it. */
  tieFlowMw: Table;
}

/** `terminalMw` is the party's report: by step, its terminals. */
export function holdingOf(
  { fromMs, tieFlowMw }: Pick<Holding, 'fromMs' | 'tieFlowMw'>,
  { equivalents, equivalentByStep }: Opening,
  terminalMw: readonly Float64Array[],
  grid: Case,
): Holding {
  const { reserves } = grid;
  const buses = equivalents[0].shiftMw.length;
  const rows = (first: number, count: number) =>
    Array.from({ length: count }, (_, at) => terminalMw.map((values) => values[first + at]));
  // A stand-in has no phase shifter, so what those inject is added to its own.
  const injectionMw = rows(0, buses).map((row, bus) =>
    row.map((mw, t) => mw + equivalents[equivalentByStep[t]].shiftMw[bus]),
  );
  const steps = horizonOf(grid);
  const mean = (table: Table) => table.map((row) => expected(grid, row));
  const reserveMw = rows(buses, reserves.length);
  const largestLossMw = coveringReserves(reserves).flatMap((_, cover) => rows(buses + reserves.length + 2 * cover, 1));
  return {
    fromMs,
    steps,
    equivalents,
    equivalentByStep: equivalentByStep.slice(0, steps),
    injectionMw: mean(injectionMw),
    reserveMw: mean(reserveMw),
    largestLossMw: mean(largestLossMw),
    tieFlowMw: mean(tieFlowMw),
  };
}

export const untilMsOf = ({ fromMs, steps }: Holding, stepMinutes: number): number =>
  fromMs + steps * stepMinutes * MINUTE_MS;

/** Its part in a window that it covers, the same in each of that one's scenarios. */
export function heldIn(holding: Holding, fromMs: number, window: Case): Holding {
  const steps = horizonOf(window);
  const shift = (fromMs - holding.fromMs) / (window.stepMinutes * MINUTE_MS);
  const cut = (row: readonly number[]) => inEvery(window, row.slice(shift, shift + steps));
  return {
    fromMs,
    steps,
    equivalents: holding.equivalents,
    equivalentByStep: cut(holding.equivalentByStep),
    injectionMw: holding.injectionMw.map(cut),
    reserveMw: holding.reserveMw.map(cut),
    largestLossMw: holding.largestLossMw?.map(cut),
    tieFlowMw: holding.tieFlowMw.map(cut),
  };
}

/**
 * The seams with each of the party's ties held to its flow, and its share of the pooled reserves taken as given. An AC
 * tie is held by an interface of that one line, at the tie's own penalty, since an outage may leave no way to hold it.
 * The others cover its largest loss, and their own without its help.
 */
export function withPartyHeld(
  seams: SeamsFile,
  party: number,
  { tieFlowMw, reserveMw, largestLossMw }: Holding,
): SeamsFile {
  const { grid } = seams;
  const partyOf = regionsByBus(seams.partition);
  const touches = ({ from, to }: Pick<Line, 'from' | 'to'>) => partyOf[from] === party || partyOf[to] === party;
  const isOut = (name: string, t: number) =>
    seams.outages.some((outage) => outage.name === name && outage.fromStep <= t && t < outage.untilStep);
  const bands = grid.lines.flatMap((tie, line): Interface[] => {
    const name = `held flow of ${tie.name}`;
    if (!touches(tie) || grid.interfaces.some((other) => other.name === name)) return [];
    const edge = (sign: number) =>
      tieFlowMw[line].map((mw, t) => (isOut(tie.name, t % horizonOf(grid)) ? 0 : mw) + sign * BAND_MW);
    const overflowPenalty = tie.overflowPenalty.map((penalty, t) =>
      penalty < Infinity ? penalty : 5 * grid.balancePenalty[t],
    );
    return [{ name, lines: [{ line, weight: 1 }], lowerMw: edge(-1), upperMw: edge(1), overflowPenalty }];
  });
  const dcLines = grid.dcLines.map((tie, at) => {
    const flowMw = tieFlowMw[grid.lines.length + at];
    return touches(tie) ? { ...tie, minMw: flowMw, maxMw: flowMw } : tie;
  });
  const reserves = grid.reserves.map((reserve, at) => {
    const lostMw = largestLossMw?.[coveringReserves(grid.reserves).indexOf(at)];
    const amountMw = reserve.amountMw.map((mw, t) => Math.max(0, Math.max(mw, lostMw?.[t] ?? 0) - reserveMw[at][t]));
    return { ...reserve, amountMw };
  });
  return {
    ...seams,
    grid: { ...grid, dcLines, reserves, interfaces: [...grid.interfaces, ...bands] },
    interfaceParties: [...seams.interfaceParties, ...bands.map(() => [])],
  };
}

/** A party of boundary buses alone, with the absent one's equivalent network, that injects just what that one did. */
export function standIn(seams: Seams, party: number, holding: Holding, blank: Case): Party {
  const constant = (value: number) => new Array<number>(seams.steps).fill(value);
  const names = seams.boundary.filter((entry) => entry.party === party).map(({ name }) => name);
  const lines = holding.equivalents.flatMap(({ susceptance }, equivalent) =>
    [...susceptance].flatMap((value, at): Line[] => {
      const [from, to] = [Math.floor(at / names.length), at % names.length];
      if (from >= to || value === 0) return [];
      const limits = { normalLimitMw: constant(Infinity), emergencyLimitMw: constant(Infinity) };
      const tripped = holding.equivalentByStep.map((holds) => holds !== equivalent);
      const name = `${equivalent}/${from}/${to}`;
      return [
        {
          name,
          from,
          to,
          susceptance: value,
          phaseShiftRad: 0,
          ...limits,
          overflowPenalty: seams.balancePenalty,
          tripped,
        },
      ];
    }),
  );
  const buses = names.map((_, bus) => bus);
  const grid: Case = {
    ...blank,
    ...listsOf(() => []),
    // A party with no tie still needs a bus.
    buses: (names.length > 0 ? names : ['none']).map((name) => ({ name, loadMw: constant(0) })),
    lines,
    contingencies: [],
    interfaces: [],
    profiled: holding.injectionMw.map((mw, bus) => ({
      name: names[bus],
      bus,
      minMw: mw,
      maxMw: mw,
      cost: constant(0),
    })),
  };
  const interfaceLines = seams.interfaces.map(() => []);
  return { grid, boundary: buses, pooled: seams.reserves.map((_, at) => at), interfaceLines, sealed: buses };
}
