/**
 * A case with scenarios has them end to end: every series holds the first scenario's steps, then the second's, and so
 * on. So whatever goes step by step needs to know nothing of them. This is the arithmetic of that layout.
 */
import { quote } from '../formats/messages.ts';
import type { Series } from './series.ts';

export interface Scenario {
  name: string;
  /** As the user gave it, and as a share of all the weights. */
  weight: number;
  probability: number;
}

export interface Steps {
  /** Of all scenarios together. */
  steps: number;
  /** Absent where there is only one. */
  scenarios?: readonly Scenario[];
  /** On a rolling horizon: so many first steps have the same data in every scenario, and get one dispatch. */
  sharedSteps?: number;
}

export function withProbabilities(given: readonly Omit<Scenario, 'probability'>[]): Scenario[] {
  const total = given.reduce((sum, { weight }) => sum + weight, 0);
  return given.map(({ name, weight }) => ({ name, weight, probability: weight / total }));
}

/** Those fields alone, to copy. */
export const stepsOf = ({ steps, scenarios, sharedSteps }: Steps): Steps => ({
  steps,
  ...(scenarios && { scenarios }),
  ...(scenarios && sharedSteps && { sharedSteps }),
});

export const scenarioCount = ({ scenarios }: Pick<Steps, 'scenarios'>): number => scenarios?.length ?? 1;

/** The steps of one scenario. */
export const horizonOf = (all: Steps): number => all.steps / scenarioCount(all);

export const scenarioAt = (all: Steps, step: number): number => Math.floor(step / horizonOf(all));

/** With commitments fixed, nothing links them. */
export const areScenariosApart = ({ scenarios, sharedSteps }: Steps): boolean => Boolean(scenarios) && !sharedSteps;

export const probabilityAt = (all: Steps, step: number): number =>
  all.scenarios?.[scenarioAt(all, step)].probability ?? 1;

export const haveSameScenarios = (
  { scenarios: a = [] }: Pick<Steps, 'scenarios'>,
  { scenarios: b = [] }: Pick<Steps, 'scenarios'>,
): boolean => a.length === b.length && a.every(({ name }, s) => name === b[s].name);

/** One scenario's part of a series, or of any list that has as many entries for each. */
export const partOf = <T>(row: Series<T>, count: number, s: number): T[] =>
  row.slice((s * row.length) / count, ((s + 1) * row.length) / count);

/** The same series in every scenario. */
export const inEvery = <T>(all: Pick<Steps, 'scenarios'>, row: Series<T>): T[] =>
  new Array<Series<T>>(scenarioCount(all)).fill(row).flat() as T[];

/** By step of the horizon: the mean over the scenarios, by weight. Where all agree it is that very value. */
export function expected({ scenarios }: Pick<Steps, 'scenarios'>, row: Series): number[] {
  if (!scenarios) return [...row];
  const steps = row.length / scenarios.length;
  return Array.from({ length: steps }, (_, t) =>
    scenarios.every((_, s) => row[s * steps + t] === row[t])
      ? row[t]
      : scenarios.reduce((sum, { probability }, s) => sum + probability * row[s * steps + t], 0),
  );
}

/** For a message. Steps count from 1. */
export function stepName(all: Steps, step: number): string {
  const [steps, name] = [horizonOf(all), all.scenarios?.[scenarioAt(all, step)].name];
  return `step ${(step % steps) + 1}${name === undefined ? '' : ` of scenario ${quote(name)}`}`;
}

export const inScenario = (name: string, message: string): string => `In scenario ${quote(name)}: ${message}`;

/** `byScenario` has each one's messages. One that all of them have is said once, and any other with its scenario. */
export function scenarioMessages(
  scenarios: readonly { name: string }[],
  byScenario: readonly (readonly string[])[],
): string[] {
  const isCommon = (message: string) => byScenario.every((own) => own.includes(message));
  const own = scenarios.flatMap(({ name }, s) =>
    byScenario[s].filter((message) => !isCommon(message)).map((message) => inScenario(name, message)),
  );
  return [...byScenario[0].filter(isCommon), ...own];
}

/** A step's probability over that of equal scenarios. */
export const likelihoodAt = (all: Steps, step: number): number => probabilityAt(all, step) * scenarioCount(all);

/** The reverse, for one scenario: its own, and those of all. */
export function warningsIn(scenarios: readonly { name: string }[], warnings: readonly string[], s: number): string[] {
  const openings = scenarios.map(({ name }) => inScenario(name, ''));
  return warnings.flatMap((warning) => {
    if (warning.startsWith(openings[s])) return [warning.slice(openings[s].length)];
    return openings.some((opening) => warning.startsWith(opening)) ? [] : [warning];
  });
}
