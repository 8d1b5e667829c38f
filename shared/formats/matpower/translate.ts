import { breakpoints } from '../cost-functions.ts';
import type { CaseExtras } from '../input-file.ts';
import { LIMITS, refuseAbove } from '../limits.ts';
import { type Warnings, within } from '../messages.ts';
import { OVERFLOW_OVER_BALANCE, prohibitivePenalty } from '../penalty.ts';
import { runCost } from '../run-cost.ts';
import { readDcLines } from './dc-lines.ts';
import { readInterfaces } from './interfaces.ts';
import { lineKeys } from './lines.ts';
import { type Matrices, parseMatpower } from './parse.ts';
import { type Profile, readProfile } from './profile.ts';
import { readReserves } from './reserves.ts';
import { type Generator, readTables, type Tables } from './tables.ts';
import { readUnits, type UnitData } from './units.ts';

/** A unit of unknown history has been in its state for long enough to leave it. */
const SETTLED_HOURS = 24;

const DEFAULTS_WARNING =
  'Where the units table says nothing, a unit has no ramp, start-up or shutdown limit, minimum times of 1 h and the ' +
  'start and shutdown costs in mpc.gencost, and begins on at PG, free to stop. Only mpc.reserves is held as reserve.';

/** Translates a MATPOWER case to the native format: alone a DC optimal power flow, with a table a commitment problem. */
export function translateMatpower(fileName: string, text: string, extras: CaseExtras, warnings: Warnings): unknown {
  const matrices = within(fileName, () => parseMatpower(text, warnings));
  const document = translateMatrices(fileName, matrices, extras, warnings);
  if (extras.profile || extras.units) warnings.add(DEFAULTS_WARNING);
  return document;
}

/** `onUnpriced` gets the units that the units table gives no cost, for a format that has none of its own. */
export function translateMatrices(
  fileName: string,
  matrices: Matrices,
  extras: CaseExtras,
  warnings: Warnings,
  onUnpriced?: (names: string[]) => void,
): unknown {
  const tables = within(fileName, () => readTables(matrices, warnings));
  const profile = extras.profile ? readProfile(extras.profile, tables, warnings) : snapshot(tables);
  const units = extras.units && readUnits(extras.units, tables, warnings);
  for (const generator of tables.generators) {
    const { startup, shutdown } = generator.cost;
    generator.cost = { ...(units?.get(generator.name)?.cost ?? generator.cost), startup, shutdown };
  }
  onUnpriced?.(tables.generators.map(({ name }) => name).filter((name) => !units?.get(name)?.cost));
  const commits = Boolean(extras.profile || extras.units);
  const stepHours = profile.stepMinutes / 60;
  const dc = within(fileName, () => readDcLines(matrices, tables, stepHours, warnings));
  const reserves = within(fileName, () => readReserves(matrices, tables, stepHours, warnings));
  const loadMw = tables.buses.map(({ name, shuntMw }, bus) =>
    profile.demandMw[bus].map((mw) => mw + shuntMw + (dc.fixedLossMw.get(name) ?? 0)),
  );
  const curves = within(fileName, () => curvesOf(tables.generators, loadMw, dc.efficiency, stepHours, warnings));
  const generators = tables.generators.map((generator, g) => {
    const data = commits ? (units?.get(generator.name) ?? {}) : { mustRun: true, startupCost: 0, shutdownCost: 0 };
    return {
      name: generator.name,
      keys: { ...unitKeys(generator, curves[g], data, stepHours), ...reserves.keysOf(generator) },
    };
  });
  const offers = [
    ...generators.map(({ keys }, g) => ({
      ...curves[g],
      startCost: commits ? runCostOf(keys, curves[g], profile) : 0,
    })),
    ...[...dc.prices, ...reserves.prices].map((price) => ({ mw: [0, 1], cost: [0, price], startCost: 0 })),
  ];
  // What crosses a line with losses costs more by the MW that arrives.
  const penalty = prohibitivePenalty(
    offers.map((offer) => ({ ...offer, mw: offer.mw.map((mw) => mw * dc.leastEfficiency) })),
  );
  const overflowPenalty = OVERFLOW_OVER_BALANCE * penalty;
  return {
    Parameters: {
      'Time horizon (min)': profile.steps * profile.stepMinutes,
      'Time step (min)': profile.stepMinutes,
      'Power balance penalty ($/MW)': penalty,
    },
    Buses: new Map(tables.buses.map(({ name, area }, bus) => [name, { 'Load (MW)': loadMw[bus], Area: area }])),
    Generators: new Map(generators.map(({ name, keys }) => [name, keys])),
    'Transmission lines': within(
      fileName,
      () =>
        new Map(
          tables.branches.map((branch) => [
            branch.name,
            lineKeys(branch, tables.baseMva, overflowPenalty, extras.losses),
          ]),
        ),
    ),
    'DC lines': dc.lines,
    Interfaces: within(fileName, () => readInterfaces(matrices, tables, overflowPenalty)),
    Reserves: reserves.section,
  };
}

