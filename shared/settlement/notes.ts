/** What every statement of a settlement must say. All parties read these, so none holds a total. */
import { listNames } from '../formats/messages.ts';
import { regionsByBus } from '../grid/public-grid.ts';
import { hardReserves } from '../grid/reserves.ts';
import { percent } from '../report/format.ts';
import type { Books } from './books.ts';
import type { Rule } from './statement.ts';

export interface Findings {
  rule: Rule;
  /** The parties whose run alone failed, and those that said nothing. */
  failed: string[];
  silent: string[];
  costsMore: boolean;
}

export function notesOf(books: Books, { rule, failed, silent, costsMore }: Findings): string[] {
  const { shares, rule: agreed } = books.pool.settlement;
  const held = books.hourly?.held ?? [];
  const isIncomplete = failed.length + silent.length + held.length > 0;
  const later = books.hourly ? ' The next hour with every party makes up for it.' : '';
  const count = books.pool.grid.scenarios?.length;
  return [
    count !== undefined &&
      `${books.hourly ? "After a plan's first hour, the" : 'These'} amounts are expected values: the mean of ${count} scenarios, by their weights.`,
    !shares && 'The seams give no shares, so all parties have equal ones.',
    rule === 'prices' &&
      books.priceQuality !== 'exact' &&
      'These payments rest on rough prices, which may be far from the true ones. Run again with more time before anyone pays.',
    held.length > 0 &&
      `Party ${listNames(held)} was absent, and pays as in its last plan. The top-ups only balance that among the others.`,
    failed.length > 0 && `The run alone of party ${listNames(failed)} failed, so its saving is missing.`,
    silent.length > 0 && `Party ${listNames(silent)} did not say what it saved.`,
    isIncomplete && `No loser is topped up while a saving is missing, so a benefit may be below zero.${later}`,
    rule !== agreed && 'The rule "savings" needs every saving, so energy and reserve are paid at the prices instead.',
    costsMore &&
      `The pool as a whole costs more than its parties alone, so no top-up can cover every loss. ${causeOf(books)}`,
  ].filter((note) => note !== false);
}

function causeOf({ pool, gap, hourly }: Books): string {
  const { grid } = pool;
  const causes = [
    hasLoop(pool) &&
      'loop flows: closed AC ties carry power that no party chose to send, and units must run to keep them within their limits',
    grid.contingencies.length > 0 && 'the cost of guarding against the loss of a tie',
    hardReserves(grid).length > 0 && 'a hard pooled reserve, which a party alone may leave short at a penalty',
    hourly && 'units that stand otherwise in the pool than alone, after the hours before',
    `the pool's schedule, which is ${gap === null ? 'not proven near' : `proven only within ${percent(gap)} of`} the best`,
  ].filter((cause) => typeof cause === 'string');
  return `The likely cause is ${causes[0]}.${causes.length > 1 ? ` It may also be ${causes.slice(1).join('; or ')}.` : ''}`;
}

/** Whether the AC ties give more than one way between two parties. */
function hasLoop({ grid, partition }: Books['pool']): boolean {
  const partyOf = regionsByBus(partition);
  let groups = partition.map((_, party) => party);
  return grid.lines.some(({ from, to }) => {
    const [a, b] = [groups[partyOf[from]], groups[partyOf[to]]];
    groups = groups.map((group) => (group === a ? b : group));
    return a === b;
  });
}
