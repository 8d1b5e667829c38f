import type { Case, Reserve } from './case.ts';

type ReleasedReserve = Omit<Reserve, 'kind' | 'shortfallPenalty'> & { shortfallPenalty: number };

/** A case as release 0.1 stored it with a run. It is told by having no `interfaces`. */
export type ReleasedCase = Omit<Case, 'reserves' | 'interfaces' | 'dcLines'> & { reserves: ReleasedReserve[] };

/** A stored case in today's shape. */
export function upgradeCase(grid: Case | ReleasedCase): Case {
  if ('interfaces' in grid) return grid;
  return {
    ...grid,
    interfaces: [],
    dcLines: [],
    reserves: grid.reserves.map((reserve) => ({
      ...reserve,
      kind: 'spinning',
      shortfallPenalty: new Array(grid.steps).fill(reserve.shortfallPenalty),
    })),
  };
}
