import { NoScheduleError } from '../errors.ts';
import { listNames, quote } from '../formats/messages.ts';
import type { Case } from '../grid/case.ts';
import { adjacencyOf, findIslands } from '../grid/islands.ts';
import { hardReserves, reserveDeficit } from '../grid/reserves.ts';
import { scenarioMessages } from '../grid/scenarios.ts';
import { scenarioCases } from '../grid/stack.ts';
import { figure } from '../resources/common.ts';
import { limitConflict } from '../resources/energy-limit/attainable.ts';
import { elementsOf, RESOURCES } from '../resources/list.ts';

/** Names the elements, the step and the figures that make a whole case infeasible, where that shows without solving. */
export function rejectInfeasible(grid: Case): void {
  rejectInAny(
    grid,
    (one) => resourceConflict(one) ?? reserveConflict(one) ?? supplyConflict(one) ?? interfaceConflict(one),
  );
}

/** The part of that which holds for a party alone, whatever the others can do. */
export function rejectInfeasibleParty(grid: Case): void {
  rejectInAny(grid, (one) => resourceConflict(one) ?? reserveConflict(one));
}

function rejectInAny(grid: Case, conflictOf: (one: Case) => string | undefined): void {
  const conflicts = scenarioCases(grid).map((one) => [conflictOf(one) ?? []].flat());
  const [conflict] = grid.scenarios ? scenarioMessages(grid.scenarios, conflicts) : conflicts[0];
  if (conflict) throw new NoScheduleError(conflict, 'infeasible');
}

function resourceConflict(grid: Case): string | undefined {
  return [
    ...RESOURCES.flatMap((resource) =>
      elementsOf(grid, resource).map((element) => resource.conflict?.(element, grid.stepMinutes)),
    ),
    ...grid.energyLimits.map((limit) => limitConflict(grid, limit)),
  ].find(Boolean);
}

const mw = (value: number) => figure(value, 'MW');

/** Each hard reserve alone, and then all of them, since they may compete for the same units. */
function reserveConflict(grid: Case): string | undefined {
  const hard = hardReserves(grid);
  for (const chosen of [...hard.map((reserve) => [reserve]), ...(hard.length > 1 ? [hard] : [])]) {
    const deficit = reserveDeficit(grid, chosen);
    if (!deficit) continue;
    const names = listNames(chosen.map((reserve) => grid.reserves[reserve].name));
    const [subject, whose] =
      chosen.length > 1 ? [`Reserves ${names} together need`, 'their'] : [`Reserve ${names} needs`, 'its'];
    const need = `${subject} ${mw(deficit.neededMw)} in step ${deficit.step + 1}`;
    return `${need}, and ${whose} units can hold at most ${deficit.holdableMw.toFixed(3)} MW.`;
  }
  return undefined;
}

/** Load can be shed, but what a resource must draw, such as a DC line's minimum flow, has to come from its island. */
function supplyConflict(grid: Case): string | undefined {
  const all = RESOURCES.flatMap((resource) => elementsOf(grid, resource).map((element) => ({ resource, element })));
  const drawing = all.filter(({ resource }) => !resource.statusRows);
  const islandsByOutage = new Map<string, Int32Array>();
  const tripping = grid.lines.filter(({ tripped }) => tripped);
  for (let t = 0; t < grid.steps; t++) {
    if (!drawing.some(({ resource, element }) => resource.supplyMw(element, t).some((most) => most < 0))) continue;
    const key = tripping.map(({ tripped }) => Number(tripped?.[t])).join('');
    const connects = (line: number) => !grid.lines[line].tripped?.[t] && grid.lines[line].susceptance !== 0;
    const islandOf =
      islandsByOutage.get(key) ?? findIslands(adjacencyOf(grid.buses.length, grid.lines, connects)).islandOf;
    islandsByOutage.set(key, islandOf);
    const ends = all.flatMap(({ resource, element }) => {
      const buses = resource.buses(element);
      return resource.supplyMw(element, t).map((mostMw, end) => ({ name: element.name, bus: buses[end], mostMw }));
    });
    const netMw = new Float64Array(grid.buses.length);
    for (const [bus, { loadMw }] of grid.buses.entries()) netMw[islandOf[bus]] += Math.max(-loadMw[t], 0);
    for (const { bus, mostMw } of ends) netMw[islandOf[bus]] += mostMw;
    const island = netMw.findIndex((net) => net < -1e-6);
    if (island < 0) continue;
    const draws = ends.filter(({ bus, mostMw }) => islandOf[bus] === island && mostMw < 0);
    const drawnMw = draws.reduce((sum, { mostMw }) => sum - mostMw, 0);
    return (
      `${listNames(draws.map(({ name }) => name))} must draw ${mw(drawnMw)} in step ${t + 1} from the island of bus ` +
      `${quote(grid.buses[draws[0].bus].name)}, which can supply at most ${mw(drawnMw + netMw[island])}.`
    );
  }
  return undefined;
}

/** A hard interface cannot carry more than its lines do within their own hard limits. */
function interfaceConflict(grid: Case): string | undefined {
  for (const { name, lines, lowerMw, upperMw, overflowPenalty } of grid.interfaces) {
    for (let t = 0; t < grid.steps; t++) {
      const neededMw = Math.max(lowerMw[t], -upperMw[t]);
      if (overflowPenalty[t] < Infinity || neededMw <= 0) continue;
      const mostMw = lines.reduce((sum, { line, weight }) => {
        const { tripped, normalLimitMw, overflowPenalty: penalty } = grid.lines[line];
        if (tripped?.[t] || weight === 0) return sum;
        return sum + Math.abs(weight) * (penalty[t] < Infinity ? Infinity : normalLimitMw[t]);
      }, 0);
      if (mostMw >= neededMw - 1e-6) continue;
      return `Interface ${quote(name)} must carry ${mw(neededMw)} in step ${t + 1}, and its lines can carry at most ${mw(mostMw)}.`;
    }
  }
  return undefined;
}
