import { type Variable, ZERO } from '../model/program.ts';
import { amountOf, priceAt } from './common.ts';
import type { DecisionField } from './fields.ts';
import type { Effort, Market, Part, Response, Site } from './resource.ts';

/** A resource with one quantity in each step, within limits and at a price, and with no rule across steps. */
export interface Linear<E> {
  field: Exclude<DecisionField, 'on'>;
  buses(element: E): number[];
  /** What 1 MW injects at each of those buses. */
  injects(element: E): number[];
  lowMw(element: E, step: number): number;
  highMw(element: E, step: number): number;
  cost(element: E, step: number): number;
}

/** All that the program and the bound need of such a resource. */
export function linearResource<E>(linear: Linear<E>) {
  return {
    work: 0.05,
    addToProgram: (elements: readonly E[], site: Site) => addLinear(linear, elements, site),
    boundTerm: (element: E, market: Market, { respond }: Effort) => leastNetCost(linear, element, market, respond),
    supplyMw: (element: E, t: number) =>
      linear.injects(element).map((factor) => factor * (factor > 0 ? linear.highMw : linear.lowMw)(element, t)),
  };
}

/** Also gives the variables, by element and step. */
export function addLinear<E>(
  { field, buses, injects, lowMw, highMw, cost }: Linear<E>,
  elements: readonly E[],
  site: Site,
): Part & { variables: Variable[] } {
  const { program, steps } = site;
  const firstKey = site.takeKeys(elements.length * steps);
  const variables: Variable[] = [];
  for (const element of elements) {
    const ends = buses(element);
    const factors = injects(element);
    for (let t = 0; t < steps; t++) {
      const mw = program.variable(firstKey + variables.length, cost(element, t), lowMw(element, t), highMw(element, t));
      variables.push(mw);
      for (let end = 0; mw !== ZERO && end < ends.length; end++) site.injection(ends[end], t).push(mw, factors[end]);
    }
  }
  return {
    variables,
    statuses: [],
    read(values, dispatch) {
      const table = dispatch[field];
      for (let i = 0; i < variables.length; i++) table[i] = amountOf(program, variables[i], values);
    },
  };
}

export function leastNetCost<E>(
  { buses, injects, lowMw, highMw, cost }: Linear<E>,
  element: E,
  market: Market,
  respond?: Response,
): number {
  const ends = buses(element);
  const factors = injects(element);
  let term = 0;
  for (let t = 0; t < market.steps; t++) {
    let netCost = cost(element, t);
    for (let end = 0; end < ends.length; end++) netCost -= factors[end] * priceAt(market, ends[end], t);
    const mw = netCost < 0 ? highMw(element, t) : lowMw(element, t);
    term += netCost * mw;
    for (let end = 0; respond && end < ends.length; end++) respond(ends[end], t, factors[end] * mw);
  }
  return term;
}
