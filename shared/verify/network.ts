import { quote } from '../formats/messages.ts';
import type { Case, Interface, Line, Series } from '../grid/case.ts';
import { worstLoadings } from '../grid/loading.ts';
import { type Network, networksByStep } from '../grid/network.ts';
import type { Table } from '../grid/schedule.ts';
import { byStep, penalized, sum } from './audit.ts';
import { outside, type Violations } from './violation.ts';

export interface PowerFlow {
  /** By line, in the intact grid, from source to target. */
  flowMw: Table;
  /** By line: the largest excess over the normal limit, or over the emergency limit after any contingency. */
  overflowMw: Table;
  /** By interface, in the intact grid. */
  interfaceFlowMw: Table;
  interfaceOverflowMw: Table;
}

/** One schedule is checked, written and tabulated in turn, and a large grid's LODFs take seconds to find. */
const networksOf = new WeakMap<Case, Network[]>();

/** Checks that each island balances, and finds the flows. `overflow` is each step's charge for going beyond soft limits. */
export function checkNetwork(grid: Case, injectionMw: Table, violations: Violations): PowerFlow & { overflow: Series } {
  const networks = networksOf.get(grid) ?? networksByStep(grid);
  networksOf.set(grid, networks);
  const injectionByStep = networks.map((_, t) =>
    injectionMw.map((mw, bus) => mw[t] - (grid.outside?.exportMw[bus][t] ?? 0)),
  );
  for (const [t, network] of networks.entries()) checkIslands(grid, network, t, injectionByStep[t], violations);
  const loadings = worstLoadings(grid, networks, injectionByStep);
  const flowMw = grid.lines.map((_, line) => loadings.map((loading) => loading.flowMw[line]));
  const overflowMw = grid.lines.map((_, line) =>
    loadings.map(({ excessMw }, t) => Math.max(grid.outside?.overflowMw[line][t] ?? 0, excessMw[line])),
  );
  const interfaceFlowMw = grid.interfaces.map(({ lines }) =>
    loadings.map((_, t) => sum(lines.map(({ line, weight }) => weight * flowMw[line][t]))),
  );
  const interfaceOverflowMw = grid.interfaces.map(({ lowerMw, upperMw }, at) =>
    interfaceFlowMw[at].map((mw, t) => Math.max(0, outside(mw, lowerMw[t], upperMw[t]))),
  );
  const charged = (kind: string, limits: readonly (Line | Interface)[], excessMw: Table) =>
    limits.map(({ name, overflowPenalty }, at) =>
      penalized(excessMw[at], overflowPenalty, (t, mw) => {
        if (mw > 0) violations.of(name, `${kind} ${quote(name)}`)('hard flow limit', t, mw);
      }),
    );
  const overflow = byStep(grid, [
    ...charged('line', grid.lines, overflowMw),
    ...charged('interface', grid.interfaces, interfaceOverflowMw),
  ]);
  return { flowMw, overflowMw, interfaceFlowMw, interfaceOverflowMw, overflow };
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
