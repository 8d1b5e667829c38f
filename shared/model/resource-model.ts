import { amountOf } from '../resources/common.ts';
import type { Dispatch } from '../resources/dispatch.ts';
import { elementsOf, RESOURCES } from '../resources/list.ts';
import type { Commitment, Part, Site } from '../resources/resource.ts';
import { addCovers } from './covers.ts';
import type { Form, Variable } from './program.ts';
import { ONE, type Program } from './program.ts';
import type { RegionCase } from './region.ts';
import { emptyDispatch, lossyFlowPoint, pointCount } from './region.ts';

/** Where a scenario's resources go in a region's program. */
export type Place = Pick<Site, 'program' | 'statuses' | 'windowsMw' | 'commitments' | 'takeKeys' | 'shadow'>;

/** A region's resources in one scenario, with the rules that bind several of them. */
export class ResourceModel {
  /** The form of each point. */
  readonly points: Form[] = [];
  /** Each with the place of its statuses among the region's. */
  private readonly parts: { part: Part; firstStatus: number }[] = [];
  /** By holder. */
  private readonly holdings: { reserves: readonly number[]; reserveMw: Variable[][] }[] = [];
  private readonly program: Program;
  /** Its columns, and what its constants cost. */
  private readonly span: { first: number; end: number; offset: number };

  constructor(
    private readonly region: RegionCase,
    place: Place,
  ) {
    const { steps, buses, products } = region;
    const { points } = this;
    const count = pointCount(region);
    this.program = place.program;
    const [first, offset] = [this.program.cost.length, this.program.offset];
    for (let t = 0; t < steps; t++) {
      for (let j = 0; j < count; j++) points.push(j < buses.length ? [ONE, -buses[j].loadMw[t]] : []);
    }
    const site: Site = {
      ...place,
      steps,
      hoursPerStep: region.stepMinutes / 60,
      products,
      injection: (bus, t) => points[t * count + bus],
      lossyFlow: (index, t) => points[t * count + lossyFlowPoint(region, index)],
      hold: ({ reserves = [] }, reserveMw) => {
        this.holdings.push({ reserves, reserveMw });
        reserveMw.forEach((held, t) => {
          for (let at = 0; at < held.length; at++)
            for (const reserve of products[reserves[at]].countsToward)
              points[t * count + buses.length + reserve].push(held[at], 1);
        });
      },
      units: new Map(),
    };
    let firstStatus = 0;
    for (const resource of RESOURCES) {
      const statuses = place.statuses.subarray(firstStatus);
      const part = resource.addToProgram(elementsOf(region, resource), { ...site, statuses });
      this.parts.push({ part, firstStatus });
      firstStatus += part.statuses.length * steps;
    }
    addCovers(region, site, points);
    this.span = { first, end: this.program.cost.length, offset: this.program.offset - offset };
  }

  get commitments(): Commitment[] {
    return this.parts[0].part.commitments ?? [];
  }

  /** Laid out as `Dispatch.status`. */
  get statuses(): Variable[] {
    return this.parts.flatMap(({ part }) => part.statuses).flat();
  }

  unseen(step: number): Form {
    return this.parts.flatMap(({ part }) => part.unseen?.(step) ?? []).flatMap((variable) => [variable, 1]);
  }

  /** `costs` are by column. */
  costAt(costs: readonly number[], values: Float64Array): number {
    const { first, end, offset } = this.span;
    let cost = offset;
    for (let column = first; column < end; column++) cost += costs[column] * values[column];
    return cost;
  }

  /** The resources' own tables. */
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
    return dispatch;
  }
}
