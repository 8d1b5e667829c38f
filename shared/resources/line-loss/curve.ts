import type { LineLoss } from './loss.ts';

/** Its curve at a flow either way. Past the last point the last slope goes on. */
export function lossAt({ flowMw, lossMw }: Pick<LineLoss, 'flowMw' | 'lossMw'>, mw: number): number {
  let k = 1;
  while (k + 1 < flowMw.length && flowMw[k] < Math.abs(mw)) k++;
  return lossMw[k - 1] + ((lossMw[k] - lossMw[k - 1]) * (Math.abs(mw) - flowMw[k - 1])) / (flowMw[k] - flowMw[k - 1]);
}
