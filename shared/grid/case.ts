/**
 * A validated case, whatever file it came from. Elements refer to each other by index, durations are in steps,
 * every cost and ramp is per step, and an absent limit is `Infinity`. Plain data: it survives `structuredClone`.
 */
export interface Case {
  steps: number;
  stepMinutes: number;
  /** $/MW for load shed or surplus spilled. */
  balancePenalty: Series;
  buses: Bus[];
  lines: Line[];
  contingencies: Contingency[];
  interfaces: Interface[];
  reserves: Reserve[];
  thermal: ThermalUnit[];
  profiled: ProfiledUnit[];
  flexibleLoads: FlexibleLoad[];
  storage: StorageUnit[];
  dcLines: DcLine[];
  /** Only in a party's view of its own schedule: what the rest of the grid does to it, taken as given. */
  outside?: {
    /** By bus: the flow out over its ties. */
    exportMw: readonly Series[];
    /** By line: its overflow after any contingency of the whole grid. */
    overflowMw: readonly Series[];
  };
  /** What was repaired or assumed on the way here. Each ends up in the result. */
  warnings: string[];
}

/** One value per step. Elements may share one array, so never write to it. */
export type Series<T = number> = readonly T[];

export interface Bus {
  name: string;
  loadMw: Series;
  /** The area that the source file puts it in, if the format has areas. */
  area?: string;
}

/** Flow from `from` to `to` is susceptance x (angle at `from` - angle at `to` - phase shift). */
export interface Line {
  name: string;
  from: number;
  to: number;
  susceptance: number;
  phaseShiftRad: number;
  normalLimitMw: Series;
  emergencyLimitMw: Series;
  /** Limits on the angle at `from` less that at `to`. `intactLimitsMw` joins them with the normal limit. */
  angleRangeRad?: readonly [low: number, high: number];
  /** $/MW; `Infinity` makes the limits hard. */
  overflowPenalty: Series;
  /** Steps in which the line is out of service. */
  tripped?: Series<boolean>;
}

export interface Contingency {
  name: string;
  line: number;
}

/** Limits on a weighted sum of the intact grid's flows. */
export interface Interface {
  name: string;
  lines: readonly { line: number; weight: number }[];
  lowerMw: Series;
  upperMw: Series;
  /** $/MW; `Infinity` makes the limits hard. */
  overflowPenalty: Series;
}

export type ReserveKind = 'spinning' | 'non-spinning' | 'down';

export interface Reserve {
  name: string;
  kind: ReserveKind;
  /** What is held for this reserve also counts toward its parent, and so on up. */
  parent?: number;
  amountMw: Series;
  /** $/MW; `Infinity` makes the reserve hard. */
  shortfallPenalty: Series;
}

/** A convex piecewise-linear cost: `mw` does not fall, and runs from the minimum output to the maximum. */
export interface CostCurve {
  mw: readonly number[];
  cost: readonly number[];
}

export interface ThermalUnit {
  name: string;
  bus: number;
  curve: Series<CostCurve>;
  /** Never empty. Delays rise and costs do not fall; a time off below the first delay pays the first cost. */
  startups: readonly { delaySteps: number; cost: number }[];
  /** At least 1. */
  minUpSteps: number;
  /** At least 1. */
  minDownSteps: number;
  rampUpMw: number;
  rampDownMw: number;
  startupLimitMw: number;
  shutdownLimitMw: number;
  /** Positive: on for that many steps before the first. Negative: off. Never 0. */
  initialSteps: number;
  initialMw: number;
  mustRun: Series<boolean>;
  /** The status that the case fixes, or null where it is free. */
  fixedStatus: Series<boolean | null>;
  /** Indices of the reserves that it may hold. */
  reserves: readonly number[];
  /**
   * Steps in which it is out of service. It is then off, whatever `mustRun` and `fixedStatus` say, and the stop into
   * such a step is free of the shutdown limit and the minimum uptime. The minimum downtime still holds afterwards.
   */
  tripped?: Series<boolean>;
}

export interface ProfiledUnit {
  name: string;
  bus: number;
  minMw: Series;
  maxMw: Series;
  cost: Series;
}

/** A price-sensitive load. */
export interface FlexibleLoad {
  name: string;
  bus: number;
  demandMw: Series;
  revenue: Series;
}

/** Charging or discharging. The rate is 0, or between the minimum and the maximum. */
export interface StorageDirection {
  minMw: Series;
  maxMw: Series;
  cost: Series;
  efficiency: Series;
}

export interface StorageUnit {
  name: string;
  bus: number;
  minLevelMwh: Series;
  maxLevelMwh: Series;
  /** Further limits on the level in the last step: 0 and `Infinity` when the case gives none. */
  lastMinLevelMwh: number;
  lastMaxLevelMwh: number;
  initialLevelMwh: number;
  lossFactor: Series;
  allowSimultaneous: Series<boolean>;
  charge: StorageDirection;
  discharge: StorageDirection;
}

/** A flow f leaves `from`, efficiency x f reaches `to`, and it costs cost x f, whatever its sign. */
export interface DcLine {
  name: string;
  from: number;
  to: number;
  minMw: Series;
  maxMw: Series;
  efficiency: number;
  cost: Series;
  /** Steps in which it is out of service, and carries nothing whatever its limits say. */
  tripped?: Series<boolean>;
}

/** Every bus is in exactly one region. */
export type Partition = readonly { name: string; buses: readonly number[] }[];
