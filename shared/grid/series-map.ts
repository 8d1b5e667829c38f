/** The same case with `cut` applied to each of its series. `fromStep` is where those then begin. */
import { mapResources } from '../resources/list.ts';
import type { Cut } from '../resources/resource.ts';
import type { Case } from './case.ts';
export function mapSeries(grid: Case, cut: Cut, fromStep: number): Case {
  return {
    ...grid,
    ...mapResources(grid, (resource, element) => resource.window(element, cut, fromStep)),
    ...(grid.costHours && { costHours: cut(grid.costHours) }),
    balancePenalty: cut(grid.balancePenalty),
    buses: grid.buses.map((bus) => ({ ...bus, loadMw: cut(bus.loadMw) })),
    lines: grid.lines.map((line) => ({
      ...line,
      normalLimitMw: cut(line.normalLimitMw),
      emergencyLimitMw: cut(line.emergencyLimitMw),
      overflowPenalty: cut(line.overflowPenalty),
      ...(line.tripped && { tripped: cut(line.tripped) }),
    })),
    interfaces: grid.interfaces.map((limits) => ({
      ...limits,
      lowerMw: cut(limits.lowerMw),
      upperMw: cut(limits.upperMw),
      overflowPenalty: cut(limits.overflowPenalty),
    })),
    reserves: grid.reserves.map((reserve) => ({
      ...reserve,
      amountMw: cut(reserve.amountMw),
      shortfallPenalty: cut(reserve.shortfallPenalty),
    })),
  };
}
