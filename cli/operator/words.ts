import { sum } from 'd3-array';
import type { PlanEntry, Replan, Run, ServedPlan, TieOutage } from '../../shared/api/answers.ts';
import type { StopCause } from '../../shared/grid/solution.ts';
import type { PlanChanges } from '../../shared/operations/changes.ts';
import type { Outage } from '../../shared/operations/outage.ts';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../shared/operations/time.ts';
import { Clock, dateAndTime, localZone } from '../../shared/report/clock.ts';
import { amount, counted, dollars, figure } from '../../shared/report/format.ts';
import { benefitWords } from '../../shared/report/statement-rows.ts';
import { switchesOf, type UnitStatus } from '../../shared/report/switches.ts';
import type { PoolStatement, Statement } from '../../shared/settlement/statement.ts';
import { TOLERANCE_MW } from '../../shared/verify/violation.ts';
import type { Service } from '../remote/service.ts';

/** Plans, runs and outages in words, the same in the commands and the console. Times are this machine's. */
export const ZONE = localZone();

/** MW or MWh that would round to nothing. */
const LEAST_SHOWN = 0.05;
const LEAST_DOLLARS = 1;

export const localTime = (time: string): string => dateAndTime(Date.parse(time), ZONE);

export function ago(time: string, nowMs: number): string {
  const ms = nowMs - Date.parse(time);
  if (ms < MINUTE_MS) return 'just now';
  if (ms < 2 * HOUR_MS) return `${Math.floor(ms / MINUTE_MS)} min ago`;
  return ms < 2 * DAY_MS ? `${Math.floor(ms / HOUR_MS)} h ago` : `${Math.floor(ms / DAY_MS)} days ago`;
}

export const CAUSES: Record<Run['kind'], string> = {
  study: 'study',
  hourly: 'hourly',
  outage: 'outage',
  requested: 'on request',
  case: 'new case',
};

/** A run that was ended by hand has the status `time-limit` too, so there the cause stands in for it. */
export function outcomeWords({ status, stoppedBy, queued }: Pick<Run, 'status' | 'stoppedBy' | 'queued'>): string {
  if (queued) return 'waiting its turn';
  if (status === 'time-limit') return stoppedBy ? STOPS[stoppedBy] : 'cut short';
  return stoppedBy ? `${status} (${STOPS[stoppedBy]})` : status;
}

const STOPS: Record<StopCause, string> = {
  gap: 'gap proven',
  'no-gain': 'nothing cheaper found',
  time: 'time limit reached',
  interrupt: 'ended by hand',
  'silent-region': 'a region fell silent',
};

/** A pool's cost has nothing of a party that was absent. */
export const costWords = (cost: number, held: readonly string[] = []): string =>
  dollars(cost) + (held.length > 0 ? ` without ${held.join(', ')}` : '');

/** What became of the re-plan that a change asked for. The answer's warnings say why. */
export const planningWords = ({ delayed }: Replan): string =>
  delayed === 'unasked' ? 'No re-plan could be asked for' : delayed === 'queued' ? 'A re-plan is queued' : 'Planning';

const signed = (text: string) => (text.startsWith('-') || !/[1-9]/.test(text) ? text : `+${text}`);

/** A grid's newest plan, or a run's. */
export async function fetchPlan(
  service: Service,
  which: { runId: string } | { grid: string; provisional: boolean },
): Promise<ServedPlan> {
  const text = await ('runId' in which
    ? service.text('getRunPlan', which)
    : service.text('getPlan', { grid: which.grid }, { query: { provisional: which.provisional } }));
  return JSON.parse(text);
}

export const hourIn = ({ from }: { from: string }, time: string): number =>
  (Date.parse(time) - Date.parse(from)) / HOUR_MS;

export const clockOf = (period: { from: string; until: string }): Clock =>
  new Clock(hourIn(period, period.until), Date.parse(period.from), ZONE);

/** A coordinator's plan has only ties and prices. */
export const hasUnits = (plan: ServedPlan): boolean => 'Is on' in plan;

/** Of a pool's plan, once it is settled: the party's statement, or the coordinator's. */
export const statementIn = (plan: ServedPlan): Statement | undefined => (hasUnits(plan) ? plan.Settlement : undefined);
export const paymentsIn = (plan: ServedPlan) =>
  hasUnits(plan) ? undefined : (plan.Settlement as PoolStatement | undefined);

/** A party's is its net cost, once that is known. */
export function planCostWords({ cost, held, settlement }: Pick<PlanEntry, 'cost' | 'held' | 'settlement'>): string {
  if (!settlement || !('netCost' in settlement)) return costWords(cost, held);
  return `${dollars(settlement.netCost)} net, ${benefitWords(settlement)}`;
}

