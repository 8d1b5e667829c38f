import { NoScheduleError } from '../errors.ts';
import type { Case, Partition } from '../grid/case.ts';
import type { Network } from '../grid/network.ts';
import type { Schedule } from '../grid/schedule.ts';
import { scheduleFrom } from '../model/assembly.ts';
import { type Dispatch, isWhole } from '../model/region.ts';
import { closeBalance, rescued } from '../model/rescue.ts';
import { checkSchedule, type Verdict } from '../verify/check.ts';
import type { Ledger, RegionState } from './records.ts';

interface Checked {
  schedule: Schedule;
  verdict: Verdict;
  rescued: boolean;
}

/** The settled schedule if the checker accepts it, or else the cheapest that can be rescued. */
export function bestValid(
  grid: Case,
  partition: Partition,
  networks: Network[],
  ledger: Ledger,
  states: RegionState[],
): Checked {
  const { bestIds, silent } = ledger.control;
  const dispatches = states.map(({ current, valid, kept }, r): Dispatch | undefined => {
    const inBest = [kept, current, valid].find((candidate) => candidate && candidate.id === bestIds?.[r]);
    const storageDecided = current?.dispatch.status.subarray(current.dispatch.thermalMw.length).every(isWhole);
    return (inBest ?? (storageDecided && !silent.includes(r) ? current : (valid ?? current)))?.dispatch;
  });
  const check = (schedule: Schedule, isRescued: boolean) => ({
    schedule,
    verdict: checkSchedule(grid, schedule),
    rescued: isRescued,
  });
  const candidates: Checked[] = [];
  if (bestIds) {
    const schedule = scheduleFrom(grid, partition, dispatches);
    const imbalanceMw = closeBalance(grid, networks, schedule);
    candidates.push(check(schedule, false));
    if (candidates[0].verdict.valid && (imbalanceMw < 1e-4 || !ledger.cutShort)) return candidates[0];
  }
  const held = new Set(silent.flatMap((r) => partition[r].buses));
  const rough = scheduleFrom(grid, partition, dispatches);
  for (const threshold of [0.01, -1]) candidates.push(check(rescued(grid, networks, rough, threshold, held), true));
  const [cheapest] = candidates.filter(({ verdict }) => verdict.valid).sort((a, b) => a.verdict.cost - b.verdict.cost);
  if (cheapest) return cheapest;
  const { message } = candidates[0].verdict.violations[0];
  if (ledger.cutShort || silent.length > 0)
    throw new NoScheduleError(`The run ended before it had a valid schedule: ${message}`, 'failed');
  throw new NoScheduleError(`No schedule that keeps every rule was found. In the nearest, ${message}`, 'infeasible');
}
