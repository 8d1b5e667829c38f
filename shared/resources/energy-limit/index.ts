import { addForm, type Form, ZERO } from '../../model/program.ts';
import type { Cut, Part, Resource, Site } from '../resource.ts';
import type { CsvTable } from '../tables.ts';
import type { EnergyLimit } from './limit.ts';
import { assumedUse, periodsOf } from './periods.ts';
import { schema } from './schema.ts';

function addLimits(limits: readonly EnergyLimit[], site: Site): Part {
  const { program, steps, hoursPerStep } = site;
  limits.forEach((limit, index) => {
    for (const { from, until, least, most } of periodsOf(limit)) {
      const key = site.takeKeys(3);
      const miss = (slot: number, edge: number) =>
        Number.isFinite(limit.penalty + edge) ? program.variable(key + slot, limit.penalty, 0, Infinity) : ZERO;
      const used: Form = [miss(1, least), 1, miss(2, most), -1];
      for (const { name, perMwh, perHourOn } of limit.units) {
        const unit = site.units.get(name);
        for (let t = from; unit && t < until; t++)
          addForm(used, unit.outputMw(t), hoursPerStep * perMwh).push(unit.on?.[t] ?? ZERO, hoursPerStep * perHourOn);
      }
      site.shadow(program.row(key, used, least, most, true), index * steps + from);
    }
  });
  return { statuses: [], read() {} };
}

/** A period keeps its place on the clock. What it has used by then is a guess, until a state says. */
function window(limit: EnergyLimit, cut: Cut, fromStep: number): EnergyLimit {
  const elapsedSteps = (limit.elapsedSteps + fromStep) % limit.periodSteps;
  const used = elapsedSteps >= fromStep ? limit.used + assumedUse(limit, fromStep) : assumedUse(limit, elapsedSteps);
  return { ...limit, minimum: cut(limit.minimum), maximum: cut(limit.maximum), elapsedSteps, used };
}

const ifLimited = (value: number) => (Number.isFinite(value) ? value : '');

const table: CsvTable<EnergyLimit> = {
  file: 'energy-limits.csv',
  header: 'limit,step,used,used_in_period,minimum,maximum,missed',
  rare: true,
  cells({ minimum, maximum }, index, t, { derived }) {
    const { used, usedSoFar, missed } = derived.energyLimits[index];
    return [used[t], usedSoFar[t], ifLimited(minimum[t]), ifLimited(maximum[t]), missed[t]];
  },
};

export const energyLimit = {
  list: 'energyLimits',
  noun: 'energy limit',
  schema,
  buses: ({ units }) => units.map(({ bus }) => bus),
  renumbered: (limit, busAt): EnergyLimit => ({
    ...limit,
    units: limit.units.map((unit) => ({ ...unit, bus: busAt(unit.bus) })),
  }),
  window,
  weighted: (limit, factor): EnergyLimit => ({ ...limit, penalty: limit.penalty * factor }),
  work: 0,
  swingMw: () => 0,
  supplyMw: ({ units }) => units.map(() => 0),
  addToProgram: addLimits,
  // The bound has it by its shadow prices, in its units' costs.
  boundTerm: () => 0,
  decisions: [],
  derived: [
    { key: 'Energy limit use', table: ({ energyLimits }) => energyLimits.map(({ usedSoFar }) => usedSoFar) },
    { key: 'Energy limit miss', table: ({ energyLimits }) => energyLimits.map(({ missed }) => missed) },
  ],
  tables: [table],
} as const satisfies Resource<EnergyLimit>;
