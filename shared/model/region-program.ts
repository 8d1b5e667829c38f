import { amountOf } from '../resources/common.ts';
import { elementsOf, RESOURCES } from '../resources/list.ts';
import type { Part, Site } from '../resources/resource.ts';
import { addCovers, setLargestLosses } from './covers.ts';
import { type Form, NO_KEY, ONE, Program, type Variable, ZERO } from './program.ts';
import { type Dispatch, emptyDispatch, lossyFlowPoint, pointCount, type RegionCase } from './region.ts';
import { type Shadows, shadowCount } from './shadows.ts';

export const MAY_SHED = 1;
export const MAY_SPILL = 2;

/** More than any grid makes. It keeps a program bounded while a price is beyond the penalty. */
export const VAST_MW = 1e7;

/** Which choices a program leaves open. The fewer, the smaller it is. */
export interface Scope {
  /** `OFF`, `ON` or both, laid out as `Dispatch.status`. */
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
  /** Each with the place of its statuses among the region's. */
  private readonly parts: { part: Part; firstStatus: number }[] = [];
  /** By holder. */
  private readonly holdings: { reserves: readonly number[]; reserveMw: Variable[][] }[] = [];
  private readonly shadowRows: [row: number, place: number][] = [];
  private readonly ownCost: number[];
  private readonly ownOffset: number;
  private nextKey = NO_KEY + 1;

  constructor(
    private readonly region: RegionCase,
    scope: Scope,
  ) {
    const { steps, buses, extension } = region;
    const count = pointCount(region);
    const points: Form[] = [];
    for (let t = 0; t < steps; t++) {
      for (let j = 0; j < count; j++) points.push(j < buses.length ? [ONE, -buses[j].loadMw[t]] : []);
    }
    this.points = points;
    const site: Site = {
      program: this.program,
      steps,
      hoursPerStep: region.stepMinutes / 60,
      products: region.products,
      statuses: scope.statuses,
      windowsMw: scope.windowsMw,
      takeKeys: (keys) => this.takeKeys(keys),
      injection: (bus, t) => points[t * count + bus],
      lossyFlow: (index, t) => points[t * count + lossyFlowPoint(region, index)],
      hold: ({ reserves = [] }, reserveMw) => {
        this.holdings.push({ reserves, reserveMw });
        reserveMw.forEach((held, t) => {
          for (let at = 0; at < held.length; at++)
            for (const reserve of region.products[reserves[at]].countsToward)
              points[t * count + buses.length + reserve].push(held[at], 1);
        });
      },
      units: new Map(),
      shadow: (row, place) => row >= 0 && this.shadowRows.push([row, place]),
    };
    let firstStatus = 0;
    for (const resource of RESOURCES) {
      const statuses = scope.statuses.subarray(firstStatus);
      const part = resource.addToProgram(elementsOf(region, resource), { ...site, statuses });
      this.parts.push({ part, firstStatus });
      firstStatus += part.statuses.length * steps;
    }
    addCovers(region, site, points);
    for (const way of [MAY_SHED, MAY_SPILL])
      this.parts.push({ part: addRelief(region, scope.relief, way, site), firstStatus });
    for (const { unit, bus, outletMw } of region.bottlenecks ?? []) {
      const key = this.takeKeys(steps);
      // A fraction of a unit gets that fraction of its outlet.
      for (const [t, on] of this.parts[0].part.statuses[unit].entries()) {
        if (on >= 0 && outletMw[t] < Infinity)
          this.program.row(key + t, [...site.injection(bus, t), on, -outletMw[t]], -Infinity, 0);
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
    return this.parts.flatMap(({ part }) => part.switches?.() ?? []);
  }

  /** The values that a whole commitment gives the program's binaries. */
  binariesAt(status: Float64Array): number[] {
    const variables = this.parts.flatMap(({ part }) => part.statuses).flat();
    const byColumn = new Map(variables.map((variable, at) => [variable, status[at]]));
    return this.program.binaries.map((column) => byColumn.get(column) ?? 0);
  }

  read(values: Float64Array): Dispatch {
    const dispatch = emptyDispatch(this.region);
    const { steps, reserveCount } = this.region;
    this.holdings.forEach(({ reserves, reserveMw }, holder) => {
      for (let t = 0; t < steps; t++) {
        for (let at = 0; at < reserveMw[t].length; at++)
          dispatch.reserveMw[(holder * reserveCount + reserves[at]) * steps + t] = amountOf(
            this.program,
            reserveMw[t][at],
            values,
          );
      }
    });
    for (const { part, firstStatus } of this.parts) part.read(values, dispatch, dispatch.status.subarray(firstStatus));
    for (let i = 0; i < this.points.length; i++) dispatch.pointMw[i] = this.program.evaluate(this.points[i], values);
    setLargestLosses(this.region, dispatch);
    let cost = this.ownOffset;
    for (let column = 0; column < this.ownCost.length; column++) cost += this.ownCost[column] * values[column];
    dispatch.cost = cost;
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
}

/** Shedding or spilling, as `way` says, at the buses and steps where `relief` allows it. */
function addRelief({ buses, balancePenalty }: RegionCase, relief: Uint8Array, way: number, site: Site): Part {
  const { program, steps } = site;
  const sheds = way === MAY_SHED;
  const firstKey = site.takeKeys(relief.length);
  const added: [at: number, mw: Variable][] = [];
  for (let at = 0; at < relief.length; at++) {
    if (!(relief[at] & way)) continue;
    const bus = Math.floor(at / steps);
    const t = at % steps;
    const mw = program.variable(
      firstKey + at,
      balancePenalty[t],
      0,
      sheds ? Math.max(buses[bus].loadMw[t], 0) : VAST_MW,
    );
    if (mw === ZERO) continue;
    site.injection(bus, t).push(mw, sheds ? 1 : -1);
    added.push([at, mw]);
  }
  return {
    statuses: [],
    read(values, { shedMw, surplusMw }) {
      for (const [at, mw] of added) (sheds ? shedMw : surplusMw)[at] = amountOf(program, mw, values);
    },
  };
}

export function hasColumns(form: Form): boolean {
  for (let i = 0; i < form.length; i += 2) if (form[i] >= 0) return true;
  return false;
}
