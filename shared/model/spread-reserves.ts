import type { Case, ReserveKind } from '../grid/case.ts';
import { holdersOf } from '../grid/holders.ts';
import { reserveProducts } from '../grid/reserves.ts';
import type { Schedule } from '../grid/schedule.ts';
import { productsOf } from '../resources/offers.ts';
import { responseRoomMw } from '../resources/thermal/reserve-rules.ts';

/** What is left of one thermal unit's room in one step. */
export interface Room {
  g: number;
  /** The range of its output. */
  lowMw: number;
  highMw: number;
  /** The range of its output less down reserve, and plus spinning reserve. */
  floorMw: number;
  topMw: number;
  /** For non-spinning reserve. */
  standbyMw: number;
}

const KINDS: Record<ReserveKind, { roomMw(room: Room): number; take(room: Room, mw: number): void }> = {
  spinning: {
    roomMw: ({ topMw, lowMw }) => topMw - lowMw,
    take(room, mw) {
      room.topMw -= mw;
      room.highMw = Math.min(room.highMw, room.topMw);
    },
  },
  down: {
    roomMw: ({ highMw, floorMw }) => highMw - floorMw,
    take(room, mw) {
      room.floorMw += mw;
      room.lowMw = Math.max(room.lowMw, room.floorMw);
    },
  },
  'non-spinning': {
    roomMw: ({ standbyMw }) => standbyMw,
    take(room, mw) {
      room.standbyMw -= mw;
    },
  },
};

/**
 * Gives a function that spreads one step's reserves over the units by their room, which it narrows to match. Hard
 * reserves go first, and children before their parents. What the schedule already holds counts.
 */
export function reserveSpreader(grid: Case, schedule: Schedule): (step: number, rooms: readonly Room[]) => void {
  const { reserves, thermal } = grid;
  const products = reserveProducts(grid);
  const lineages = products.map(({ countsToward }) => countsToward);
  // Non-spinning reserve takes no room from output, so it is drawn on first.
  const sources = reserves.map((_, reserve) =>
    [...reserves.keys()]
      .filter((source) => lineages[source].includes(reserve))
      .sort((a, b) => Number(products[b].shift === 0) - Number(products[a].shift === 0)),
  );
  const holders = reserves.map((_, reserve) => holdersOf(grid).map((holder) => holder.reserves.indexOf(reserve)));

  /** Returns what it could not place. */
  const place = (source: number, wantedMw: number, t: number, rooms: readonly Room[]) => {
    const { roomMw, take } = KINDS[reserves[source].kind];
    const { rampFactor, isRegulation } = products[source];
    const size = Math.max(rampFactor, 1);
    const offers = rooms.flatMap((room) => {
      const unit = thermal[room.g];
      const at = holders[source][room.g];
      if (at < 0 || (isRegulation && unit.regulation)) return [];
      const row = schedule.reserveMw[room.g][at];
      const limitMw = (unit.offers?.[at].limitMw[t] ?? Infinity) - row[t];
      const heldMw = schedule.reserveMw[room.g].map((own) => own[t]);
      const quickMw = responseRoomMw(unit, productsOf(unit, products), heldMw, at);
      return [{ room, row, mw: Math.max(Math.min(roomMw(room) / size, limitMw, quickMw), 0) }];
    });
    const offeredMw = offers.reduce((sum, { mw }) => sum + mw, 0);
    const share = offeredMw > 0 ? Math.min(Math.max(wantedMw / offeredMw, 0), 1) : 0;
    for (const { room, row, mw } of offers) {
      row[t] += share * mw;
      take(room, size * share * mw);
    }
    return wantedMw - share * offeredMw;
  };

  return (t, rooms) => {
    const isHard = (reserve: number) => Number(reserves[reserve].shortfallPenalty[t] === Infinity);
    const order = [...reserves.keys()].sort((a, b) => isHard(b) - isHard(a) || lineages[b].length - lineages[a].length);
    for (const reserve of order) {
      let wantedMw = reserves[reserve].amountMw[t];
      for (const source of sources[reserve]) {
        for (const [g, at] of holders[source].entries()) if (at >= 0) wantedMw -= schedule.reserveMw[g][at][t];
      }
      for (const source of sources[reserve]) wantedMw = place(source, wantedMw, t, rooms);
    }
  };
}
