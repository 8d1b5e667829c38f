import type { Schema } from '../formats/ucjl/schema.ts';
import type { ReserveKind, Series } from '../grid/case.ts';
import type { Shift } from '../grid/reserve-kinds.ts';
import type { Schedule, Table } from '../grid/schedule.ts';
import type { Form, LinearSolver, Program, Variable } from '../model/program.ts';
import type { Derived } from '../verify/check.ts';
import type { Dispatch } from './dispatch.ts';
import type { Element } from './element.ts';
import type { DecisionField, ResourceList } from './fields.ts';
import type { Holder } from './holder.ts';
import type { CsvTable } from './tables.ts';

/** Everything that the product knows of one kind of resource, except the check, which is in `verify/`. */
export interface Resource<E extends Element = Element> {
  /** Its list in a case. */
  list: ResourceList;
  /** What a message calls one. */
  noun: string;
  /** Absent where a file gives it among the keys of another element. */
  schema?: Schema<E>;
  /** The virtual transaction that is modelled as one of these. */
  virtualSchema?: Schema<E>;
  /** What is legal in a file, and probably a mistake. */
  warnings?(elements: readonly E[]): string[];

  /** The buses that it stands at. It belongs to a region that has them all. */
  buses(element: E): number[];
  renumbered(element: E, busAt: (bus: number) => number): E;
  /** The same element on other steps: `cut` must be applied to each of its series. */
  window(element: E, cut: Cut, fromStep: number): E;
  /** The same element with every cost, revenue and penalty times `factor`, but for those of starts and stops. */
  weighted(element: E, factor: number): E;
  /** Its series that a forecast may replace. */
  forecasts?: readonly Forecastable[];
  outage?: {
    kind: 'generator' | 'line';
    /** `out` says in which steps it is out of service. */
    apply(element: E, out: Series<boolean>): E;
    /** It stays in service, up to `limitMw`. */
    derate(element: E, limitMw: Series): E;
  };
  /** Lifts the demands, from `fromStep` on, that it cannot meet. Undefined if it can meet them. */
  ease?(element: E, stepMinutes: number, fromStep: number): { element: E; warning?: string } | undefined;
  /** Why no schedule can keep its rules, where that shows without solving. */
  conflict?(element: E, stepMinutes: number): string | undefined;

  /** What one adds to the work of a program, counted in thermal units. */
  work: number;
  /** How far it can move the injection at one of its buses, on average. */
  swingMw(element: E): number;
  /** The most that it can inject in a step, at each of its `buses`. */
  supplyMw(element: E, step: number): number[];
  /** How many statuses these have in each step. Absent where they have none. */
  statusRows?(elements: readonly E[]): number;
  addToProgram(elements: readonly E[], site: Site): Part;
  /** No more than its least cost net of revenue at these prices. */
  boundTerm(element: E, market: Market, effort: Effort, index: number): number;

  /** Its place in a merit order: its average cost per MW at full output, and that output. */
  meritOrder?(element: E): { cost: number; mw: number };
  /** What it could add to the supply in a step, beyond its dispatch. The engine works this out for thermal units. */
  spareMw?(element: E, index: number, step: number, point: OperatingPoint): number;
  /** What it could add to the supply in a step by giving less in others. */
  shiftableMw?(element: E, index: number, step: number, point: OperatingPoint): number;
  /** Its output, if that may be set anywhere in a range to meet the load, whatever it is in other steps. */
  freeOutput?: {
    field: Exclude<DecisionField, 'on'>;
    range(element: E, step: number): { bus: number; lowMw: number; highMw: number; cost: number };
  };
  /** Tables to replace the schedule's, with the same injections and cost, which leave more to a later run. */
  tidied?(elements: readonly E[], schedule: Schedule, hoursPerStep: number): Partial<Record<DecisionField, Table>>;

  /** Its tables in a schedule, and their keys in a result. */
  decisions: readonly Decision<E>[];
  /** The keys of a result that follow from them. */
  derived: readonly { key: string; table(derived: Derived, schedule: Schedule): Table }[];
  tables: readonly CsvTable<E>[];
}

