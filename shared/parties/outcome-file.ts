import type { Summary } from '../grid/solution.ts';
import type { PoolStatement } from '../settlement/statement.ts';

type ByName = Record<string, number[]>;

/** What the coordinator knows of the decided schedule, as the object that its file holds. */
export interface Outcome {
  Summary: Omit<Summary, 'regions' | 'asynchrony' | 'softenedReserves' | 'party' | 'tieRevenue'> & {
    regions: { name: string; iterations: number }[];
    steps: number;
    stepMinutes: number;
  };
  /** Who pays whom. Absent until the parties have said what they saved. */
  Settlement?: PoolStatement;
  /** At each tie's source, or at its middle if it has losses. */
  'Tie flow (MW)': ByName;
  /** Only where a tie has losses. */
  'Tie loss (MW)'?: ByName;
  /** By party, then by bus. */
  'Boundary price ($/MW)': Record<string, ByName>;
  'Reserve price ($/MW)': ByName;
}
