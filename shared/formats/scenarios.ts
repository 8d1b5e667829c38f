/** Several cases as the scenarios of one. */

import { InputError } from '../errors.ts';
import type { Case } from '../grid/case.ts';
import type { Scenario } from '../grid/scenarios.ts';
import { withProbabilities } from '../grid/scenarios.ts';
import { SERIES_LISTS, stacked } from '../grid/stack.ts';
import type { Element } from '../resources/element.ts';
import { RESOURCES } from '../resources/list.ts';
import { LIMITS, refuseAbove } from './limits.ts';
import { listNames, quote, within } from './messages.ts';
import { fold } from './names.ts';
import { memberOf, members } from './records.ts';
import { BUS, CONTINGENCY, INTERFACE, LINE } from './ucjl/network.ts';
import { PARAMETER_KEYS } from './ucjl/parameters.ts';
import { RESERVE } from './ucjl/reserves.ts';
import type { Keys } from './ucjl/schema.ts';
import { optional, positive, name as readName } from './values.ts';

/** A result has these keys beside its scenarios. */
const TAKEN = ['Summary', 'Trace', 'Settlement', 'Seams', 'Alone', 'Scenarios'].map(fold);
/** The costs of a scenario that is less likely would be lost in the solver's tolerances. */
const LEAST_PROBABILITY = 1e-5;

/** Undefined for a single one, which is certain whatever its weight. */
export function checkedScenarios(given: readonly Omit<Scenario, 'probability'>[]): Scenario[] | undefined {
  refuseAbove(LIMITS.scenarios, given.length, 'scenarios');
  if (given.length < 2) return undefined;
  const scenarios = withProbabilities(given);
  for (const [s, { name, probability }] of scenarios.entries()) {
    if (fold(name) === '') throw new InputError('the name of a scenario is empty');
    if (TAKEN.includes(fold(name)))
      throw new InputError(`a scenario cannot be named ${quote(name)}, which is a key of the result`);
    if (given.findIndex((other) => fold(other.name) === fold(name)) < s)
      throw new InputError(`two scenarios are named ${quote(name)}`);
    if (probability < LEAST_PROBABILITY)
      throw new InputError(
        `scenario ${quote(name)}: its weight is under ${100 * LEAST_PROBABILITY}% of the total; leave it out`,
      );
  }
  return scenarios;
}

/** Refuses so many scenarios of this case, before they are read or made. */
export function refuseTooLarge(grid: Case, count: number): void {
  const elements = SERIES_LISTS.reduce((sum, list) => sum + grid[list].length, 0);
  refuseAbove(LIMITS.scenarios, count, 'scenarios');
  refuseAbove(LIMITS.steps, count * grid.steps, `steps in all ${count} scenarios together`);
  refuseAbove(LIMITS.cells, count * grid.steps * elements, `elements times steps in all ${count} scenarios together`);
}

/** One scenario as it was read. `place` is what messages call its file. */
export interface GivenScenario extends Omit<Scenario, 'probability'> {
  place: string;
  grid: Case;
}

/** What a native document calls its scenario, or else `usual`, and its weight. */
export function scenarioOf(document: unknown, usual: string): Omit<Scenario, 'probability'> {
  const given = (key: string) => memberOf(memberOf(document, 'Parameters'), key);
  return {
    name: optional(readName, usual)(given(PARAMETER_KEYS.scenario.name)),
    weight: optional(positive, 1)(given(PARAMETER_KEYS.weight.name)),
  };
}

/** By section: the names of a document's elements. */
export function elementOrder(document: unknown): Map<string, string[]> {
  return new Map(
    [...members(document)].map(([key, section]) => [fold(key), isSection(section) ? [...members(section).keys()] : []]),
  );
}

/** The same document, with its elements in that order. */
export function inOrder(document: unknown, order: Map<string, string[]>): unknown {
  const sorted = (key: string, section: Map<string, unknown>) => {
    const known = order.get(fold(key))?.filter((name) => section.has(name)) ?? [];
    return new Map([...known.map((name): [string, unknown] => [name, undefined]), ...section]);
  };
  return new Map(
    [...members(document)].map(([key, section]) => [key, isSection(section) ? sorted(key, members(section)) : section]),
  );
}

