import type { Case, ReserveKind } from '../grid/case.ts';
import { lineageOf } from '../grid/reserves.ts';
import type { Schedule } from '../grid/schedule.ts';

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
  const lineages = reserves.map((_, reserve) => lineageOf(reserves, reserve));
  // Non-spinning reserve takes no room from output, so it is drawn on first.
  const sources = reserves.map((_, reserve) =>
    [...reserves.keys()]
      .filter((source) => lineages[source].includes(reserve))
      .sort((a, b) => Number(reserves[b].kind === 'non-spinning') - Number(reserves[a].kind === 'non-spinning')),
  );
  const holders = reserves.map((_, reserve) => thermal.map((unit) => unit.reserves.indexOf(reserve)));

  /** Returns what it could not place. */
  const place = (source: number, wantedMw: number, t: number, rooms: readonly Room[]) => {
    const { roomMw, take } = KINDS[reserves[source].kind];
    const offers = rooms.flatMap((room) => {
      const at = holders[source][room.g];
      if (at < 0) return [];
      const row = schedule.reserveMw[room.g][at];
      const limitMw = (thermal[room.g].offers?.[at].limitMw[t] ?? Infinity) - row[t];
      return [{ room, row, mw: Math.max(Math.min(roomMw(room), limitMw), 0) }];
    });
    const offeredMw = offers.reduce((sum, { mw }) => sum + mw, 0);
    const share = offeredMw > 0 ? Math.min(Math.max(wantedMw / offeredMw, 0), 1) : 0;
    for (const { room, row, mw } of offers) {
      row[t] += share * mw;
      take(room, share * mw);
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
