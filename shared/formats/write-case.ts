import type { Case, CostCurve, Line, Series, StorageUnit, ThermalUnit } from '../grid/case.ts';
import { formatJson } from './json-write.ts';
import { LIMITS } from './limits.ts';

/** The case as a UnitCommitment.jl file, version 0.4. Outages are no part of that format, and are not written. */
export function writeCase(grid: Case): string {
  const busName = (bus: number) => grid.buses[bus].name;
  const minutes = grid.steps * grid.stepMinutes;
  return formatJson({
    Parameters: {
      Version: '0.4',
      ...(minutes % 60 === 0 ? { 'Time horizon (h)': minutes / 60 } : { 'Time horizon (min)': minutes }),
      'Time step (min)': grid.stepMinutes,
      'Power balance penalty ($/MW)': compact(grid.balancePenalty),
    },
    Warnings: grid.warnings.length > 0 ? grid.warnings : undefined,
    Buses: byName(grid.buses, (bus) => ({ 'Load (MW)': compact(bus.loadMw), Area: bus.area })),
    Generators: new Map<string, object>([
      ...byName(grid.thermal, (unit) => thermalKeys(unit, grid)),
      ...byName(grid.profiled, (unit) => ({
        Bus: busName(unit.bus),
        Type: 'Profiled',
        'Minimum power (MW)': compact(unit.minMw),
        'Maximum power (MW)': compact(unit.maxMw),
        'Cost ($/MW)': compact(unit.cost),
      })),
    ]),
    'Price-sensitive loads': byName(grid.flexibleLoads, (load) => ({
      Bus: busName(load.bus),
      'Demand (MW)': compact(load.demandMw),
      'Revenue ($/MW)': compact(load.revenue),
    })),
    'Storage units': byName(grid.storage, (unit) => storageKeys(unit, grid)),
    'Transmission lines': byName(grid.lines, (line) => lineKeys(line, grid)),
    Contingencies: byName(grid.contingencies, ({ line }) => ({ 'Affected lines': [grid.lines[line].name] })),
    Reserves: byName(grid.reserves, (reserve) => ({
      Type: 'spinning',
      'Amount (MW)': compact(reserve.amountMw),
      'Shortfall penalty ($/MW)': compact(
        reserve.shortfallPenalty.map((penalty) => (penalty < Infinity ? penalty : -1)),
      ),
    })),
  });
}

const byName = <T extends { name: string }>(elements: readonly T[], keysOf: (element: T) => object) =>
  new Map(elements.map((element) => [element.name, keysOf(element)]));

const compact = <T>(series: Series<T>) => (series.every((value) => value === series[0]) ? series[0] : series);

const ifFinite = (value: number) => (Number.isFinite(value) ? value : undefined);

/** JSON has no infinity, so a step with no limit gets the number that is read back as none. */
const limits = (series: Series) =>
  series.some(Number.isFinite) ? compact(series.map((mw) => Math.min(mw, LIMITS.magnitude))) : undefined;

/** Every step needs the same number of points, so a shorter curve repeats its last. */
function curvePoints(curves: Series<CostCurve>, axis: keyof CostCurve) {
  const length = Math.max(...curves.map((curve) => curve.mw.length));
  return Array.from({ length }, (_, point) => compact(curves.map((curve) => curve[axis][point] ?? curve[axis].at(-1))));
}

function thermalKeys(unit: ThermalUnit, grid: Case) {
  const hours = (steps: number) => (steps * grid.stepMinutes) / 60;
  return {
    Bus: grid.buses[unit.bus].name,
    Type: 'Thermal',
    'Production cost curve (MW)': curvePoints(unit.curve, 'mw'),
    'Production cost curve ($)': curvePoints(unit.curve, 'cost'),
    'Startup costs ($)': unit.startups.map(({ cost }) => cost),
    'Startup delays (h)': unit.startups.map(({ delaySteps }) => hours(delaySteps)),
    'Minimum uptime (h)': hours(unit.minUpSteps),
    'Minimum downtime (h)': hours(unit.minDownSteps),
    'Ramp up limit (MW)': ifFinite(unit.rampUpMw),
    'Ramp down limit (MW)': ifFinite(unit.rampDownMw),
    'Startup limit (MW)': ifFinite(unit.startupLimitMw),
    'Shutdown limit (MW)': ifFinite(unit.shutdownLimitMw),
    'Initial status (h)': hours(unit.initialSteps),
    'Initial power (MW)': unit.initialMw,
    'Must run?': compact(unit.mustRun),
    'Commitment status': unit.fixedStatus.some((status) => status !== null) ? unit.fixedStatus : undefined,
    'Reserve eligibility': unit.reserves.map((reserve) => grid.reserves[reserve].name),
  };
}

function storageKeys(unit: StorageUnit, grid: Case) {
  return {
    Bus: grid.buses[unit.bus].name,
    'Minimum level (MWh)': compact(unit.minLevelMwh),
    'Maximum level (MWh)': compact(unit.maxLevelMwh),
    'Last period minimum level (MWh)': unit.lastMinLevelMwh || undefined,
    'Last period maximum level (MWh)': ifFinite(unit.lastMaxLevelMwh),
    'Initial level (MWh)': unit.initialLevelMwh,
    'Loss factor': compact(unit.lossFactor),
    'Allow simultaneous charging and discharging': compact(unit.allowSimultaneous),
    'Minimum charge rate (MW)': compact(unit.charge.minMw),
    'Maximum charge rate (MW)': compact(unit.charge.maxMw),
    'Charge cost ($/MW)': compact(unit.charge.cost),
    'Charge efficiency': compact(unit.charge.efficiency),
    'Minimum discharge rate (MW)': compact(unit.discharge.minMw),
    'Maximum discharge rate (MW)': compact(unit.discharge.maxMw),
    'Discharge cost ($/MW)': compact(unit.discharge.cost),
    'Discharge efficiency': compact(unit.discharge.efficiency),
  };
}

function lineKeys(line: Line, grid: Case) {
  return {
    'Source bus': grid.buses[line.from].name,
    'Target bus': grid.buses[line.to].name,
    'Susceptance (S)': line.susceptance,
    'Phase shift (deg)': (line.phaseShiftRad * 180) / Math.PI || undefined,
    'Normal flow limit (MW)': limits(line.normalLimitMw),
    'Emergency flow limit (MW)': limits(line.emergencyLimitMw),
    'Flow limit penalty ($/MW)': compact(line.overflowPenalty),
  };
}
