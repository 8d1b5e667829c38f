import type { Series } from '../../grid/series.ts';
import type { Holder } from '../holder.ts';

/** A convex piecewise-linear cost: `mw` does not fall, and runs from the minimum output to the maximum. */
export interface CostCurve {
  mw: readonly number[];
  cost: readonly number[];
}

export interface ThermalUnit extends Holder {
  curve: Series<CostCurve>;
  /** Never empty. Delays rise and costs do not fall; a time off below the first delay pays the first cost. */
  startups: readonly { delaySteps: number; cost: number }[];
  /** Paid for each stop that is no trip. */
  shutdownCost: number;
  /** At least 1. */
  minUpSteps: number;
  /** At least 1. */
  minDownSteps: number;
  rampUpMw: number;
  rampDownMw: number;
  /** It cannot start in a step whose minimum is above this. */
  startupLimitMw: number;
  shutdownLimitMw: number;
  /** Positive: on for that many steps before the first. Negative: off. Never 0. */
  initialSteps: number;
  initialMw: number;
  /** It begins on at an output that is not known, so no ramp or shutdown limit ties the first step to `initialMw`. */
  anyInitialMw?: true;
  mustRun: Series<boolean>;
  /** The status that the case fixes, or null where it is free. */
  fixedStatus: Series<boolean | null>;
  reserves: readonly number[];
  /** In a step in which it holds any regulation: the range of its output with all its reserves, and a cost. */
  regulation?: { minMw: Series; maxMw: Series; cost: Series };
  /** The most that it holds while off, over all non-spinning reserves. */
  nonSpinningMw: number;
  /**
   * Steps in which it is out of service. It is then off, whatever `mustRun` and `fixedStatus` say, and the stop into
   * such a step is free of the shutdown limit and the minimum uptime. It holds no reserve. The minimum downtime still
   * holds afterwards.
   */
  tripped?: Series<boolean>;
}
