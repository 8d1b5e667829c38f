import type { Case, Reserve, StorageUnit, ThermalUnit } from './case.ts';

/** The lists that no case of release 0.1 has. */
type Later = 'losses' | 'energyLimits';

/** A case as release 0.1 stored it with a run. It is told by having no `interfaces`. */
export interface ReleasedCase
  extends Omit<Case, 'reserves' | 'thermal' | 'storage' | 'interfaces' | 'dcLines' | Later> {
  reserves: (Omit<Reserve, 'kind' | 'shortfallPenalty'> & { shortfallPenalty: number })[];
  thermal: Omit<ThermalUnit, 'shutdownCost' | 'nonSpinningMw'>[];
  storage: Omit<StorageUnit, 'cyclic' | 'inflowMw'>[];
}

/** A stored case in today's shape. */
export function upgradeCase(grid: Case | Omit<Case, Later> | ReleasedCase): Case {
  const later = { losses: [], energyLimits: [] };
  if ('interfaces' in grid) return { ...later, ...grid };
  const constant = (value: number) => new Array<number>(grid.steps).fill(value);
  return {
    ...later,
    ...grid,
    interfaces: [],
    dcLines: [],
    thermal: grid.thermal.map((unit) => ({ ...unit, shutdownCost: 0, nonSpinningMw: 0 })),
    storage: grid.storage.map((unit) => ({ ...unit, cyclic: false, inflowMw: constant(0) })),
    reserves: grid.reserves.map((reserve) => ({
      ...reserve,
      kind: 'spinning',
      shortfallPenalty: constant(reserve.shortfallPenalty),
    })),
  };
}
