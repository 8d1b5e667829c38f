import { quote } from '../formats/messages.ts';
import type { Case } from '../grid/case.ts';
import { worstLoadings } from '../grid/loading.ts';
import { type Network, networksByStep } from '../grid/network.ts';
import type { Schedule, Table } from '../grid/schedule.ts';
import type { Violations } from './violation.ts';

export interface PowerFlow {
  /** By bus. */
  injectionMw: Table;
  /** By line, in the intact grid, from source to target. */
  flowMw: Table;
  /** By line: the largest excess over the normal limit, or over the emergency limit after any contingency. */
  overflowMw: Table;
}

/** One schedule is checked, written and tabulated in turn, and a large grid's outage factors take seconds to find. */
const networksOf = new WeakMap<Case, Network[]>();

/** Checks that each island balances, and finds the flows. */
export function checkNetwork(grid: Case, schedule: Schedule, violations: Violations): PowerFlow {
  const injectionMw = netInjections(grid, schedule);
  const networks = networksOf.get(grid) ?? networksByStep(grid);
  networksOf.set(grid, networks);
  const injectionByStep = networks.map((_, t) =>
    injectionMw.map((mw, bus) => mw[t] - (grid.outside?.exportMw[bus][t] ?? 0)),
  );
  for (const [t, network] of networks.entries()) checkIslands(grid, network, t, injectionByStep[t], violations);
  const loadings = worstLoadings(grid, networks, injectionByStep);
  return {
    injectionMw,
    flowMw: grid.lines.map((_, line) => loadings.map(({ flowMw }) => flowMw[line])),
    overflowMw: grid.lines.map((_, line) =>
      loadings.map(({ excessMw }, t) => Math.max(grid.outside?.overflowMw[line][t] ?? 0, excessMw[line])),
    ),
  };
}

export function netInjections(grid: Case, schedule: Schedule): Table {
  const injectionMw = grid.buses.map(({ loadMw }, bus) =>
    loadMw.map((mw, t) => schedule.shedMw[bus][t] - schedule.surplusMw[bus][t] - mw),
  );
  const add = (elements: readonly { bus: number }[], table: Table, sign: number) => {
    for (const [index, { bus }] of elements.entries()) {
      for (let t = 0; t < grid.steps; t++) injectionMw[bus][t] += sign * table[index][t];
    }
  };
  add(grid.thermal, schedule.thermalMw, 1);
  add(grid.profiled, schedule.profiledMw, 1);
  add(grid.storage, schedule.dischargeMw, 1);
  add(grid.storage, schedule.chargeMw, -1);
  add(grid.flexibleLoads, schedule.flexibleMw, -1);
  return injectionMw;
}

function checkIslands(grid: Case, network: Network, t: number, injectionMw: number[], violations: Violations): void {
  const islands: { firstBus: string; imbalanceMw: number }[] = [];
  for (const [bus, island] of network.islandOf.entries()) {
    islands[island] ??= { firstBus: grid.buses[bus].name, imbalanceMw: 0 };
    islands[island].imbalanceMw += injectionMw[bus];
  }
  for (const { firstBus, imbalanceMw } of islands) {
    const label = islands.length === 1 ? 'the grid' : `the island of bus ${quote(firstBus)}`;
    violations.of(firstBus, label)('power balance', t, Math.abs(imbalanceMw));
  }
}
