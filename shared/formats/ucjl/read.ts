import { InputError } from '../../errors.ts';
import type { Case } from '../../grid/case.ts';
import { initialPowerWarnings } from '../../grid/initial-power.ts';
import { LIMITS, refuseAbove } from '../limits.ts';
import type { Warnings } from '../messages.ts';
import { NameIndex } from '../names.ts';
import { members, record } from '../records.ts';
import { listOf, notModelled, optional, referenceTo, text } from '../values.ts';
import { readBuses, readContingencies, readLines } from './network.ts';
import { readParameters } from './parameters.ts';
import { readReserves } from './reserves.ts';
import { readFlexibleLoads, readGenerators, readStorage } from './resources.ts';

const readSections = record({
  Scenarios: notModelled('scenarios'),
  Parameters: readParameters,
  Buses: members,
  Generators: optional(members),
  'Transmission lines': optional(members),
  Contingencies: optional(members),
  Reserves: optional(members),
  'Price-sensitive loads': optional(members),
  'Storage units': optional(members),
  Warnings: optional(listOf(text), []),
});

/** Reads a UnitCommitment.jl document. The other formats are translated to one, so every case passes these checks. */
export function readNative(document: unknown, warnings: Warnings): Case {
  const sections = readSections(document);
  const { horizon, balancePenalty, shortfallPenalty } = sections.Parameters;
  refuseAbove(LIMITS.buses, sections.Buses.size, 'buses');
  const elements = Object.values(sections).reduce<number>(
    (sum, section) => sum + (section instanceof Map ? section.size : 0),
    0,
  );
  refuseAbove(LIMITS.cells, elements * horizon.steps, 'elements times steps');
  for (const warning of sections.Warnings) warnings.add(warning.replace(/\p{Cc}/gu, ' '));

  const buses = readBuses(sections.Buses, horizon);
  if (buses.length === 0) throw new InputError('"Buses": there are none');
  const context = { horizon, bus: referenceTo(NameIndex.of('bus', buses)), warnings };
  const lines = readLines(sections['Transmission lines'], context);
  const reserves = readReserves(sections.Reserves, horizon, shortfallPenalty);
  const generators = readGenerators(sections.Generators, context, reserves);
  for (const warning of initialPowerWarnings(generators.thermal)) warnings.add(warning);
  return {
    steps: horizon.steps,
    stepMinutes: horizon.stepMinutes,
    balancePenalty,
    buses,
    lines,
    contingencies: readContingencies(sections.Contingencies, lines, context),
    interfaces: [],
    dcLines: [],
    reserves: reserves.reserves,
    ...generators,
    flexibleLoads: readFlexibleLoads(sections['Price-sensitive loads'], context),
    storage: readStorage(sections['Storage units'], context),
    warnings: warnings.lines(),
  };
}
