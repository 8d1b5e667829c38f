import { InputError } from '../../errors.ts';
import { type CostFunction, piecewise, polynomial } from '../cost-functions.ts';
import { within } from '../messages.ts';
import { finite, listOf, numberWhere, wholeNumber } from '../values.ts';

/** A row of `gencost` or `dclinecost`. */
export interface Cost extends CostFunction {
  startup: number;
  shutdown: number;
}

const costModel = numberWhere('1 (piecewise linear) or 2 (polynomial)', (model) => model === 1 || model === 2);

export function costOf(row: number[]): Cost {
  const [, startup, shutdown, , ...parameters] = listOf(finite, 'column')(row);
  const isPiecewise = within('MODEL (column 1)', () => costModel(row[0])) === 1;
  const count = within('NCOST (column 4)', () => wholeNumber(row[3]));
  const length = isPiecewise ? 2 * count : count;
  if (parameters.length < length) {
    throw new InputError(`NCOST is ${count}, which needs ${length} values, but the row has ${parameters.length}`);
  }
  return { startup, shutdown, ...(isPiecewise ? piecewise : polynomial)(parameters.slice(0, length)) };
}
