import { sum } from 'd3-array';
import type { InputFile } from '../input-file.ts';
import type { Warnings } from '../messages.ts';
import type { NativeSection } from '../native-keys.ts';
import { OVERFLOW_OVER_BALANCE } from '../penalty.ts';
import { compact } from '../ucjl/schema.ts';
import { readBranches } from './branches.ts';
import type { Component, Translated } from './components.ts';
import { readEnergyLimits } from './energy-limits.ts';
import { readGenerators } from './generators.ts';
import { readLinks } from './links.ts';
import { Network } from './network.ts';
import { sheddingPenalty } from './shedding.ts';
import { readStorage } from './storage.ts';

const ELECTRIC_CARRIER = /^(|ac|dc|hv[ad]c|el|elec|electric(ity)?|power|low voltage|(home )?battery)$/i;
/** Columns in which networks keep a bus's region. */
const AREA_COLUMNS = ['area', 'zone', 'country'];

/** Translates PyPSA's tables to the native format, by the rules of its `optimize`. */
export function translatePypsa(tables: Map<string, InputFile>, warnings: Warnings, withLosses = false): unknown {
  const network = new Network(tables, warnings);
  const { steps, stepMinutes, priceHours } = network.snapshots;
  noteWhatIsNoGrid(network);
  const loadMw = readLoads(network);
  const totalMw = Array.from({ length: steps }, (_, t) => sum(loadMw.values(), (mw) => Math.abs(mw[t])));
  const units = readGenerators(network, Math.max(...totalMw));
  const [stores, links] = [readStorage(network), readLinks(network)];
  const { branches, impedanceSpread } = readBranches(network, withLosses);
  const [burners, stored] = [units, stores].map((list) => list.map(({ component }) => component));
  const energyLimits = readEnergyLimits(network, burners, stored);
  network.finish();
  const penalty = sheddingPenalty({ units, stores, links, impedanceSpread }, warnings);
  const overflowKeys = { 'Flow limit penalty ($/MW)': OVERFLOW_OVER_BALANCE * penalty };
  const limited = branches.map(({ component, keys }) => ({ component, keys: { ...keys, ...overflowKeys } }));
  const [generators, storage] = sections([units, stores], warnings);
  const [lines, dcLines] = sections([limited, links], warnings);
  const buses = [...network.buses.values()];
  const area = AREA_COLUMNS.find((column) => buses.every((bus) => bus.text(column)));
  return {
    Parameters: {
      'Time horizon (min)': steps * stepMinutes,
      'Time step (min)': stepMinutes,
      'Step weight (h)': priceHours && compact(priceHours),
      'Power balance penalty ($/MW)': penalty,
    },
    Buses: new Map(
      buses.map((bus) => [
        bus.name,
        { 'Load (MW)': compact(loadMw.get(bus.name) ?? [0]), Area: area && bus.text(area) },
      ]),
    ),
    Generators: generators,
    'Storage units': storage,
    'Transmission lines': lines,
    'DC lines': dcLines,
    'Energy limits': energyLimits,
  };
}

function noteWhatIsNoGrid(network: Network): void {
  for (const bus of network.buses.values()) {
    if (ELECTRIC_CARRIER.test(bus.text('carrier'))) continue;
    network.warnings.add(
      'Buses of another carrier than electricity are balanced alike, and count in the totals',
      bus.name,
    );
  }
  for (const process of network.components('processes', 'process')) process.lacks('Sector coupling');
}

/** By bus, for those that have any. */
function readLoads(network: Network): Map<string, number[]> {
  const loadMw = new Map<string, number[]>();
  for (const load of network.components('loads', 'load')) {
    const [bus, sign] = [load.bus('bus', network.busNames), signOf(load, network)];
    const beforeMw = loadMw.get(bus);
    loadMw.set(
      bus,
      load.series('p_set', 0).map((mw, t) => (beforeMw?.[t] ?? 0) - sign * mw),
    );
  }
  return loadMw;
}

function signOf(load: Component, network: Network): number {
  const sign = load.number('sign', -1);
  if (sign === -1 || !network.isFrom(1) || network.isFrom(1, 2, 2)) return sign;
  network.warnings.add("As in PyPSA from 1.0 to 1.2.1, a load's sign is not read", load.name);
  return -1;
}

/** PyPSA's names are unique only within a table. Ours name an outage too, so a later one gets its kind in front. */
function sections(groups: Translated[][], warnings: Warnings): NativeSection[] {
  const given = new Set(groups.flat().map(({ component }) => component.name));
  const taken = new Set<string>();
  const uniqueName = ({ name, kind }: Component) => {
    let unique = name;
    while (taken.has(unique) || (unique !== name && given.has(unique))) unique = `${kind} ${unique}`;
    if (unique !== name) warnings.add('Components that share a name with one of another kind were renamed', unique);
    taken.add(unique);
    return unique;
  };
  return groups.map((group) => new Map(group.map(({ component, keys }) => [uniqueName(component), keys])));
}
