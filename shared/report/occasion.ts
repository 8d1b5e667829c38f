import { type InputFile, textOf } from '../formats/input-file.ts';
import { parseJson } from '../formats/json-read.ts';
import { listNames, within } from '../formats/messages.ts';
import { openRecord } from '../formats/records.ts';
import { flag, listOf, optional, text } from '../formats/values.ts';
import type { Outage } from '../operations/outage.ts';
import type { Zone } from './clock.ts';
import { withoutIds } from './on-the-clock.ts';

/** What a page says that neither the case nor the solution holds. */
export interface Occasion {
  /** The case's or the grid's. */
  name?: string;
  /** When the first step begins, in ISO 8601. */
  start?: string;
  /** By default, the one that `start` is written in. */
  zone?: Zone;
  /** Why a plan may not be the one to follow. */
  cautions?: readonly string[];
}

interface PlanFacts {
  provisional?: boolean;
  staleBecause?: readonly string[];
  outages?: readonly Pick<Outage, 'outageId' | 'generators' | 'lines'>[];
}

/** For a page, which has no use for ids. Several forecasts then make one line. */
export function pageCautions(plan: PlanFacts): string[] {
  const namesOf = (id: string) => {
    const outage = plan.outages?.find(({ outageId }) => outageId === id);
    return outage && listNames([...outage.generators, ...outage.lines]);
  };
  return [...new Set(planCautions(plan).map((caution) => withoutIds(caution, namesOf)))];
}

export function planCautions(plan: PlanFacts): string[] {
  return [
    ...(plan.staleBecause ?? []).map((reason) => `Stale: ${reason}`),
    ...(plan.provisional ? ['Provisional: the schedule is valid, and its run may still find a cheaper one.'] : []),
  ];
}

const readPlanFacts = openRecord({
  grid: optional(text),
  from: optional(text),
  provisional: optional(flag),
  staleBecause: optional(listOf(text)),
  outages: optional(listOf(openRecord({ outageId: text, generators: listOf(text), lines: listOf(text) }))),
});

/** A plan knows its grid and its time. Any other result leaves the occasion as it is. */
export function withPlanFacts(occasion: Occasion, result: InputFile): Occasion {
  const json = textOf(result);
  if (!json.includes('"initialState"')) return occasion;
  const plan = within(result.name, () => readPlanFacts(parseJson(json)));
  const start = occasion.start ?? plan.from;
  return { ...occasion, name: plan.grid ?? occasion.name, start, cautions: pageCautions(plan) };
}
