import { isSteady, type NativeSection } from '../native-keys.ts';
import { positive, signedLimit } from '../values.ts';
import type { Component } from './components.ts';
import type { Network } from './network.ts';

/** Global constraints that only bind an investment, which is refused by itself. */
const INVESTMENT_LIMIT = /expansion/;

/** The generators' `e_sum_min` and `e_sum_max`, and the global constraints on what they burn or make. */
export function readEnergyLimits(network: Network, generators: Component[], stores: Component[]): NativeSection {
  const { energyHours, stepHours } = network.snapshots;
  const section: NativeSection = new Map();
  const add = (source: Component, name: string, weights: [Component, number][], [Minimum, Maximum]: number[]) => {
    if (!isSteady(energyHours)) source.lacks('A limit on energy, with snapshots of unequal weight,');
    const perMwh = (unit: Component, weight: number) => (weight * energyHours[0]) / stepHours / unit.number('sign', 1);
    const Units = new Map(weights.map(([unit, weight]) => [unit.name, perMwh(unit, weight)]));
    if (Units.size > 0) section.set(name, { Units, Minimum, Maximum });
    else network.warnings.add('Global constraints that count no generator were left out', name);
  };
  for (const unit of generators) {
    const range = [unit.number('e_sum_min', -Infinity, signedLimit), unit.number('e_sum_max', Infinity, signedLimit)];
    if (range.some(Number.isFinite)) add(unit, `${unit.name}, energy`, [[unit, 1]], range);
  }
  for (const constraint of network.components('global_constraints', 'global constraint')) {
    const type = constraint.text('type') || 'primary_energy';
    if (INVESTMENT_LIMIT.test(type)) continue;
    const weightOf = weigher(network, type, constraint.text('carrier_attribute') || 'co2_emissions');
    if (!weightOf || stores.some((store) => weightOf(store) !== 0) || section.has(constraint.name)) {
      constraint.lacks('A global constraint');
      continue;
    }
    const weights = generators.flatMap((unit): [Component, number][] => {
      const weight = weightOf(unit);
      return weight === 0
        ? []
        : [[unit, type === 'primary_energy' ? weight / unit.steady('efficiency', 1, positive) : weight]];
    });
    add(constraint, constraint.name, weights, rangeOf(constraint));
  }
  return section;
}

/** What a component counts for, by its carrier. Undefined for any other type of constraint. */
function weigher(network: Network, type: string, attribute: string): ((component: Component) => number) | undefined {
  if (type === 'operational_limit') return (component) => Number(component.text('carrier') === attribute);
  if (type !== 'primary_energy') return undefined;
  const weights = network.carrierFigures(attribute);
  return (component) => weights.get(component.text('carrier')) ?? 0;
}

function rangeOf(constraint: Component): number[] {
  const [sense, constant] = [constraint.text('sense') || '==', constraint.number('constant', 0, signedLimit)];
  if (!['<=', '>=', '=='].includes(sense))
    constraint.refuse('sense', `expected <=, >= or ==, found ${JSON.stringify(sense)}`);
  return [sense === '<=' ? -Infinity : constant, sense === '>=' ? Infinity : constant];
}
