import type { Scenario } from '../grid/scenarios.ts';
import type { Summary } from '../grid/solution.ts';
import type { PoolStatement } from '../settlement/statement.ts';

type ByName = Record<string, number[]>;

/** What the coordinator knows of the decided schedule, as the object that its file holds. */
export interface Outcome extends OutcomeTables {
  Summary: Omit<Summary, 'regions' | 'asynchrony' | 'softenedReserves' | 'party' | 'tieRevenue' | 'scenarios'> & {
    scenarios?: Scenario[];
    regions: { name: string; iterations: number }[];
    steps: number;
    stepMinutes: number;
  };
  /** Who pays whom. Absent until the parties have said what they saved. */
  Settlement?: PoolStatement;
  /** With scenarios: each one's tables. Those beside this key are then the expected values. */
  Scenarios?: Record<string, OutcomeTables>;
}

export interface OutcomeTables {
  /** At each tie's source, or at its middle if it has losses. */
  'Tie flow (MW)': ByName;
  /** Only where a tie has losses. */
  'Tie loss (MW)'?: ByName;
  /** By party, then by bus. */
  'Boundary price ($/MW)': Record<string, ByName>;
  'Reserve price ($/MW)': ByName;
}
