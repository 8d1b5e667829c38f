import { ports } from '../aws/ports.ts';
import { queueHandler } from '../aws/queue-handler.ts';
import { iterateOnce } from '../runs/iteration.ts';
import { answerProbe } from '../runs/queue-probe.ts';

/** One iteration of one region. */
export const handler = queueHandler(async (work) => {
  if ('probeMs' in work) await answerProbe(work);
  if ('sequence' in work) await iterateOnce(work, ports);
});