const isSection = (value: unknown) => typeof value === 'object' && value !== null && !Array.isArray(value);

/** Besides any series, these fields may differ. */
const MAY_DIFFER = new Set([
  ...['rampUpMw', 'rampDownMw', 'startupLimitMw', 'shutdownLimitMw', 'shutdownCost', 'nonSpinningMw'],
  ...['initialLevelMwh', 'cyclic', 'penalty', 'used'],
]);

/** What a message calls a field that has no key of its name. */
const FIELD_NAMES: Record<string, string> = {
  startups: '"Startup costs ($)" or "Startup delays (h)"',
  minUpSteps: '"Minimum uptime (h)"',
  minDownSteps: '"Minimum downtime (h)"',
  initialSteps: '"Initial status (h)"',
  reserves: '"Reserve eligibility"',
  from: '"Source bus"',
  to: '"Target bus"',
  susceptance: '"Susceptance (S)"',
};

const LISTS = [
  ...RESOURCES.map(({ list, noun, schema }) => ({ list, noun, keys: schema?.keys })),
  ...(
    [
      ['buses', BUS],
      ['lines', LINE],
      ['interfaces', INTERFACE],
      ['reserves', RESERVE],
      ['contingencies', CONTINGENCY],
    ] as const
  ).map(([list, { noun, keys }]) => ({ list, noun, keys: keys as Keys })),
];

/** One case of them all. A difference in what they must share is refused by name. */
export function caseOfScenarios(given: readonly GivenScenario[]): Case {
  const [first] = given;
  const scenarios = within(given.at(-1)?.place ?? '', () => checkedScenarios(given));
  if (!scenarios) return first.grid;
  for (const { place, grid } of given) within(place, () => requireSameElements(grid, first));
  const all = stacked(
    given.map(({ grid }) => grid),
    { scenarios },
  );
  for (const { list, noun, keys } of LISTS) {
    const elements: readonly Element[] = all[list];
    for (const [at, { name, byScenario }] of elements.entries()) {
      for (const [s, { place, grid }] of given.entries()) {
        const isOther = (field: string) =>
          JSON.stringify(Reflect.get(grid[list][at], field)) !==
          JSON.stringify(Reflect.get(first.grid[list][at], field));
        const field = [
          ...Object.keys(byScenario?.[s] ?? {}).filter((key) => !MAY_DIFFER.has(key)),
          ...(list === 'thermal' ? ['mustRun', 'fixedStatus'] : list === 'contingencies' ? ['line'] : []).filter(
            isOther,
          ),
        ].at(0);
        if (field === undefined) continue;
        const what = FIELD_NAMES[field] ?? (keys?.[field] ? quote(keys[field].name) : 'its definition');
        throw new InputError(
          `${place}: ${noun} ${quote(name)}: ${what} differs from that in ${first.place}, but must be the same in every scenario`,
        );
      }
    }
  }
  return all;
}

function requireSameElements(grid: Case, { place, grid: first }: GivenScenario): void {
  const refuse = (cause: string) => new InputError(`${cause}, but every scenario must have the same`);
  const hours = ({ steps, stepMinutes }: Case) => `${Number(((steps * stepMinutes) / 60).toFixed(4))} h`;
  if (grid.stepMinutes !== first.stepMinutes)
    throw refuse(`the time step is ${grid.stepMinutes} min here, and ${first.stepMinutes} min in ${place}`);
  if (grid.steps !== first.steps)
    throw refuse(`the time horizon is ${hours(grid)} here, and ${hours(first)} in ${place}`);
  for (const { list, noun } of LISTS) {
    const [own, others] = [grid, first].map((one) => new Set(one[list].map(({ name }) => name)));
    const [added, missing] = [
      [...own].filter((name) => !others.has(name)),
      [...others].filter((name) => !own.has(name)),
    ];
    if (missing.length > 0) throw refuse(`${noun} ${listNames(missing)} is in ${place}, and not here`);
    if (added.length > 0) throw refuse(`${noun} ${listNames(added)} is here, and not in ${place}`);
  }
}
