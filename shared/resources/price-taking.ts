import { type Form, NO_KEY, Program, type Variable } from '../model/program.ts';
import { priceAt } from './common.ts';
import type { Holder } from './holder.ts';
import { productPrice, productsOf } from './offers.ts';
import type { Effort, Market } from './resource.ts';

/** A holder in a program. By step, and then by position in its `reserves`. */
export interface HolderForms {
  injectionMw: Form[];
  reserveMw: Variable[][];
}

/** A holder's term of the bound, from the linear program that `add` builds for it alone. */
export function relaxedTerm(
  holder: Holder,
  market: Market,
  { solver, respond }: Effort,
  add: (program: Program, firstKey: number) => HolderForms,
): number {
  const program = new Program();
  const { injectionMw, reserveMw } = add(program, NO_KEY + 1);
  const products = productsOf(holder, market.products);
  injectionMw.forEach((form, t) => {
    program.addCost(form, -priceAt(market, holder.bus, t));
    for (const [at, held] of reserveMw[t].entries()) program.addCost([held, 1], -productPrice(market, products[at], t));
  });
  const optimum = solver?.relaxation(program);
  if (!optimum) return program.leastObjective();
  for (let t = 0; respond && t < market.steps; t++) {
    respond(holder.bus, t, program.evaluate(injectionMw[t], optimum.values));
    for (const [at, held] of reserveMw[t].entries()) {
      for (const reserve of products[at].countsToward)
        respond(market.busCount + reserve, t, program.value(held, optimum.values));
    }
  }
  return optimum.bound;
}
