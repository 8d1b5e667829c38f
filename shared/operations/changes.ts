import { added } from '../settlement/cents.ts';
import type { Plan } from './plan-types.ts';
import { formatTime, MINUTE_MS } from './time.ts';

/** Outputs that differ by less are the same. */
const NOTICED_MW = 0.01;

/** A stretch of time in which a unit's status differs from the last plan's. */
interface Spell {
  unit: string;
  from: string;
  until: string;
}

/** How a plan differs from the last, in the steps that both cover. */
export interface PlanChanges {
  sinceRunId: string;
  from: string;
  until: string;
  /** Now on, where the last plan had it off. */
  starts: Spell[];
  stops: Spell[];
  /** Each unit's largest change, with its time, and the change of its energy. The largest come first. */
  outputs: { unit: string; mw: number; time: string; mwh: number }[];
  /** The energy that changed hands: the larger of all rises and all falls. */
  movedMwh: number;
  /** This plan's total less the last's, though their horizons may differ. */
  cost: number;
  /** The same in the shared steps alone, penalties and all. */
  sharedStepsCost: number;
  /** What the last plan cost in them. Release 0.1 did not give this, and counted only fuel and starts in the above. */
  lastSharedStepsCost?: number;
  /** Once both of a party's plans are settled: how much more it is paid in them. The costs above are then net of payments. */
  sharedStepsPayment?: number;
}

type ByName = Record<string, number[]>;

/** A stretch that lies within one step of each plan. */
interface Slice {
  fromMs: number;
  untilMs: number;
  step: number;
  lastStep: number;
}

const rounded = (value: number) => Math.round(value * 1000) / 1000 + 0;

export function planChanges(plan: Plan, last: Plan): PlanChanges {
  const slices = sharedSlices(plan, last);
  const lastSharedStepsCost = costIn(last, slices, 'lastStep');
  /** By name, then slice. A unit that one plan lacks is off in it. */
  const differences = (pick: (of: Plan) => ByName) => {
    const [now, before] = [plan, last].map((of) => new Map(Object.entries(pick(of))));
    return [...new Set([...now.keys(), ...before.keys()])].map((unit) => ({
      unit,
      by: slices.map(({ step, lastStep }) => (now.get(unit)?.[step] ?? 0) - (before.get(unit)?.[lastStep] ?? 0)),
    }));
  };
  const energyMwh = (mw: number[]) =>
    slices.reduce((sum, { fromMs, untilMs }, at) => sum + (mw[at] * (untilMs - fromMs)) / (60 * MINUTE_MS), 0);

  const statuses = differences((of) => of['Is on']);
  const spells = (sign: number) =>
    statuses
      .flatMap(({ unit, by }) => spellsOf(unit, slices, (at) => sign * by[at] > 0.5))
      .sort((a, b) => a.from.localeCompare(b.from));
  const moved = differences(outputsOf).filter(({ by }) => by.some((mw) => Math.abs(mw) >= NOTICED_MW));
  const outputs = moved.map(({ unit, by }) => {
    const peak = by.reduce((best, mw, at) => (Math.abs(mw) > Math.abs(by[best]) + NOTICED_MW ? at : best), 0);
    return { unit, mw: rounded(by[peak]), time: formatTime(slices[peak].fromMs), mwh: rounded(energyMwh(by)) };
  });
  const totalMwh = (sign: number) =>
    moved.reduce((sum, { by }) => sum + energyMwh(by.map((mw) => Math.max(0, sign * mw))), 0);
  return {
    sinceRunId: last.runId,
    from: slices[0] ? formatTime(slices[0].fromMs) : plan.from,
    until: slices[0] ? formatTime(slices[slices.length - 1].untilMs) : plan.from,
    starts: spells(1),
    stops: spells(-1),
    outputs: outputs.sort((a, b) => Math.abs(b.mw) - Math.abs(a.mw)),
    movedMwh: rounded(Math.max(totalMwh(1), totalMwh(-1))),
    ...(netCosts(plan, last, slices) ?? {
      cost: rounded(plan.Summary.cost - last.Summary.cost),
      sharedStepsCost: rounded(costIn(plan, slices, 'step') - lastSharedStepsCost),
      lastSharedStepsCost: rounded(lastSharedStepsCost),
    }),
  };
}

/** Undefined unless both are a party's plans that are settled. */
function netCosts({ Settlement: now }: Plan, { Settlement: before }: Plan, slices: readonly Slice[]) {
  if (!now || !before) return undefined;
  const shared = ({ hours = [] }: typeof now, key: 'netCost' | 'payment') =>
    added(
      hours.filter(({ from }) => slices.some(({ fromMs }) => fromMs === Date.parse(from))).map((hour) => hour[key]),
    );
  return {
    cost: rounded(now.netCost - before.netCost),
    sharedStepsCost: rounded(shared(now, 'netCost') - shared(before, 'netCost')),
    lastSharedStepsCost: shared(before, 'netCost'),
    sharedStepsPayment: rounded(shared(now, 'payment') - shared(before, 'payment')),
  };
}

/** The plans' steps may differ in length, or be set off against each other, if the case was replaced. */
function sharedSlices(plan: Plan, last: Plan): Slice[] {
  const stepAt = (of: Plan, ms: number) => Math.floor((ms - Date.parse(of.from)) / (of.stepMinutes * MINUTE_MS));
  const covers = (of: Plan, ms: number) => Date.parse(of.from) <= ms && ms <= Date.parse(of.until);
  const edges = [...new Set([plan, last].flatMap(({ times, until }) => [...times, until].map(Date.parse)))]
    .filter((ms) => covers(plan, ms) && covers(last, ms))
    .sort((a, b) => a - b);
  return edges.slice(1).map((untilMs, at) => {
    const fromMs = edges[at];
    return { fromMs, untilMs, step: stepAt(plan, fromMs), lastStep: stepAt(last, fromMs) };
  });
}

function outputsOf(plan: Plan): ByName {
  const charging = new Map(Object.entries(plan['Storage charging rates (MW)']));
  return Object.fromEntries([
    ...Object.entries(plan['Thermal production (MW)']),
    ...Object.entries(plan['Profiled production (MW)']),
    ...Object.entries(plan['Storage discharging rates (MW)']).map(([name, mw]) => [
      name,
      mw.map((out, step) => out - (charging.get(name)?.[step] ?? 0)),
    ]),
  ]);
}

function spellsOf(unit: string, slices: readonly Slice[], holds: (at: number) => boolean): Spell[] {
  const spells: Spell[] = [];
  for (const [at, { fromMs, untilMs }] of slices.entries()) {
    if (!holds(at)) continue;
    if (at > 0 && holds(at - 1)) spells[spells.length - 1].until = formatTime(untilMs);
    else spells.push({ unit, from: formatTime(fromMs), until: formatTime(untilMs) });
  }
  return spells;
}

function costIn(plan: Plan, slices: readonly Slice[], which: 'step' | 'lastStep'): number {
  return slices.reduce((sum, slice) => {
    const share = (slice.untilMs - slice.fromMs) / (plan.stepMinutes * MINUTE_MS);
    return sum + share * plan.Summary.stepCosts[slice[which]];
  }, 0);
}
