import { type Form, type Variable, ZERO } from '../../model/program.ts';
import { amountOf, priceAt } from '../common.ts';
import type { Effort, Market, Part, Resource, Site } from '../resource.ts';
import type { CsvTable } from '../tables.ts';
import type { LineLoss } from './loss.ts';

/**
 * A region does not know a line's flow, which the whole grid sets. So it chooses a flow, and draws the loss of that.
 * A coupling constraint then holds the real flow to the one chosen.
 */
function addLosses(losses: readonly LineLoss[], site: Site): Part {
  const { program, steps } = site;
  const variables: Variable[] = [];
  losses.forEach(({ from, to, flowMw, lossMw, tripped }, index) => {
    for (let t = 0; t < steps; t++) {
      const key = site.takeKeys(2 * flowMw.length);
      const loss = tripped?.[t] ? ZERO : program.variable(key, 0, 0, lossMw[lossMw.length - 1]);
      variables.push(loss);
      if (tripped?.[t]) continue;
      const excess: Form = [loss, 1];
      for (let k = 1; k < flowMw.length; k++) {
        const widthMw = flowMw[k] - flowMw[k - 1];
        for (const way of [0, 1]) {
          const segment = program.variable(key + 2 * k + way, 0, 0, widthMw);
          site.lossyFlow(index, t).push(segment, 1 - 2 * way);
          excess.push(segment, (lossMw[k - 1] - lossMw[k]) / widthMw);
        }
      }
      program.row(key + 1, excess, 0, Infinity);
      for (const bus of [from, to]) site.injection(bus, t).push(loss, -0.5);
    }
  });
  return {
    statuses: [],
    read(values, { lossMw }) {
      for (const [at, loss] of variables.entries()) lossMw[at] = amountOf(program, loss, values);
    },
  };
}

/** The best choice is a point of the curve, in one direction. Where power is worth less than nothing, it is the last. */
function boundTerm(
  { from, to, flowMw, lossMw, tripped }: LineLoss,
  market: Market,
  { respond }: Effort,
  index: number,
): number {
  let term = 0;
  for (let t = 0; t < market.steps; t++) {
    if (tripped?.[t]) continue;
    const point = market.firstLossyFlow + index;
    const flowPrice = priceAt(market, point, t);
    const price = (priceAt(market, from, t) + priceAt(market, to, t)) / 2;
    const costs = flowMw.map((mw, k) => price * lossMw[k] - Math.abs(flowPrice) * mw);
    const best = costs.indexOf(Math.min(...costs));
    term += costs[best];
    respond?.(point, t, Math.sign(flowPrice) * flowMw[best]);
    for (const bus of [from, to]) respond?.(bus, t, -lossMw[best] / 2);
  }
  return term;
}

const table: CsvTable<LineLoss> = {
  file: 'losses.csv',
  header: 'line,step,loss_mw',
  rare: true,
  cells: (_, index, t, { schedule }) => [schedule.lossMw[index][t]],
};

export const lineLoss = {
  list: 'losses',
  noun: 'line with losses',
  buses: ({ from, to }) => [from, to],
  renumbered: (loss, busAt): LineLoss => ({ ...loss, from: busAt(loss.from), to: busAt(loss.to) }),
  window: (loss, cut): LineLoss => (loss.tripped ? { ...loss, tripped: cut(loss.tripped) } : loss),
  weighted: (loss): LineLoss => loss,
  work: 0.3,
  swingMw: ({ lossMw }) => lossMw[lossMw.length - 1] / 4,
  supplyMw: () => [0, 0],
  addToProgram: addLosses,
  boundTerm,
  decisions: [{ field: 'lossMw', key: 'Line loss (MW)', injects: () => [-0.5, -0.5] }],
  derived: [],
  tables: [table],
} as const satisfies Resource<LineLoss>;
