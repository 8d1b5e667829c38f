import { type GridState, initialStateOf } from '../grid/state.ts';
import { forecastInflow } from './forecast-data.ts';
import { stops, withLateOutages } from './late-outages.ts';
import { type Outage, overlaps } from './outage.ts';
import type { Plan, PlanInputs } from './plan-types.ts';
import { plannedBy } from './rolling.ts';
import { advance, type History } from './state.ts';
import { formatTime, MINUTE_MS } from './time.ts';

interface PlanState {
  /** Absent where the case's own initial state holds. */
  state?: GridState;
  forecastIds: string[];
  /** Whether a unit may have tripped before this run, as a new measurement or a late report says. */
  foundOff: boolean;
  warnings: string[];
}

/** Where the units stand before `fromStep`: by the last plan, corrected by the measurements and outages since. */
export function stateForPlan(inputs: PlanInputs, fromStep: number): PlanState {
  const { grid, startMs } = inputs;
  const stepMs = grid.stepMinutes * MINUTE_MS;
  const timeOf = (step: number) => startMs + step * stepMs;
  const stepOf = (time: string) => Math.floor((Date.parse(time) - startMs) / stepMs);
  // The case says how things stood at its start, which is newer knowledge than a plan from before that.
  const previous = inputs.previous && fromStep > 0 && stepOf(inputs.previous.from) >= 0 ? inputs.previous : undefined;
  const due = inputs.forecasts.filter(({ from, measured }) => measured.length > 0 && stepOf(from) <= fromStep);
  const measurements = due
    .filter(({ forecastId }) => !previous?.forecastIds.includes(forecastId))
    .flatMap(({ from, measured }) => measured.map((one) => ({ ...one, step: stepOf(from) })));
  const forecastIds = due.map(({ forecastId }) => forecastId);
  const foundOff = measurements.some(({ statusHours, powerMw }) => (statusHours ? statusHours < 0 : powerMw === 0));
  const warnings = gapWarnings(previous, fromStep, timeOf(fromStep));
  const late = inputs.outages.filter(
    (outage) => stepOf(outage.from) < fromStep && !isAccountedFor(outage, inputs, previous),
  );
  if (!previous && fromStep === 0 && measurements.length + late.length === 0)
    return { forecastIds, foundOff, warnings };

  const planStep = (plan: Plan, step: number) =>
    Math.max(0, Math.floor((timeOf(step) - Date.parse(plan.from)) / (plan.stepMinutes * MINUTE_MS)));
  const during = (step: number) => inputs.outages.filter((one) => overlaps(one, timeOf(step), timeOf(step + 1)));
  const history: History = {
    fromStep: previous ? Math.min(stepOf(previous.from), fromStep) : fromStep,
    untilStep: fromStep,
    ...(previous ? plannedIn(previous, (step) => planStep(previous, step)) : NO_PLAN),
    inflowMw: forecastInflow(grid, inputs),
    isOut: (name, step) => during(step).some((outage) => stops(outage, grid, name, step)),
    limitMw: (name, step) =>
      Math.min(
        ...during(step).map(({ generators, limitMw }) => (generators.includes(name) ? (limitMw ?? 0) : Infinity)),
      ),
    measurements,
  };
  const advanced = advance(grid, previous?.initialState ?? initialStateOf(grid), history);
  const { state, warnings: stopped } = withLateOutages(advanced, late, inputs, timeOf(fromStep));
  return { state, forecastIds, foundOff: foundOff || late.some(isOfUnits), warnings: [...warnings, ...stopped] };
}

const isOfUnits = ({ generators }: Outage) => generators.length > 0;

/** Whether the state that a run starts from, the last plan's or else the case's, was given knowing of the outage. */
function isAccountedFor(outage: Outage, { wasKnown, uploadedMs = -Infinity }: PlanInputs, previous?: Plan): boolean {
  if (!previous) return outage.reported !== undefined && Date.parse(outage.reported) < uploadedMs;
  return wasKnown?.(outage) ?? previous.outages.some(({ outageId }) => outageId === outage.outageId);
}

const NO_PLAN = { thermalPlan: () => undefined, profiledPlan: () => undefined, storagePlan: () => undefined };

function plannedIn(plan: Plan, planStep: (step: number) => number) {
  const named = (table: object) => Object.keys(table).map((name) => ({ name }));
  const [thermal, storage] = [named(plan['Is on']), named(plan['Storage charging rates (MW)'])];
  const profiled = named(plan['Profiled production (MW)']);
  const schedule = {
    profiledMw: profiled.map(({ name }) => plan['Profiled production (MW)'][name]),
    on: thermal.map(({ name }) => plan['Is on'][name]),
    thermalMw: thermal.map(({ name }) => plan['Thermal production (MW)'][name]),
    chargeMw: storage.map(({ name }) => plan['Storage charging rates (MW)'][name]),
    dischargeMw: storage.map(({ name }) => plan['Storage discharging rates (MW)'][name]),
    // A plan of release 0.1 has no such key.
    spillMw: storage.map(({ name }) => plan['Storage spill (MW)']?.[name] ?? plan.times.map(() => 0)),
  };
  return plannedBy({ thermal, profiled, storage }, schedule, planStep);
}

function gapWarnings(previous: Plan | undefined, fromStep: number, fromMs: number): string[] {
  if (!previous) {
    const assumed = `There is no earlier plan, so the case's initial state is taken for that at ${formatTime(fromMs)}.`;
    return fromStep > 0 ? [assumed] : [];
  }
  const held = `The last plan ended at ${previous.until}. The units are taken to have stayed as it left them.`;
  return Date.parse(previous.until) < fromMs ? [held] : [];
}
