import { horizonOf, scenarioAt } from '../grid/scenarios.ts';
import { amountOf } from '../resources/common.ts';
import { setLargestLosses } from './covers.ts';
import { type Form, NO_KEY, Program, type Variable, ZERO } from './program.ts';
import { type Dispatch, lossyFlowPoint, pointCount, type RegionCase } from './region.ts';
import type { Place } from './resource-model.ts';
import { ResourceModel } from './resource-model.ts';
import { joinedDispatch, rowsIn, scenariosIn } from './scenarios.ts';
import { type Shadows, shadowCount } from './shadows.ts';

export const MAY_SHED = 1;
export const MAY_SPILL = 2;

/** More than any grid makes. It keeps a program bounded while a price is beyond the penalty. */
export const VAST_MW = 1e7;

/** Which choices a program leaves open. The fewer, the smaller it is. */
export interface Scope {
  /** `OFF`, `ON` or both, laid out as `Dispatch.status`. A thermal unit's are read in the first scenario alone. */
  statuses: Uint8Array;
  /** `MAY_SHED` and `MAY_SPILL`, by `bus * steps + step`. */
  relief: Uint8Array;
  /** The low and the high end of each thermal unit's output, by `2 * (unit * steps + step)`, on curve points. */
  windowsMw?: Float64Array;
  /** Whether the region's extension is part of it. */
  extended?: boolean;
}

/** Basis keys that the coupling may use for each point and step. */
export const KEYS_PER_POINT = 2;

/** A region's own problem, equation (2b) with the costs of (2a), to which the coupling then adds its terms. */
export class RegionProgram {
  readonly program = new Program();
  /** The form of each point. */
  readonly points: Form[];
  readonly firstPointKey: number;
  readonly keyCount: number;
  /** By scenario. */
  private readonly models: ResourceModel[] = [];
  private readonly relief: [table: 'shedMw' | 'surplusMw', at: number, mw: Variable][] = [];
  private readonly shadowRows: [row: number, place: number][] = [];
  private readonly ownCost: number[];
  private readonly ownOffset: number;
  private nextKey = NO_KEY + 1;

  constructor(
    private readonly region: RegionCase,
    open: Scope,
  ) {
    const scope = region.sharedSteps ? alikeInSharedSteps(region, open) : open;
    const { steps, buses, extension } = region;
    const count = pointCount(region);
    const horizon = horizonOf(region);
    for (const [s, own] of scenariosIn(region).entries()) {
      const place: Place = {
        program: this.program,
        statuses: rowsIn(region, scope.statuses, s),
        windowsMw: scope.windowsMw && rowsIn(region, scope.windowsMw, s, 2),
        commitments: this.models[0]?.commitments,
        takeKeys: (keys) => this.takeKeys(keys),
        shadow: (row, at) =>
          row >= 0 && this.shadowRows.push([row, Math.floor(at / horizon) * steps + s * horizon + (at % horizon)]),
      };
      this.models.push(new ResourceModel(own, place));
    }
    this.program.hasBlocks = this.models.length > 1;
    this.points = this.models.length === 1 ? this.models[0].points : this.models.flatMap(({ points }) => points);
    for (const way of [MAY_SHED, MAY_SPILL]) this.addRelief(scope.relief, way);
    if (region.sharedSteps) this.shareSteps(region.sharedSteps);
    for (const { unit, bus, outletMw } of region.bottlenecks ?? []) {
      const key = this.takeKeys(steps);
      // A fraction of a unit gets that fraction of its outlet.
      for (let t = 0; t < steps; t++) {
        const on = this.models[0].commitments[unit].on[t % horizon];
        if (on >= 0 && outletMw[t] < Infinity)
          this.program.row(key + t, [...this.points[t * count + bus], on, -outletMw[t]], -Infinity, 0);
      }
    }
    for (let t = 0; extension && t < steps; t++) {
      const key = this.takeKeys(extension.keysPerStep);
      if (!scope.extended) continue;
      const own = this.points.slice(t * count, (t + 1) * count - extension.pointCount);
      const extras = extension.add(
        this.program,
        own.slice(0, buses.length),
        own.slice(lossyFlowPoint(region, 0)),
        t,
        key,
      );
      this.points.splice((t + 1) * count - extras.length, extras.length, ...extras);
    }
    this.firstPointKey = this.takeKeys(KEYS_PER_POINT * this.points.length);
    this.keyCount = this.nextKey;
    this.ownCost = this.program.cost.slice();
    this.ownOffset = this.program.offset;
  }

  /** The sum of all starts and stops. */
  get switches(): Form {
    const form: Form = [];
    for (const { start, stop } of this.models[0].commitments)
      for (const one of [...start, ...stop]) if (one !== ZERO) form.push(one, 1);
    return form;
  }

