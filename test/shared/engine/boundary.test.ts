import { describe, expect, it } from 'vitest';
import { linesOf } from '../../../shared/admm/overloads.ts';
import { seamNetworks } from '../../../shared/admm/seam-network.ts';
import { systemOf } from '../../../shared/admm/system.ts';
import { dot } from '../../../shared/admm/vectors.ts';
import { DEFAULT_SETTINGS } from '../../../shared/grid/default-settings.ts';
import { networksByStep } from '../../../shared/grid/network.ts';
import type { Terms } from '../../../shared/protocol/terms.ts';
import { openingOf } from '../../../shared/region/opening.ts';
import { Territory } from '../../../shared/region/territory.ts';
import { splitCase } from '../../../shared/study/split.ts';
import { seeded } from '../grid/build.ts';
import { awkwardCase } from './awkward-case.ts';

const WIRING = ['islands', 'phase shifters', 'parallel lines', 'negative susceptance', 'outages'];

/** Each region's view of each step, beside the whole grid's network, at injections that balance every island. */
function viewsOf(seed) {
  const { grid, partition } = awkwardCase(seed, WIRING);
  const { seams, parties } = splitCase(grid, partition);
  const terms = { seams, settings: DEFAULT_SETTINGS } as Terms;
  const territories = parties.map((party, region) => new Territory(terms, region, party));
  const seamsByStep = seamNetworks(terms, systemOf(terms, territories.map(openingOf)), territories[0].layout);
  const random = seeded(seed);
  return networksByStep(grid).flatMap((whole, t) => {
    const injectionMw = grid.buses.map(() => random(-50, 50));
    for (const [bus, island] of whole.islandOf.entries()) {
      const first = whole.islandOf.indexOf(island);
      injectionMw[first] = bus === first ? 0 : injectionMw[first] - injectionMw[bus];
    }
    const ownMw = partition.map(({ buses }) => Float64Array.from(buses, (bus) => injectionMw[bus]));
    const equivalentMw = territories.flatMap(({ interiors }, r) =>
      interiors[t].reach.map((share) => dot(share, ownMw[r])),
    );
    const anglesRad = seamsByStep[t].anglesRad(Float64Array.from(equivalentMw));
    return territories.map((territory, r) => {
      const network = territory.within(seamsByStep)[t];
      const { lines } = territory.visible;
      const inWhole = lines.map(({ name }) => grid.lines.findIndex((line) => line.name === name));
      const flowMw = network.flows(Float64Array.of(...ownMw[r], ...anglesRad));
      /** The whole grid's flows on the visible lines, solved afresh with one more of them out. */
      const wholeFlows = (lost?) => {
        const left = grid.lines.map((line, at) => (at === inWhole[lost] ? { ...line, susceptance: 0 } : line));
        const flows = networksByStep({ ...grid, lines: left })[t].flows(injectionMw);
        return inWhole.map((line) => flows[line]);
      };
      return { whole, network, lines, inWhole, flowMw, wholeFlows };
    });
  });
}

const near = (values) => values.map((value) => expect.closeTo(value, 7));

describe.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12])('from boundary values alone, on grid %i', (seed) => {
  const views = viewsOf(seed);

  it("a region has the whole grid's flows on its own lines and the ties", () => {
    for (const { flowMw, wholeFlows } of views) expect([...flowMw]).toEqual(near(wholeFlows()));
  });

  it('it knows which outages split the grid, and the flows after any other', () => {
    for (const { whole, network, lines, inWhole, flowMw, wholeFlows } of views) {
      for (const outaged of [...lines.keys()].filter((line) => network.inService(line))) {
        expect(network.splits(outaged)).toBe(whole.splits(inWhole[outaged]));
        if (network.splits(outaged)) continue;
        const after = (line) =>
          linesOf(network, lines, { line, outaged, step: 0 }).reduce(
            (sum, part) => sum + part.weight * flowMw[part.line],
            0,
          );
        expect(lines.map((_, line) => (line === outaged ? 0 : after(line)))).toEqual(near(wholeFlows(outaged)));
      }
    }
  });
});