function snapshot({ buses }: Tables): Profile {
  return { steps: 1, stepMinutes: 60, demandMw: buses.map(({ demandMw }) => [demandMw]) };
}

interface Curve {
  mw: number[];
  cost: number[];
}

function curvesOf(
  generators: Generator[],
  loadMw: number[][],
  efficiency: number,
  stepHours: number,
  warnings: Warnings,
): Curve[] {
  const total = (values: number[]) => values.filter(Number.isFinite).reduce((sum, mw) => sum + Math.max(0, mw), 0);
  // No unit can give more than all the loads, units and losses take, or take more than they all give.
  const mostTakenMw =
    total([...loadMw.map((mw) => Math.max(...mw)), ...generators.map(({ minMw }) => -minMw)]) / efficiency;
  const mostGivenMw = total([...loadMw.map((mw) => -Math.min(...mw)), ...generators.map(({ maxMw }) => maxMw)]);
  let points = 0;
  return generators.map(({ name, minMw, maxMw, cost }) => {
    if (maxMw - minMw === Infinity)
      warnings.add('Infinite output limits were set to what the grid can take or give', name);
    const lowMw = minMw === -Infinity ? Math.min(-mostGivenMw, maxMw) : minMw;
    const highMw = maxMw === Infinity ? Math.max(mostTakenMw, lowMw) : maxMw;
    const mw = breakpoints(cost, lowMw, highMw, mostTakenMw);
    points += mw.length;
    refuseAbove(LIMITS.records, points, 'points on cost curves');
    return { mw, cost: mw.map((point) => cost.at(point) * stepHours) };
  });
}

function runCostOf(keys: ReturnType<typeof unitKeys>, curve: Curve, { steps, stepMinutes }: Profile): number {
  const commitment = {
    switchCosts: [keys['Startup costs ($)'][0], keys['Shutdown cost ($)']],
    heldSteps: (Math.max(keys['Minimum uptime (h)'], keys['Minimum downtime (h)']) * 60) / stepMinutes,
    shutdownLimitMw: keys['Shutdown limit (MW)'] ?? Infinity,
  };
  return runCost(curve, commitment, steps);
}

function unitKeys({ bus, outputMw, cost }: Generator, curve: Curve, data: UnitData, stepHours: number) {
  const { minUpHours = 1, minDownHours = 1, rampMw = Infinity } = data;
  const [minMw, maxMw] = [curve.mw[0], curve.mw[curve.mw.length - 1]];
  const beginsOff = data.initialMw === 0 && minMw > 0;
  const status =
    data.initialHours ?? (beginsOff ? -Math.max(SETTLED_HOURS, minDownHours) : Math.max(SETTLED_HOURS, minUpHours));
  return {
    Bus: bus,
    'Production cost curve (MW)': curve.mw,
    'Production cost curve ($)': curve.cost,
    'Startup costs ($)': [data.startupCost ?? cost.startup],
    'Shutdown cost ($)': data.shutdownCost ?? cost.shutdown,
    'Minimum uptime (h)': minUpHours,
    'Minimum downtime (h)': minDownHours,
    'Ramp up limit (MW)': (data.rampUpMw ?? rampMw) * stepHours,
    'Ramp down limit (MW)': (data.rampDownMw ?? rampMw) * stepHours,
    'Startup limit (MW)': data.startupLimitMw,
    'Shutdown limit (MW)': data.shutdownLimitMw,
    'Initial status (h)': status,
    'Initial power (MW)': data.initialMw ?? (status > 0 ? Math.min(Math.max(outputMw, minMw), maxMw) : 0),
    'Must run?': data.mustRun,
  };
}