  /** The values that a whole commitment gives the program's binaries. */
  binariesAt(status: Float64Array): number[] {
    const byColumn = new Map<Variable, number>();
    this.models.forEach(({ statuses }, s) => {
      const own = rowsIn(this.region, status, s);
      for (const [at, variable] of statuses.entries()) byColumn.set(variable, own[at]);
    });
    return this.program.binaries.map((column) => byColumn.get(column) ?? 0);
  }

  read(values: Float64Array): Dispatch {
    const dispatch = joinedDispatch(
      this.region,
      this.models.map((model) => model.read(values)),
    );
    for (const [table, at, mw] of this.relief) dispatch[table][at] = amountOf(this.program, mw, values);
    for (let i = 0; i < this.points.length; i++) dispatch.pointMw[i] = this.program.evaluate(this.points[i], values);
    setLargestLosses(this.region, dispatch);
    let cost = this.ownOffset;
    for (let column = 0; column < this.ownCost.length; column++) cost += this.ownCost[column] * values[column];
    dispatch.cost = cost;
    if (this.region.scenarios) dispatch.scenarioCosts = this.scenarioCosts(values);
    return dispatch;
  }

  /** Undefined for a region that has no rule with a shadow price. */
  shadowsAt(rowDuals: Float64Array): Shadows | undefined {
    if (shadowCount(this.region) === 0) return undefined;
    const shadows = new Float64Array(shadowCount(this.region));
    for (const [row, place] of this.shadowRows) shadows[place] = rowDuals[row] ?? 0;
    return shadows;
  }

  private takeKeys(count: number): number {
    this.nextKey += count;
    return this.nextKey - count;
  }

  private scenarioCosts(values: Float64Array): number[] {
    const { steps, balancePenalty } = this.region;
    const costs = this.models.map((model) => model.costAt(this.ownCost, values));
    for (const [, at, mw] of this.relief)
      costs[scenarioAt(this.region, at % steps)] += balancePenalty[at % steps] * this.program.value(mw, values);
    return costs;
  }

  /** Shedding or spilling, as `way` says, at the buses and steps where `relief` allows it. */
  private addRelief(relief: Uint8Array, way: number): void {
    const { steps, buses, balancePenalty } = this.region;
    const count = pointCount(this.region);
    const sheds = way === MAY_SHED;
    const firstKey = this.takeKeys(relief.length);
    for (let at = 0; at < relief.length; at++) {
      if (!(relief[at] & way)) continue;
      const bus = Math.floor(at / steps);
      const t = at % steps;
      const mw = this.program.variable(
        firstKey + at,
        balancePenalty[t],
        0,
        sheds ? Math.max(buses[bus].loadMw[t], 0) : VAST_MW,
      );
      if (mw === ZERO) continue;
      this.points[t * count + bus].push(mw, sheds ? 1 : -1);
      this.relief.push([sheds ? 'shedMw' : 'surplusMw', at, mw]);
    }
  }

  /** These steps have the same data and scope in every scenario, so their forms match term by term. */
  private shareSteps(sharedSteps: number): void {
    const count = pointCount(this.region);
    const [first, ...others] = this.models.map((model) => [
      ...model.points.slice(0, sharedSteps * count).flat(),
      ...Array.from({ length: sharedSteps }, (_, t) => model.unseen(t)).flat(),
    ]);
    for (const form of others) {
      if (form.length !== first.length) throw new Error('The steps that the scenarios share differ between them.');
      const tied = new Set<Variable>();
      for (let i = 0; i < form.length; i += 2) {
        const column = Math.max(form[i], first[i]);
        if (column < 0 || form[i] === first[i] || tied.has(column)) continue;
        tied.add(column);
        this.program.row(NO_KEY, [form[i], 1, first[i], -1], 0, 0);
      }
    }
  }
}

/** In the steps that the scenarios share: whole cost curves, and any relief that one of them has. */
function alikeInSharedSteps(region: RegionCase, scope: Scope): Scope {
  const { steps, sharedSteps = 0 } = region;
  const horizon = horizonOf(region);
  const [relief, windowsMw] = [scope.relief.slice(), scope.windowsMw?.slice()];
  for (let t = 0; t < sharedSteps; t++) {
    for (let first = 0; first < relief.length; first += steps) {
      let ways = 0;
      for (let at = first + t; at < first + steps; at += horizon) ways |= relief[at];
      for (let at = first + t; at < first + steps; at += horizon) relief[at] = ways;
    }
    for (let at = t; windowsMw && 2 * at < windowsMw.length; at += horizon)
      windowsMw.set([-Infinity, Infinity], 2 * at);
  }
  return { ...scope, relief, windowsMw };
}

export function hasColumns(form: Form): boolean {
  for (let i = 0; i < form.length; i += 2) if (form[i] >= 0) return true;
  return false;
}
