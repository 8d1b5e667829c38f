import { extent, min } from 'd3-array';
import { adjacencyOf, findBridges, findIslands } from '../../grid/islands.ts';
import type { Component } from './components.ts';
import type { Network } from './network.ts';

/** A branch with no impedance gets this share of the grid's smallest. */
const SHORT_CIRCUIT_SHARE = 0.01;

/** Impedances are per unit of 1 MVA, so that a susceptance is in MW per radian. */
export interface Impeded {
  component: Component;
  resistance: number;
  reactance: number;
}

/** By branch, and never 0. Flows divide by reactance where an island's first bus is AC, and else by resistance. */
export function impedancesOf(branches: Impeded[], { buses, busNames, warnings }: Network) {
  const busAt = (component: Component, end: string) => busNames.indexOf(component.bus(end, busNames));
  const ends = branches.map(({ component }) => ({ from: busAt(component, 'bus0'), to: busAt(component, 'bus1') }));
  const adjacency = adjacencyOf(buses.size, ends, () => true);
  const { islandOf, firstBuses } = findIslands(adjacency);
  const bridges = findBridges(adjacency);
  const carriers = [...buses.values()].map((bus) => bus.text('carrier') || 'AC');
  const inLoops = [...branches.keys()].filter((at) => !bridges.has(at));
  const resistive = new Set(inLoops.filter((at) => branches[at].resistance).map((at) => islandOf[ends[at].from]));
  const own = branches.map(({ component, resistance, reactance }, at) => {
    const island = islandOf[ends[at].from];
    const carrier = carriers[firstBuses[island]];
    if (carrier === 'AC') return reactance;
    if (bridges.has(at)) return resistance || reactance;
    if (!resistive.has(island)) {
      warnings.add(
        'Where the carrier is not "AC", PyPSA divides flows by resistance. With none given it routes them freely, and may find a lower cost. Here they divide by reactance',
        component.name,
      );
      return reactance;
    }
    if (carrier !== 'DC')
      warnings.add('As in PyPSA, flows divide by resistance where the carrier is not "AC"', component.name);
    return resistance;
  });
  const least = SHORT_CIRCUIT_SHARE * (min(own, (impedance) => Math.abs(impedance) || undefined) ?? 1);
  const impedances = own.map((impedance, at) => {
    if (impedance === 0) warnings.add('Branches with no impedance were given a small one', branches[at].component.name);
    return impedance || least;
  });
  const [lowest = 1, highest = 1] = extent(inLoops, (at) => Math.abs(impedances[at]));
  return { impedances, impedanceSpread: highest / lowest };
}
