import type { Seams } from '../grid/seams.ts';
import type { Terms } from './terms.ts';

/**
 * A region's fixed terminals are all that others feel of it in every step: its equivalent injection at each of its
 * boundary buses, its total of each pooled reserve and, under tie-line coupling, the flow and the midpoint angle of
 * each of its ties. This lays those of all regions end to end.
 */
export class TerminalLayout {
  /** By region, and one past the last: its first entry of `Seams.boundary`, and its first terminal. */
  readonly firstBus: number[] = [0];
  readonly firstTerminal: number[] = [0];
  /** By region: the ties that it models itself, under tie-line coupling. */
  readonly wiredTies: number[][];
  readonly wired: boolean;
  readonly regions: number[];
  private readonly seams: Seams;

  constructor({ seams, settings }: Pick<Terms, 'seams' | 'settings'>) {
    const { boundary, ties, reserves, parties } = seams;
    this.seams = seams;
    this.regions = parties.map((_, region) => region);
    this.wired = settings.coupling === 'tie-line' && parties.length > 1;
    this.wiredTies = parties.map(() => []);
    for (const [tie, { from, to }] of this.wired ? ties.entries() : []) {
      for (const end of [from, to]) this.wiredTies[boundary[end].party].push(tie);
    }
    for (const region of this.regions) {
      const buses = boundary.filter(({ party }) => party === region).length;
      this.firstBus.push(this.firstBus[region] + buses);
      this.firstTerminal.push(this.firstTerminal[region] + buses + reserves.length + 2 * this.wiredTies[region].length);
    }
  }

  get size(): number {
    return this.firstTerminal[this.regions.length];
  }

  busCount(region: number): number {
    return this.firstBus[region + 1] - this.firstBus[region];
  }

  terminalCount(region: number): number {
    return this.firstTerminal[region + 1] - this.firstTerminal[region];
  }

  busTerminal(bus: number): number {
    const { party } = this.seams.boundary[bus];
    return this.firstTerminal[party] + bus - this.firstBus[party];
  }

  reserveTerminal(region: number, reserve: number): number {
    return this.firstTerminal[region] + this.busCount(region) + reserve;
  }

  /** That of its flow. Its midpoint angle follows. */
  tieTerminal(region: number, tie: number): number {
    return this.reserveTerminal(region, this.seams.reserves.length) + 2 * this.wiredTies[region].indexOf(tie);
  }

  /** One region's part of a vector over all fixed terminals, or of one step of a table of them. */
  ownPart(values: Float64Array, region: number, step = 0): Float64Array {
    return values.subarray(
      step * this.size + this.firstTerminal[region],
      step * this.size + this.firstTerminal[region + 1],
    );
  }
}
