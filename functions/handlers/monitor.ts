import { monitor } from '../../shared/coordinator/monitor.ts';
import { queueProber } from '../runs/queue-probe.ts';
import type { Step } from '../runs/step.ts';
import { watch } from '../runs/watch.ts';

export function handler(step: Step): Promise<Step> {
  const workId = step.workId ?? step.runId;
  const servedUntilMs = queueProber(workId);
  return watch(step, (ports) => monitor(workId, { ...ports, servedUntilMs }));
}
