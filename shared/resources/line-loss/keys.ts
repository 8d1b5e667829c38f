import { InputError } from '../../errors.ts';
import { type Fields, maybe, type Warn } from '../../formats/ucjl/schema.ts';
import { listOf, nonNegative } from '../../formats/values.ts';
import type { LineLoss } from './loss.ts';

/** A file gives them among its line's. */
export const LOSS_KEYS = {
  lossFlowMw: maybe('Loss curve flow (MW)', listOf(nonNegative, 'point'), {
    own: true,
    note: 'Points from 0. The last is a hard limit on the flow, which is that at the middle of the line.',
  }),
  lossMw: maybe('Loss curve loss (MW)', listOf(nonNegative, 'point'), {
    own: true,
    note: 'The loss at each, convex and from 0. Half is drawn at each end.',
  }),
};

/** A slope that falls by less is rounding. */
const ROUNDING_MW = 2e-3;

/** The half that is drawn at the far end would grow as fast as the flow, so no more would arrive. */
const STEEPEST = 2;

export function curveOf(
  { lossFlowMw: flowMw, lossMw }: Fields<typeof LOSS_KEYS>,
  warn: Warn,
): Pick<LineLoss, 'flowMw' | 'lossMw'> | undefined {
  const [flows, losses] = [LOSS_KEYS.lossFlowMw.name, LOSS_KEYS.lossMw.name].map((name) => `"${name}"`);
  if (!flowMw?.length && !lossMw?.length) return undefined;
  if (!flowMw || !lossMw) throw new InputError(`${flowMw ? flows : losses} needs ${flowMw ? losses : flows} too`);
  if (flowMw.length !== lossMw.length)
    throw new InputError(`${flows} has length ${flowMw.length}, but ${losses} has ${lossMw.length}`);
  if (flowMw.length < 2 || flowMw[0] !== 0 || lossMw[0] !== 0)
    throw new InputError('a loss curve begins at a flow of 0 and a loss of 0, and has at least one more point');
  const convex = [0];
  let steepest = 0;
  for (let k = 1; k < flowMw.length; k++) {
    const widthMw = flowMw[k] - flowMw[k - 1];
    if (widthMw <= 0) throw new InputError(`${flows}: the points must rise, but ${flowMw[k]} follows ${flowMw[k - 1]}`);
    const leastMw = convex[k - 1] + steepest * widthMw;
    if (leastMw - lossMw[k] > ROUNDING_MW)
      warn('Loss curves that are not convex had each slope raised to the one before');
    convex.push(leastMw - lossMw[k] > 1e-12 * leastMw ? leastMw : lossMw[k]);
    steepest = (convex[k] - convex[k - 1]) / widthMw;
  }
  if (steepest >= STEEPEST)
    throw new InputError(`${losses}: the loss must grow by less than ${STEEPEST} MW for each MW of flow`);
  return { flowMw, lossMw: convex };
}
