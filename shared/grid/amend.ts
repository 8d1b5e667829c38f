import { InputError } from '../errors.ts';
import { easingMwh, withAttainableLevels, withAttainableStatus, withLastLevelsFolded } from './attainable.ts';
import type { Case, Series, StorageDirection, StorageUnit } from './case.ts';
import type { Amendments, StepOutage } from './solution.ts';
import { easeStrandedStores } from './stranded.ts';

const ROUNDING_MWH = 1e-4;

/** The elements that an outage of this kind may name. */
export function outageCandidates(grid: Case, kind: StepOutage['kind']): readonly { name: string }[] {
  return kind === 'line' ? grid.lines : [...grid.thermal, ...grid.profiled, ...grid.storage];
}

/** The case that a run solves and `verify` judges by. */
export function amendCase(grid: Case, amendments: Amendments, contingencies: 'on' | 'off'): Case {
  const secured = contingencies === 'on' ? grid : { ...grid, contingencies: [] };
  return softenReserves(applyOutages(secured, amendments.outages), amendments.softenedReserves);
}

/** Eases the demands on the chosen units that they cannot meet from `fromStep` on, with a warning for each unit. */
export function easeUnits(grid: Case, chosen: (name: string) => boolean, fromStep = 0): Case {
  const thermal = grid.thermal.map((unit) => (chosen(unit.name) ? withAttainableStatus(unit, fromStep) : unit));
  const storage = grid.storage.map((unit) =>
    chosen(unit.name) ? withAttainableLevels(unit, grid.stepMinutes, fromStep) : unit,
  );
  return withEased(grid, { thermal, storage });
}

function withEased(grid: Case, { thermal, storage }: Pick<Case, 'thermal' | 'storage'>): Case {
  const warnings = [
    ...thermal
      .filter((unit, at) => unit !== grid.thermal[at])
      .map(({ name }) => `Unit ${JSON.stringify(name)} is freed of its must-run or fixed status where it cannot obey.`),
    ...storage
      .filter((unit, at) => easingMwh(grid.storage[at], unit) > ROUNDING_MWH)
      .map(({ name }) => `The level limits of storage unit ${JSON.stringify(name)} are eased to what it can reach.`),
  ];
  return { ...grid, thermal, storage, warnings: [...new Set([...grid.warnings, ...warnings])] };
}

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

function trip<T extends { name: string; tripped?: Series<boolean> }>(element: T, out: Map<string, boolean[]>): T {
  const tripped = out.get(element.name)?.map((isOut, step) => isOut || (element.tripped?.[step] ?? false));
  return tripped ? { ...element, tripped } : element;
}

function idle<T extends Pick<StorageDirection, 'minMw' | 'maxMw'>>(range: T, out: Series<boolean> | undefined): T {
  if (!out) return range;
  const zeroed = (series: Series) => series.map((mw, step) => (out[step] ? 0 : mw));
  return { ...range, minMw: zeroed(range.minMw), maxMw: zeroed(range.maxMw) };
}

/** A store that is out keeps whatever level it has, so its level limits are lifted meanwhile. */
function idleStorage(unit: StorageUnit, out: Series<boolean> | undefined): StorageUnit {
  if (!out) return unit;
  const folded = withLastLevelsFolded(unit);
  const fullMwh = unit.maxLevelMwh.reduce((a, b) => Math.max(a, b), unit.initialLevelMwh);
  return {
    ...folded,
    minLevelMwh: folded.minLevelMwh.map((mwh, step) => (out[step] ? Math.min(mwh, 0) : mwh)),
    maxLevelMwh: folded.maxLevelMwh.map((mwh, step) => (out[step] ? fullMwh : mwh)),
    charge: idle(unit.charge, out),
    discharge: idle(unit.discharge, out),
  };
}

function applyOutages(grid: Case, outages: readonly StepOutage[]): Case {
  if (outages.length === 0) return grid;
  const units = stepsOut(grid, outages, 'generator');
  const lines = stepsOut(grid, outages, 'line');
  const amended: Case = {
    ...grid,
    lines: grid.lines.map((line) => trip(line, lines)),
    thermal: grid.thermal.map((unit) => trip(unit, units)),
    profiled: grid.profiled.map((unit) => idle(unit, units.get(unit.name))),
    storage: grid.storage.map((unit) => idleStorage(unit, units.get(unit.name))),
  };
  const eased = easeUnits(amended, (name) => units.has(name));
  return withEased(eased, { ...eased, storage: easeStrandedStores(eased, outages) });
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
