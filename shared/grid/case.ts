import type { ResourceLists } from '../resources/fields.ts';
import type { ReserveKind } from './reserve-kinds.ts';
import type { Steps } from './scenarios.ts';
import type { Series } from './series.ts';

export type { DcLine } from '../resources/dc-line/line.ts';
export type { EnergyLimit } from '../resources/energy-limit/limit.ts';
export type { ResourceList } from '../resources/fields.ts';
export type { FlexibleLoad } from '../resources/flexible-load/load.ts';
export type { LineLoss } from '../resources/line-loss/loss.ts';
export type { ProfiledUnit } from '../resources/profiled/unit.ts';
export type { StorageDirection, StorageUnit } from '../resources/storage/unit.ts';
export type { CostCurve, ThermalUnit } from '../resources/thermal/unit.ts';
export type { ReserveKind, Series };

/**
 * A validated case, whatever file it came from. Elements refer to each other by index, durations are in steps,
 * every cost and ramp is per step, and an absent limit is `Infinity`. Plain data: it survives `structuredClone`.
 */
export interface Case extends ResourceLists, Steps {
  stepMinutes: number;
  /** The hours that each step's costs stand for, where that is not its length. Only prices per MWh depend on it. */
  costHours?: Series;
  /** $/MW for load shed or surplus spilled. */
  balancePenalty: Series;
  buses: Bus[];
  lines: Line[];
  contingencies: Contingency[];
  interfaces: Interface[];
  reserves: Reserve[];
  /** Only in a party's case: the buses at which ties end, beyond which there is supply that it cannot see. */
  tiedBuses?: readonly number[];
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

export interface Reserve {
  name: string;
  kind: ReserveKind;
  /** What is held for this reserve also counts toward its parent, and so on up. */
  parent?: number;
  /** Further parents. A MW counts once toward a reserve that it reaches by several ways. */
  otherParents?: readonly number[];
  amountMw: Series;
  /** $/MW; `Infinity` makes the reserve hard. */
  shortfallPenalty: Series;
  /** A store must be able to deliver what it holds for so long. An hour if absent. */
  durationMinutes?: number;
  /** A thermal unit holds no more than it can ramp in so long, with all its reserves of this kind that are as quick. */
  responseMinutes?: number;
  /** The MW of a thermal unit's ramp between steps, and of its start-up limit, that a MW held takes. 1 if absent. */
  rampFactor?: number;
  /** A thermal unit that holds any keeps to its `regulation` range, and pays that cost. */
  isRegulation?: true;
  /** What all other holders hold is at least each thermal unit's output. */
  coversUnitLoss?: true;
}

/** Every bus is in exactly one region. `automatic` regions are not the user's, so they only share out the work. */
export type Partition = readonly { name: string; buses: readonly number[]; automatic?: boolean }[];
