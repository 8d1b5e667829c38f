import { logger, measure } from '#platform/telemetry.ts';
import type { Message, Ports } from '../../shared/protocol/ports.ts';
import { iterateAndWrite } from '../../shared/region/iterate.ts';

/** One iteration of one region, noted in the log. */
export async function iterateOnce(message: Message, ports: Ports): Promise<void> {
  const { outcome, phase, computeMs } = await iterateAndWrite(message, ports);
  logger.info('iteration', { ...message, outcome, phase, computeMs });
  if (outcome === 'solved') measure(message, { Iterations: 1, ComputeMs: computeMs });
}
