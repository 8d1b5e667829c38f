import { descending, range, sum } from 'd3-array';
import type { Series } from '../../grid/case.ts';
import { TOLERANCE_MW } from '../../verify/violation.ts';
import type { Markup } from '../page/html.ts';
import { legend, panel, panels, remark, section } from '../page/parts.ts';
import { stepChart, totalByStep } from '../page/steps.ts';
import { COLORS } from '../page/style.ts';
import { pricesPanel } from './prices.ts';
import type { Subject } from './subject.ts';

const MOST_REGIONS = 64;

/** A kind of power, with the bus and the MW of each element that has it. */
interface Layer {
  label: string;
  color: string;
  elements: { bus: number; mw: Series }[];
}

export function dispatchSection(subject: Subject): Markup {
  const { regionNames } = subject;
  const layers = layersOf(subject);
  const whole = dispatchChart(subject, layers);
  const regionPanel = (region: number) => panel(regionNames[region], dispatchChart(subject, layers, region));
  const key = legend([...layers.supply, layers.load]);
  return section(
    'Dispatch and prices',
    panels('wide', panel('Dispatch against load', key, whole), pricesPanel(subject)),
    regionNames.length > 1 && [
      remark('By region, each on its own scale. A region exports where its supply is above its load.'),
      regionNames.length > MOST_REGIONS && remark(`The ${MOST_REGIONS} regions with the most load are shown.`),
      panels('small', largestRegions(subject).map(regionPanel)),
    ],
  );
}

function layersOf({ grid, schedule }: Subject): { supply: Layer[]; load: Layer } {
  const placed = (elements: readonly { bus: number; virtual?: boolean }[], table: readonly Series[]) =>
    elements.map(({ bus, virtual }, i) => ({ bus, virtual, mw: table[i] }));
  const buses = grid.buses.map((_, bus) => ({ bus }));
  const profiled = placed(grid.profiled, schedule.profiledMw);
  const exportMw = totalByStep(grid.steps, grid.outside?.exportMw ?? []);
  const imported = { bus: 0, mw: exportMw.map((mw) => Math.max(0, -mw)) };
  const supply = [
    { label: 'Thermal', color: COLORS.sky, elements: placed(grid.thermal, schedule.thermalMw) },
    { label: 'Profiled', color: COLORS.green, elements: profiled.filter(({ virtual }) => !virtual) },
    { label: 'Storage', color: COLORS.orange, elements: placed(grid.storage, schedule.dischargeMw) },
    { label: 'Virtual', color: COLORS.purple, elements: profiled.filter(({ virtual }) => virtual) },
    { label: 'Net import', color: COLORS.blue, elements: [imported] },
    { label: 'Shed', color: COLORS.vermilion, elements: placed(buses, schedule.shedMw) },
  ];
  const demand = [
    ...grid.buses.map(({ loadMw }, bus) => ({ bus, mw: loadMw })),
    ...placed(grid.flexibleLoads, schedule.flexibleMw),
    ...placed(grid.storage, schedule.chargeMw),
  ];
  return {
    supply: supply.filter(({ elements }) =>
      elements.some(({ mw }) => mw.some((value) => Math.abs(value) > TOLERANCE_MW)),
    ),
    load: { label: grid.storage.length > 0 ? 'Load and charging' : 'Load', color: COLORS.ink, elements: demand },
  };
}

function largestRegions({ grid, regionNames, regionOf }: Subject): number[] {
  const loads = regionNames.map(() => 0);
  for (const [bus, { loadMw }] of grid.buses.entries()) loads[regionOf[bus]] += sum(loadMw);
  const byLoad = range(loads.length).sort((a, b) => descending(loads[a], loads[b]));
  return byLoad.slice(0, MOST_REGIONS).sort((a, b) => a - b);
}

function dispatchChart(subject: Subject, { supply, load }: ReturnType<typeof layersOf>, region?: number): Markup {
  const { grid, regionOf, clock } = subject;
  const total = ({ label, color, elements }: Layer) => {
    const own = elements.filter(({ bus }) => region === undefined || regionOf[bus] === region).map(({ mw }) => mw);
    return { label, color, values: totalByStep(grid.steps, own) };
  };
  return stepChart(`Dispatch against load in ${region === undefined ? 'the whole grid' : 'a region'}`, clock, {
    quantity: 'Power (MW)',
    areas: supply.map(total),
    lines: [total(load)],
    small: region !== undefined,
  });
}