export type Cut = <T>(series: Series<T>) => Series<T>;

export interface Forecastable {
  /** What stored forecasts call it, so it never changes. */
  quantity: string;
  /** The series in an element, and the key in its schema. */
  field: string;
  /** Before a name in a CSV header, each says that this is meant. */
  prefixes: readonly string[];
  /** A name alone means this. */
  usual?: true;
  mayBeNegative?: true;
  /** The field of the maximum, if this is a minimum. */
  atMost?: string;
}

export interface Decision<E> {
  field: DecisionField;
  key: string;
  /** A result must give it. Otherwise a missing row is 0. */
  required?: true;
  /** What 1 MW of it injects at each of the element's `buses`. */
  injects?(element: E): number[];
}

/** A reserve, as far as those who hold it need to know. */
export interface Product {
  kind: ReserveKind;
  shift: Shift;
  /** The reserve itself and its ancestors. */
  countsToward: readonly number[];
  /** See `Reserve`. */
  durationHours: number;
  responseSteps: number;
  rampFactor: number;
  isRegulation: boolean;
}

/** A thermal unit's statuses in a program, by step. */
export interface Commitment {
  on: Variable[];
  start: Variable[];
  stop: Variable[];
}

/** A thermal or profiled unit in a program, for the rules that bind several. */
export interface UnitForms {
  outputMw(step: number): Form;
  /** Only a thermal unit has these. By step, and then by position in its `reserves`. */
  on?: Variable[];
  reserveMw?: Variable[][];
}

/** A region's program under construction, as one kind of resource sees it. */
export interface Site {
  program: Program;
  steps: number;
  hoursPerStep: number;
  products: readonly Product[];
  /** The statuses that are open to this kind, by `row * steps + step`. */
  statuses: Uint8Array;
  /** See `Scope.windowsMw`. */
  windowsMw?: Float64Array;
  /** The first of `count` basis keys. The count must not depend on what is open. */
  takeKeys(count: number): number;
  /** The forms to add to: a bus's net injection, and the flow that the region chooses for its lossy line of this index. */
  injection(bus: number, step: number): Form;
  lossyFlow(index: number, step: number): Form;
  /** Counts what the next holder holds toward the totals, and in the dispatch. By step, then position in its `reserves`. */
  hold(holder: Holder, reserveMw: Variable[][]): void;
  /** By name, for those that have been added. */
  units: Map<string, UnitForms>;
  /** In any scenario but the first, by thermal unit: the statuses that the first has added. */
  commitments?: readonly Commitment[];
  /** Has the dual of a row kept at this place in the region's `Shadows`. */
  shadow(row: number, place: number): void;
}

/** What one kind of resource has added to a program. */
export interface Part {
  /** Laid out as `Site.statuses`, a list for each row. */
  statuses: Variable[][];
  /** By thermal unit. */
  commitments?: Commitment[];
  /** Its decisions in a step that add to no injection, reserve or flow. */
  unseen?(step: number): Variable[];
  /** Fills in its tables, and `status`, which is laid out as `Site.statuses`. */
  read(values: Float64Array, dispatch: Dispatch, status: Float64Array): void;
}

/** The prices that a region faces, by `step * pointCount + point`. Its buses come first, then the reserves. */
export interface Market {
  steps: number;
  hoursPerStep: number;
  products: readonly Product[];
  prices: Float64Array;
  pointCount: number;
  busCount: number;
  firstLossyFlow: number;
}

/** A region's dispatch, as seen from one step. */
export interface OperatingPoint {
  steps: number;
  dispatch: Dispatch;
  /** Whether more power at this bus would be worth the going price in that step. */
  isDeliverable(bus: number): boolean;
}

export interface Effort {
  solver?: LinearSolver;
  /** Whether a tighter bound is worth a linear program. */
  thorough: boolean;
  /** Is told what the element would give at these prices, which says in what direction they would raise the bound. */
  respond?: Response;
}

export type Response = (point: number, step: number, mw: number) => void;
