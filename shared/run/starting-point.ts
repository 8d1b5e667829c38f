import type { Coupling, Entry } from '../admm/coupling.ts';
import { pointPrices } from '../admm/rows.ts';
import type { Case } from '../grid/case.ts';
import type { RowPrices, WarmStart } from '../grid/solution.ts';
import { dispatchFrom } from '../model/assembly.ts';
import { type Dispatch, emptyDispatch, pointCount, type RegionCase } from '../model/region.ts';

export interface StartingPoint {
  entries: Entry[];
  regions: { pointMw: Float64Array; prices: Float64Array; guess?: Dispatch }[];
}

/** Cold, every bus runs at the system's load factor and one typical price. Warm, the last run says better. */
export function startingPoint(
  coupling: Coupling,
  grid: Case,
  regions: RegionCase[],
  wired: boolean,
  warm?: WarmStart,
): StartingPoint {
  const { overview } = coupling;
  const entries = wired
    ? coupling.tieEntries()
    : warm
      ? warmEntries(coupling, warm.rowPrices)
      : coupling.sharedEntries(() => overview.priceScale);
  const { rows, patterns } = coupling.build(entries);
  const rowPrices = Float64Array.from(entries, ({ price }) => price);
  return {
    entries,
    regions: regions.map((region, r) => {
      const guess = warm && dispatchFrom(grid, overview.regions[r].buses, region, warm.schedule);
      const pointMw = guess?.pointMw ?? proRata(coupling, region, r);
      return { pointMw, prices: pointPrices(rows, patterns[r], rowPrices, pointMw.length), guess };
    }),
  };
}

function proRata(coupling: Coupling, region: RegionCase, r: number): Float64Array {
  const { loadMw, reserves, regions } = coupling.overview;
  const share = coupling.capacityShare(r);
  const ownMw = regions[r].capacityMw.reduce((sum, mw) => sum + mw, 0) || 1;
  const { pointMw } = emptyDispatch(region);
  for (let t = 0; t < region.steps; t++) {
    const buses = region.buses.map((bus, j) => (loadMw[t] * share * regions[r].capacityMw[j]) / ownMw - bus.loadMw[t]);
    pointMw.set([...buses, ...reserves.map(({ amountMw }) => share * amountMw[t])], t * pointCount(region));
  }
  return pointMw;
}

function warmEntries(coupling: Coupling, prices: RowPrices): Entry[] {
  const { lines, reserves, contingencies, priceScale } = coupling.overview;
  const entries = coupling.sharedEntries((step) => prices.energy[step] ?? priceScale);
  for (const entry of entries) {
    const { subject, step } = entry;
    if (subject.kind !== 'reserve') continue;
    entry.price = prices.reserves.find(({ name }) => name === reserves[subject.reserve].name)?.price[step] ?? 0;
  }
  const indexOf = new Map(lines.map(({ name }, line) => [name, line]));
  const listed = new Set(contingencies.map(({ line }) => line));
  for (const { step, price, ...names } of prices.lines) {
    const [line, lost] = [indexOf.get(names.line), names.lost === undefined ? -1 : indexOf.get(names.lost)];
    const network = coupling.networks[step];
    if (line === undefined || lost === undefined || !network?.inService(line)) continue;
    if (lost >= 0 && !(listed.has(lost) && network.inService(lost) && !network.splits(lost))) continue;
    if ((lost < 0 ? lines[line].normalLimitMw : lines[line].emergencyLimitMw)[step] === Infinity) continue;
    entries.push({ subject: { kind: 'line', line, lost }, step, price: -price });
  }
  return entries;
}
