import { coveringReserves } from '../grid/reserves.ts';
import type { Seams } from '../grid/seams.ts';
import { halfTies, QUANTITIES } from '../tie-line/ties.ts';
import type { Terms } from './terms.ts';

/**
 * A region's fixed terminals are all that others feel of it in every step: its equivalent injection at each of its
 * boundary buses, its total of each pooled reserve, two for each of those that covers the loss of a unit, and any extra ones that its coupling needs.
 * This lays those of all regions end to end.
 */
export class TerminalLayout {
  /** By region, and one past the last: its first entry of `Seams.boundary`, and its first terminal. */
  readonly firstBus: number[] = [0];
  readonly firstTerminal: number[] = [0];
  readonly extraCounts: number[];
  readonly regions: number[];
  /** The pooled reserves that cover the loss of a unit. */
  readonly covers: number[];
  private readonly seams: Seams;

  constructor({ seams, settings }: Pick<Terms, 'seams' | 'settings'>) {
    const { boundary, reserves, parties } = seams;
    this.seams = seams;
    this.covers = coveringReserves(reserves);
    const shared = reserves.length + 2 * this.covers.length;
    this.regions = parties.map((_, region) => region);
    this.extraCounts = halfTies({ seams, settings }).map(({ length }) => QUANTITIES.length * length);
    for (const region of this.regions) {
      const buses = boundary.filter(({ party }) => party === region).length;
      this.firstBus.push(this.firstBus[region] + buses);
      this.firstTerminal.push(this.firstTerminal[region] + buses + shared + this.extraCounts[region]);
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

  /** Its largest loss, for a reserve among `covers`. The next terminal is the shortfall that it pays for. */
  lossTerminal(region: number, reserve: number): number {
    return this.reserveTerminal(region, this.seams.reserves.length) + 2 * this.covers.indexOf(reserve);
  }

  extraTerminal(region: number, extra: number): number {
    return this.reserveTerminal(region, this.seams.reserves.length) + 2 * this.covers.length + extra;
  }

  /** One region's part of a vector over all fixed terminals, or of one step of a table of them. */
  ownPart(values: Float64Array, region: number, step = 0): Float64Array {
    return values.subarray(
      step * this.size + this.firstTerminal[region],
      step * this.size + this.firstTerminal[region + 1],
    );
  }
}
