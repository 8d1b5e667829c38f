import { InputError } from '../../errors.ts';
import { LIMITS, refuseAbove } from '../limits.ts';
import { type Warnings, within } from '../messages.ts';
import {
  finite,
  limit,
  mismatch,
  numberWhere,
  optional,
  positive,
  type Reader,
  signedLimit,
  wholeNumber,
} from '../values.ts';
import { type Cost, costOf } from './costs.ts';
import type { Matrices } from './parse.ts';

const ISOLATED = 4;

const busType = numberWhere('a bus type from 1 to 4', (type) => [1, 2, 3, ISOLATED].includes(type));

/** The bus that a table calls `5`, `b5` or `Bus 5`. */
export const busNumber = (label: string) => /^(?:b|bus)?[ _]?0*(\d{1,15})(?:[.,]0+)?(?:[ _]?mw)?$/i.exec(label)?.[1];

/** Reads a column by the manual's name and number for it. */
type Column = <T>(name: string, number: number, read: Reader<T>) => T;

export type Tables = ReturnType<typeof readTables>;
export type Generator = Tables['generators'][number];
export type Branch = Tables['branches'][number];

/** The part of a case that is in service. Buses are named by their number, units and lines by their row. */
export function readTables(matrices: Matrices, warnings: Warnings) {
  const scalar = (field: string) => matrices.get(field)?.[0]?.values[0];
  const version = scalar('version') ?? 2;
  if (version !== 1 && version !== 2) within('mpc.version', () => mismatch('version 1 or 2', version));
  const baseMva = within('mpc.baseMVA', () => positive(scalar('basemva')));
  if (version === 1) dropSolvedColumns(matrices);
  const { buses, isLive } = readBuses(matrices, warnings);
  const generators = readGenerators(matrices, isLive, warnings);
  const branches = readBranches(matrices, isLive, warnings);
  return {
    baseMva,
    buses: buses.filter(({ name }) => isLive(name)),
    isolatedBuses: buses.filter(({ name }) => !isLive(name)),
    generators,
    generatorRows: matrices.get('gen')?.length ?? 0,
    /** In service or not. */
    unitNames: (matrices.get('gen') ?? []).map(({ name }, row) => name ?? `g${row + 1}`),
    branches,
    isLive,
  };
}

/** Version 1 has a solution's flows and multipliers where version 2 has angle limits and ramps. */
function dropSolvedColumns(matrices: Matrices): void {
  for (const { values } of matrices.get('branch') ?? []) values.splice(11);
  for (const { values } of matrices.get('gen') ?? []) values.splice(10);
}

/** `read` gives undefined for a row that is left out. */
export function eachRow<T>(
  matrices: Matrices,
  field: string,
  read: (column: Column, row: number, name?: string) => T | undefined,
): T[] {
  const rows = matrices.get(field);
  if (!rows) throw new InputError(`mpc.${field} is missing`);
  return rows.flatMap(({ line, values, name: given }, index) => {
    const column: Column = (name, number, check) =>
      within(`${name} (column ${number})`, () => check(values[number - 1]));
    return within(`line ${line}: ${field} ${index + 1}`, () => read(column, index + 1, given)) ?? [];
  });
}

function readBuses(matrices: Matrices, warnings: Warnings) {
  refuseAbove(LIMITS.buses, matrices.get('bus')?.length ?? 0, 'buses');
  const live = new Map<string, boolean>();
  const buses = eachRow(matrices, 'bus', (column) => {
    const name = String(column('BUS_I', 1, wholeNumber));
    if (live.has(name)) throw new InputError(`bus number ${name} is defined twice`);
    live.set(name, column('BUS_TYPE', 2, busType) !== ISOLATED);
    if (!live.get(name)) warnings.add('Isolated buses were left out, with their loads, units and branches', name);
    const area = String(column('BUS_AREA', 7, finite));
    return { name, demandMw: column('PD', 3, finite), shuntMw: column('GS', 5, finite), area };
  });
  const isLive = (bus: string) => {
    if (!live.has(bus)) throw new InputError(`unknown bus ${bus}`);
    return live.get(bus) === true;
  };
  return { buses, isLive };
}

function readGenerators(matrices: Matrices, isLive: (bus: string) => boolean, warnings: Warnings) {
  const count = matrices.get('gen')?.length ?? 0;
  const costs = matrices.get('gencost');
  if (!costs && count > 0) throw new InputError('mpc.gencost is missing: without costs there is nothing to optimize');
  // A second block of rows prices reactive power, which a DC model does not have.
  if (costs && count > 0 && costs.length !== count && costs.length !== 2 * count) {
    throw new InputError(`mpc.gencost has ${costs.length} rows, but mpc.gen has ${count}`);
  }
  const generators = eachRow(matrices, 'gen', (column, row, name = `g${row}`) => {
    const bus = String(column('GEN_BUS', 1, wholeNumber));
    if (!isLive(bus)) return undefined;
    if (column('GEN_STATUS', 8, finite) <= 0) return void warnings.add('Units out of service were left out', name);
    const [maxMw, minMw] = [column('PMAX', 9, signedLimit), column('PMIN', 10, signedLimit)];
    if (minMw > maxMw || minMw === Infinity || maxMw === -Infinity) {
      throw new InputError(`no output lies between PMIN, ${minMw}, and PMAX, ${maxMw}`);
    }
    const reserveRampMw = column('RAMP_10', 18, (mw) => (typeof mw === 'number' && mw > 0 ? mw : Infinity));
    return { name, row, bus, minMw, maxMw, outputMw: column('PG', 2, finite), reserveRampMw };
  });
  return generators.map((generator) => {
    const { line, values } = costs?.[generator.row - 1] ?? { line: 0, values: [] };
    const cost: Cost = within(`line ${line}: gencost ${generator.row}`, () => costOf(values));
    return { ...generator, cost };
  });
}

function readBranches(matrices: Matrices, isLive: (bus: string) => boolean, warnings: Warnings) {
  return eachRow(matrices, 'branch', (column, row, name = `l${row}`) => {
    const [from, to] = [column('F_BUS', 1, wholeNumber), column('T_BUS', 2, wholeNumber)].map(String);
    if ([from, to].map(isLive).includes(false)) return undefined;
    if (column('BR_STATUS', 11, finite) <= 0) return void warnings.add('Branches out of service were left out', name);
    if (from === to) return void warnings.add('Branches from a bus to itself were left out', name);
    const reactance = column('BR_X', 4, signedLimit);
    if (reactance === 0) {
      throw new InputError(
        `the branch from bus ${from} to ${to} has zero reactance; give it a small one, or merge its buses`,
      );
    }
    return {
      name,
      from,
      to,
      reactance,
      resistance: () => column('BR_R', 3, finite),
      // In these three columns, 0 stands for "none".
      normalMw: column('RATE_A', 6, limit) || Infinity,
      emergencyMw: column('RATE_C', 8, limit) || Infinity,
      tap: column('TAP', 9, finite) || 1,
      shiftDeg: column('SHIFT', 10, finite),
      minAngleDeg: column('ANGMIN', 12, optional(signedLimit, 0)),
      maxAngleDeg: column('ANGMAX', 13, optional(signedLimit, 0)),
    };
  });
}
