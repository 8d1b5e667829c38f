import type { SeamNetwork } from '../admm/seam-network.ts';
import type { Party } from '../grid/seams.ts';
import { lossyLinesOf } from '../grid/seams.ts';
import { weightedCase, weightedRows } from '../grid/weighted.ts';
import { bottlenecksOf } from '../model/bottlenecks.ts';
import { cutRegion, type RegionCase } from '../model/region.ts';
import { TerminalLayout } from '../protocol/layout.ts';
import { isAlone } from '../protocol/readiness.ts';
import type { Terms } from '../protocol/terms.ts';
import { unboxed } from '../protocol/unboxed.ts';
import { ownNetwork } from '../tie-line/network.ts';
import { EmbeddedNetwork, type VisibleGrid, visibleGrid } from './embedded-network.ts';
import { type Interior, interiorsOf } from './interior.ts';
import type { RegionReader, RegionWarmStart } from './state.ts';
import { Terminals } from './terminals.ts';

/** All that follows from a region's own case and the seams. It holds factorized networks, so it is worth keeping. */
export class Territory {
  readonly layout: TerminalLayout;
  readonly party: Party;
  readonly own: RegionCase;
  /** By step. */
  readonly interiors: Interior[];
  readonly terminals: Terminals;
  readonly visible: VisibleGrid;
  /** By loss: its visible line. */
  readonly lossyLines: number[];
  private embedded?: EmbeddedNetwork[];

  constructor(
    terms: Terms,
    readonly region: number,
    party: Party,
    readonly warm?: RegionWarmStart,
  ) {
    const { seams, settings } = terms;
    this.layout = new TerminalLayout(terms);
    this.party = settings.contingencies === 'off' ? { ...party, grid: { ...party.grid, contingencies: [] } } : party;
    this.interiors = interiorsOf(party);
    this.visible = visibleGrid(this.party, seams);
    this.own = {
      ...cutRegion(party.grid, { name: '', buses: party.grid.buses.map((_, bus) => bus) }),
      bottlenecks: isAlone(terms) ? [] : bottlenecksOf(party.grid, [...party.boundary, ...party.sealed]),
      extension: ownNetwork(terms, region, party),
    };
    this.terminals = new Terminals(party, this.own, this.interiors, this.layout, region);
    this.lossyLines = lossyLinesOf(party, seams);
  }

  static of(run: RegionReader, terms: Terms, region: number): Promise<Territory> {
    return run.derived(`territory/${region}`, async () => {
      const { party, warm } = await run.get('case', region);
      const own = unboxed(party);
      const lines = warm && weightedRows(own.grid, warm.lines);
      return new Territory(
        terms,
        region,
        { ...own, grid: weightedCase(own.grid) },
        warm && lines && { ...warm, lines },
      );
    });
  }

  /** By step: its network within these. */
  within(seams: readonly SeamNetwork[]): EmbeddedNetwork[] {
    const known = new Map<number, EmbeddedNetwork>();
    this.embedded ??= seams.map((seam, t) => {
      const network =
        known.get(seam.id) ??
        new EmbeddedNetwork(this.interiors[t], seam, this.visible, this.party, this.layout, this.region);
      known.set(seam.id, network);
      return network;
    });
    return this.embedded;
  }
}