export const isOfPool = (plan: object): boolean => 'Tie flow (MW)' in plan;

export function unitsOf(plan: ServedPlan): UnitStatus[] {
  const before = new Map(plan.initialState.generators.map(({ name, statusHours }) => [name, statusHours > 0]));
  return Object.entries(plan['Is on']).map(([name, statuses]) => {
    const on = statuses.map((status) => status > 0.5);
    return { name, on, wasOn: before.get(name) ?? on[0] };
  });
}

/** Each start and stop from `fromStep` on, as a row of its time, its unit, the change and how long that holds. */
export function switchRows(plan: ServedPlan, fromStep = 0): string[][] {
  const clock = clockOf(plan);
  const at = (step: number) => clock.at((step * plan.stepMinutes) / 60);
  return switchesOf(unitsOf(plan))
    .filter(({ step }) => step >= fromStep)
    .map(({ unit, step, starts, untilStep }) => [
      at(step),
      unit.name,
      starts ? 'starts' : 'stops',
      untilStep === undefined ? 'the end' : at(untilStep),
    ]);
}

export function shedMwh(plan: ServedPlan): number {
  const totalMw = sum(Object.values(plan['Load curtail (MW)']), (row) =>
    sum(row, (mw) => (mw > TOLERANCE_MW ? mw : 0)),
  );
  return (totalMw * plan.stepMinutes) / 60;
}

/** One line, for a list of plans. */
export function changesInBrief(changes: PlanChanges | null): string {
  if (!changes) return '–';
  const { starts, stops, movedMwh, sharedStepsCost, lastSharedStepsCost } = changes;
  const cost =
    signed(dollars(sharedStepsCost)) +
    (lastSharedStepsCost === undefined ? ' in fuel and starts alone' : '') +
    (changes.sharedStepsPayment === undefined ? '' : ' net of payments');
  const parts = [
    ...(starts.length > 0 ? [counted(starts.length, 'start')] : []),
    ...(stops.length > 0 ? [counted(stops.length, 'stop')] : []),
    ...(movedMwh >= LEAST_SHOWN ? [`${amount(movedMwh)} MWh moved`] : []),
  ];
  return parts.length === 0 && Math.abs(sharedStepsCost) < LEAST_DOLLARS ? 'nothing' : [...parts, cost].join(', ');
}

/** A row for each spell in which a unit now runs or rests otherwise, in order of time. */
export function statusChangeRows(plan: ServedPlan, { starts, stops }: PlanChanges): string[][] {
  const clock = clockOf(plan);
  return [
    ...stops.map((spell) => ({ ...spell, what: 'now off' })),
    ...starts.map((spell) => ({ ...spell, what: 'now on' })),
  ]
    .sort((a, b) => Date.parse(a.from) - Date.parse(b.from))
    .map(({ unit, what, from, until }) => [unit, what, clock.between(hourIn(plan, from), hourIn(plan, until))]);
}

/** A row for each unit whose output moved: when it moved most, by how much, and its change of energy. */
export function outputChangeRows(plan: ServedPlan, { outputs }: PlanChanges): string[][] {
  const clock = clockOf(plan);
  return outputs
    .filter(({ mw }) => Math.abs(mw) >= LEAST_SHOWN)
    .map(({ unit, mw, mwh, time }) => [
      unit,
      clock.at(hourIn(plan, time)),
      `${signed(figure(mw, 1))} MW`,
      `${signed(figure(mwh, 1))} MWh`,
    ]);
}

/** Its warnings, less the one that `planCautions` says already. */
export const warningsOf = ({ Summary }: ServedPlan): string[] =>
  Summary.warnings.filter((warning) => !warning.startsWith('This plan is provisional'));

/** A reported outage, or one of a pool's ties. */
export type ShownOutage = TieOutage & Partial<Outage>;

/** One that has ended is still listed until its hour is over. */
export function outageState({ from, until }: ShownOutage, nowMs: number): 'in force' | 'to come' | 'ended' {
  if (until !== null && Date.parse(until) <= nowMs) return 'ended';
  return Date.parse(from) > nowMs ? 'to come' : 'in force';
}

export const outageNames = ({ generators = [], lines }: ShownOutage): string => [...generators, ...lines].join(', ');

export const outageEffect = ({ limitMw }: ShownOutage): string =>
  limitMw === undefined ? 'out' : `limited to ${figure(limitMw, limitMw % 1 === 0 ? 0 : 1)} MW`;

export const outagePeriod = ({ from, until }: ShownOutage): string =>
  `${localTime(from)} until ${until === null ? 'cleared' : localTime(until)}`;
