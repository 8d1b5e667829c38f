import { InputError } from '../errors.ts';
import { trip } from '../resources/common.ts';
import { elementsOf, mapResources, RESOURCES } from '../resources/list.ts';
import { withOpenCycles } from '../resources/storage/cycle.ts';
import { easingWarning } from '../resources/storage/index.ts';
import { easeStrandedStores, withSureLevels } from '../resources/storage/stranded.ts';
import type { Case, Line, LineLoss } from './case.ts';
import type { Amendments, StepOutage } from './solution.ts';
import { inEachScenario } from './stack.ts';

/** The elements that an outage of this kind may name. */
export function outageCandidates(grid: Case, kind: StepOutage['kind']): readonly { name: string }[] {
  const resources = RESOURCES.flatMap((resource) => (resource.outage?.kind === kind ? elementsOf(grid, resource) : []));
  return [...(kind === 'line' ? grid.lines : []), ...resources.filter(({ virtual }) => !virtual)];
}

/** The case that a run solves and `verify` judges by. */
export function amendCase(grid: Case, amendments: Amendments, contingencies: 'on' | 'off'): Case {
  if (grid.scenarios) {
    const { sharedSteps = grid.sharedSteps } = amendments;
    return inEachScenario({ ...grid, sharedSteps }, (one) => amendCase(one, amendments, contingencies));
  }
  const secured = contingencies === 'on' ? grid : { ...grid, contingencies: [] };
  const started = amendments.openCycles ? withOpenPeriods(withOpenCycles(secured)) : secured;
  const softened = softenReserves(applyOutages(started, amendments.outages), amendments.softenedReserves);
  return easeStores(softenLimits(softened, amendments.softenedLimits ?? []), amendments);
}

const withOpenPeriods = (grid: Case): Case => ({
  ...grid,
  energyLimits: grid.energyLimits.map((limit) => ({ ...limit, goesOn: true })),
});

/** A miss then costs as much as shedding the energy would. */
function softenLimits(grid: Case, names: readonly string[]): Case {
  if (names.length === 0) return grid;
  const unknown = names.find((name) => !grid.energyLimits.some((limit) => limit.name === name));
  if (unknown !== undefined)
    throw new InputError(`The case lacks the softened energy limit ${JSON.stringify(unknown)}.`);
  const perMwh = (grid.balancePenalty.reduce((a, b) => Math.max(a, b)) * 60) / grid.stepMinutes;
  const warnings: string[] = [];
  const energyLimits = grid.energyLimits.map((limit) => {
    if (limit.penalty < Infinity || !names.includes(limit.name)) return limit;
    const weights = limit.units.map((unit) => Math.abs(unit.perMwh)).filter(Boolean);
    const penalty = perMwh / (weights.length > 0 ? Math.min(...weights) : 1);
    warnings.push(
      `Energy limit ${JSON.stringify(limit.name)} cannot be kept, so it is soft, at ${Number(penalty.toPrecision(6))} $ for each unit missed.`,
    );
    return { ...limit, penalty };
  });
  return withWarnings({ ...grid, energyLimits }, warnings);
}

/** Asks no charging of the named stores from the first outage on. */
export function easeStores(grid: Case, { outages, easedStores = [] }: Omit<Amendments, 'softenedReserves'>): Case {
  if (easedStores.length === 0) return grid;
  if (grid.scenarios) return inEachScenario(grid, (one) => easeStores(one, { outages, easedStores }));
  const firstStep = Math.min(...outages.map(({ fromStep }) => fromStep));
  const storage = grid.storage.map((unit) =>
    easedStores.includes(unit.name) ? withSureLevels(unit, grid.stepMinutes, (step) => step >= firstStep) : unit,
  );
  return withStores(grid, storage);
}

/** Eases the demands on the chosen units that they cannot meet from `fromStep` on, with a warning for each unit. */
export function easeUnits(grid: Case, chosen: (name: string) => boolean, fromStep = 0): Case {
  if (grid.scenarios) return inEachScenario(grid, (one) => easeUnits(one, chosen, fromStep));
  const warnings: (string | undefined)[] = [];
  const lists = mapResources(grid, (resource, element) => {
    const eased = chosen(element.name) ? resource.ease?.(element, grid.stepMinutes, fromStep) : undefined;
    warnings.push(eased?.warning);
    return eased?.element ?? element;
  });
  return withWarnings({ ...grid, ...lists }, warnings);
}

const withWarnings = (grid: Case, warnings: readonly (string | undefined)[]): Case => ({
  ...grid,
  warnings: [...new Set([...grid.warnings, ...warnings.filter((warning) => warning !== undefined)])],
});

/** By name: whether the element is out in each step. */
function stepsOut(grid: Case, outages: readonly StepOutage[], kind: StepOutage['kind']): Map<string, boolean[]> {
  const known = new Set(outageCandidates(grid, kind).map(({ name }) => name));
  const out = new Map<string, boolean[]>();
  for (const { name, fromStep, untilStep } of outages.filter((outage) => outage.kind === kind)) {
    if (!known.has(name))
      throw new InputError(`An outage names ${kind} ${JSON.stringify(name)}, which the case lacks.`);
    out.set(name, (out.get(name) ?? new Array(grid.steps).fill(false)).fill(true, Math.max(0, fromStep), untilStep));
  }
  return out;
}

function applyOutages(grid: Case, outages: readonly StepOutage[]): Case {
  if (outages.length === 0) return grid;
  const out = { generator: stepsOut(grid, outages, 'generator'), line: stepsOut(grid, outages, 'line') };
  const whileOut = <Wire extends Line | LineLoss>(line: Wire) => {
    const steps = out.line.get(line.name);
    return steps ? trip(line, steps) : line;
  };
  const wires = { lines: grid.lines.map(whileOut), losses: grid.losses.map(whileOut) };
  const lists = mapResources(grid, ({ outage }, element) => {
    const steps = outage && !element.virtual && out[outage.kind].get(element.name);
    return steps ? outage.apply(element, steps) : element;
  });
  const eased = easeUnits({ ...grid, ...lists, ...wires }, (name) => out.generator.has(name));
  return withStores(eased, easeStrandedStores(eased, outages));
}

function withStores(grid: Case, storage: Case['storage']): Case {
  const warnings = storage.map((unit, at) => easingWarning(grid.storage[at], unit));
  return withWarnings({ ...grid, storage }, warnings);
}

function softenReserves(grid: Case, names: readonly string[]): Case {
  if (names.length === 0) return grid;
  const unknown = names.find((name) => !grid.reserves.some((reserve) => reserve.name === name));
  if (unknown !== undefined) throw new InputError(`The case lacks the softened reserve ${JSON.stringify(unknown)}.`);
  const penalty = grid.balancePenalty.reduce((a, b) => Math.max(a, b));
  const warnings = [...grid.warnings];
  const reserves = grid.reserves.map((reserve) => {
    if (!reserve.shortfallPenalty.includes(Infinity) || !names.includes(reserve.name)) return reserve;
    warnings.push(`Reserve ${JSON.stringify(reserve.name)} cannot be held in full, so it is soft, at ${penalty} $/MW.`);
    return { ...reserve, shortfallPenalty: reserve.shortfallPenalty.map((own) => (own === Infinity ? penalty : own)) };
  });
  return { ...grid, reserves, warnings };
}
