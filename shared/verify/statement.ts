import { quote } from '../formats/messages.ts';
import type { Figures, Statement } from '../settlement/statement.ts';
import { sum } from './audit.ts';
import type { Violation } from './violation.ts';

/** Half a cent. */
const EXACT = 0.005;

type Sum = [what: string, said: number | null, actual: number | null, slack?: number];

const paymentsIn = (lines: readonly { payment: number }[]): number => sum(lines.map(({ payment }) => payment));

function sumsOf(figures: Figures): Sum[] {
  const { aloneCost, cost, energyPayment, reservePayment, contractPayment, topUp, payment, netCost, benefit } = figures;
  return [
    ['payment', payment, energyPayment + reservePayment + contractPayment + topUp],
    ['netCost', netCost, cost - payment],
    ['benefit', benefit, aloneCost === null ? null : aloneCost - cost + payment - contractPayment],
  ];
}

/** Checks that statements add up. `cost` is the schedule's: one party's own, or with `areAll` that of the whole grid. */
export function checkStatements(statements: readonly Statement[], cost: number, areAll: boolean): Violation[] {
  const slack = 0.01 * sum(statements.map(({ hours }) => 2 * (hours?.length ?? 1))) + 1e-6 * Math.abs(cost);
  const own = statements.flatMap((statement) => {
    const { party, ties, reserves, contracts, hours = [], units } = statement;
    const byHour = (key: 'cost' | 'energyPayment' | 'reservePayment'): Sum => [
      key,
      statement[key],
      sum(hours.map((hour) => hour[key])),
    ];
    const sums: Sum[] = [
      ['energyPayment', statement.energyPayment, paymentsIn(ties)],
      ['reservePayment', statement.reservePayment, paymentsIn(reserves)],
      ['contractPayment', statement.contractPayment, paymentsIn(contracts)],
      ...sumsOf(statement),
      ...hours.flatMap((hour) => sumsOf(hour).map(([what, ...rest]): Sum => [`${what} from ${hour.from}`, ...rest])),
      ...(hours.length > 0 ? (['cost', 'energyPayment', 'reservePayment'] as const).map(byHour) : []),
      ...units.map((unit): Sum => [`loss of ${quote(unit.name)}`, unit.loss, Math.max(unit.cost - unit.revenue, 0)]),
    ];
    return misses(
      party,
      `the statement of ${quote(party)}`,
      areAll ? sums : [...sums, ['cost', statement.cost, cost + statement.sharedCost, slack]],
    );
  });
  const together: Sum[] = [
    ['sum of payments', paymentsIn(statements), 0],
    ['sum of costs', sum(statements.map((statement) => statement.cost)), cost, slack + 1e-5 * Math.abs(cost)],
  ];
  return [...own, ...(areAll ? misses('Settlement', 'the statements', together) : [])];
}

function misses(element: string, place: string, sums: readonly Sum[]): Violation[] {
  const shown = (value: number | null) => value?.toFixed(2) ?? 'none';
  return sums.flatMap(([what, said, actual, slack = EXACT]) => {
    const amount = Math.abs((said ?? 0) - (actual ?? 0));
    if (amount <= slack && (said === null) === (actual === null)) return [];
    const message = `${place}: the ${what} is ${shown(said)}, but should be ${shown(actual)}`;
    return [{ rule: 'settlement', element, step: null, amount, message }];
  });
}
