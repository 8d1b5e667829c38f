import type { Case, Partition } from '../grid/case.ts';
import { capacityByBus, costScale, quantile } from '../model/aggregates.ts';
import type { RegionCase } from '../model/region.ts';

/** All that the monitor knows of a case: the network, the reserve needs, and a few aggregates from each region. */
export interface Overview extends Pick<Case, 'steps' | 'balancePenalty' | 'lines' | 'contingencies' | 'reserves'> {
  busCount: number;
  regions: { name: string; buses: readonly number[]; capacityMw: number[] }[];
  /** The system's load in each step. */
  loadMw: number[];
  meanLoadMw: number;
  /** A typical marginal cost, $/MW. */
  priceScale: number;
}

const sum = (values: readonly number[]) => values.reduce((total, value) => total + value, 0);
const mean = (values: readonly number[]) => sum(values) / values.length;

export function overviewOf(grid: Case, partition: Partition, regions: RegionCase[]): Overview {
  const { steps, balancePenalty, lines, contingencies, reserves } = grid;
  const capacities = regions.map(capacityByBus);
  const loadMw = Array.from({ length: steps }, (_, t) => sum(grid.buses.map((bus) => bus.loadMw[t])));
  const totalMw = sum(capacities.map(sum));
  const meanLoadMw = Math.max(mean(loadMw.map(Math.abs)), 0.05 * totalMw) || 1;
  const scales = regions.map((region, r) => ({
    value: costScale(region, meanLoadMw / totalMw),
    weight: sum(capacities[r]),
  }));
  return {
    steps,
    balancePenalty,
    lines,
    contingencies,
    reserves,
    loadMw,
    meanLoadMw,
    busCount: grid.buses.length,
    regions: partition.map(({ name, buses }, r) => ({ name, buses, capacityMw: capacities[r] })),
    priceScale: quantile(scales, 0.5) || 0.01 * mean(balancePenalty) || 1,
  };
}
