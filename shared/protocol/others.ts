import * as z from 'zod';
import { sumOf } from '../admm/vectors.ts';
import { contribution, type Epoch } from './epoch.ts';
import type { Orders } from './orders.ts';
import { atBarrier, type Board, contributionIn } from './readiness.ts';
import { vector, whole } from './values.ts';

/** All that a region needs of its neighbours' figures: their sums. */
export const others = z.strictObject({
  epochId: whole,
  contribution,
  /** By step: what they could add without starting a unit, as far as they have said, and whether all of them have. */
  spareMw: vector,
  isSpareKnown: z.boolean(),
});
export type Others = z.infer<typeof others>;

/** From the latest values that the neighbours have published, however old. */
export function othersOf(region: number, board: Board, run: { orders: Orders; epoch: Epoch; steps: number }): Others {
  const { orders, epoch, steps } = run;
  const neighbours = epoch.neighbours[region];
  const published = neighbours.map((other) => atBarrier(board[other], orders));
  const parts = neighbours.map((other, at) => contributionIn(epoch, other, published[at]));
  const none = new Float64Array(epoch.constraints.length);
  return {
    epochId: epoch.id,
    contribution: {
      mw: sumOf([none, ...parts.map(({ mw }) => mw)]),
      interceptMw: sumOf([none, ...parts.map(({ interceptMw }) => interceptMw)]),
    },
    spareMw: sumOf([new Float64Array(steps), ...published.flatMap((one) => one?.spareMw ?? [])]),
    isSpareKnown: published.every((one) => one?.spareMw),
  };
}
