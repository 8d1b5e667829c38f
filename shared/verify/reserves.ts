import type { Case } from '../grid/case.ts';
import { holdersOf } from '../grid/holders.ts';
import { byKind, RESERVE_KINDS } from '../grid/reserve-kinds.ts';
import type { Schedule } from '../grid/schedule.ts';
import { type Audit, byStep, penalized, priced } from './audit.ts';
import { TOLERANCE_MW } from './violation.ts';

/** Checks each holder's offers. Whether it has the room is for the check of its kind. */
export function checkHoldings(grid: Case, schedule: Schedule, examine: Audit['examine']): Audit['holdings'] {
  const holdings: Audit['holdings'] = { thermal: [], profiled: [], storage: [] };
  for (const [place, holder] of holdersOf(grid).entries()) {
    const { list, index, reserves, offers } = holder;
    if (reserves.length === 0) continue;
    const parts = reserves.map((k, at) => ({ reserve: grid.reserves[k], mw: schedule.reserveMw[place][at] }));
    const miss = examine(list === 'storage' ? 'storage unit' : 'unit', holder, schedule.reserveMw[place]);
    for (const [at, { mw }] of parts.entries()) {
      for (let t = 0; t < grid.steps; t++) {
        miss('no negative reserve', t, -mw[t]);
        if (offers) miss('reserve limit', t, mw[t] - offers[at].limitMw[t]);
      }
    }
    const regulates = (t: number) => parts.some(({ reserve, mw }) => reserve.isRegulation && mw[t] > TOLERANCE_MW);
    const regulation = list === 'thermal' ? grid.thermal[index].regulation : undefined;
    holdings[list][index] = {
      parts,
      heldMw: byKind((shift) =>
        byStep(
          grid,
          parts.flatMap(({ reserve, mw }) => (RESERVE_KINDS[reserve.kind].shift === shift ? [mw] : [])),
        ),
      ),
      cost: byStep(grid, [
        ...(offers ?? []).map(({ cost }, at) => priced(parts[at].mw, cost)),
        ...(regulation ? [regulation.cost.map((cost, t) => (regulates(t) ? cost : 0))] : []),
      ]),
    };
  }
  return holdings;
}

/** The reserve, its parents, and so on up. */
function servedBy({ reserves }: Case, reserve: number): Set<number> {
  const served = new Set([reserve]);
  for (const at of served) {
    const { parent, otherParents = [] } = reserves[at];
    for (const above of parent === undefined ? [] : [parent, ...otherParents]) served.add(above);
  }
  return served;
}

/** Checks each requirement. `shortfall` is each step's charge. */
export function checkReserves({ grid, schedule, examine }: Audit) {
  const served = grid.reserves.map((_, reserve) => servedBy(grid, reserve));
  const heldMw = grid.reserves.map(({ amountMw }) => amountMw.map(() => 0));
  const neededMw = grid.reserves.map(({ amountMw }) => [...amountMw]);
  for (const [place, { list, reserves }] of holdersOf(grid).entries()) {
    for (const [k, { coversUnitLoss }] of grid.reserves.entries()) {
      const rows = schedule.reserveMw[place].filter((_, at) => served[reserves[at]].has(k));
      for (const row of rows) for (let t = 0; t < grid.steps; t++) heldMw[k][t] += row[t];
      if (!coversUnitLoss || list !== 'thermal') continue;
      // A unit that trips takes its own reserve with it.
      for (const [t, mw] of byStep(grid, [schedule.thermalMw[place], ...rows]).entries())
        neededMw[k][t] = Math.max(neededMw[k][t], mw);
    }
  }
  const shortfallMw = neededMw.map((row, k) => row.map((mw, t) => Math.max(0, mw - heldMw[k][t])));
  const costs = grid.reserves.map((reserve, k) => {
    const miss = examine('reserve', reserve, []);
    return penalized(shortfallMw[k], reserve.shortfallPenalty, (t, mw) =>
      miss(neededMw[k][t] > reserve.amountMw[t] ? 'cover for the loss of a unit' : 'reserve amount', t, mw),
    );
  });
  return { heldMw, neededMw, shortfallMw, shortfall: byStep(grid, costs) };
}
