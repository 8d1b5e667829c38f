import { iterateAndWrite } from '../../shared/region/iterate.ts';
import { ports } from '../aws/ports.ts';
import { queueHandler, recordIteration } from '../runs/queue-handler.ts';
import { answerProbe } from '../runs/queue-probe.ts';

/** One iteration of one region. */
export const handler = queueHandler(async (work) => {
  if ('probeMs' in work) await answerProbe(work);
  if ('sequence' in work) recordIteration(work, await iterateAndWrite(work, ports));
});
