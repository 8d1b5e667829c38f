import { InputError } from '../../errors.ts';
import { type Warnings, within } from '../messages.ts';
import type { NativeSection } from '../native-keys.ts';
import { finite, flag, limit, listOf, nonNegative, type Reader } from '../values.ts';
import type { Matrices } from './parse.ts';
import type { Generator, Tables } from './tables.ts';

interface Zone {
  name: string;
  amountMw: number;
  /** Rows of `mpc.gen`, from 1. */
  rows: Set<number>;
  parent?: Zone;
}

/**
 * Reads `mpc.reserves`. There, what a unit holds counts in every zone that it is in. So a zone that lies within
 * another is its child, and a unit holds for the innermost of its zones.
 */
export function readReserves(matrices: Matrices, tables: Tables, stepHours: number, warnings: Warnings) {
  const vector = (field: string, read: Reader<number>) =>
    within(`mpc.reserves.${field}`, () =>
      listOf(read)(matrices.get(`reserves.${field}`)?.flatMap(({ values }) => values)),
    );
  const isGiven = [...matrices.keys()].some((field) => field.startsWith('reserves.'));
  const zones = isGiven ? readZones(matrices, vector('req', nonNegative), tables.generatorRows) : [];
  const eligibleRows = [...new Set(zones.flatMap(({ rows }) => [...rows]))].sort((a, b) => a - b);

  /** A vector has an entry for every unit, or for every unit that is in a zone. */
  const byRow = (field: string, read: Reader<number>): Map<number, number> => {
    if (!matrices.has(`reserves.${field}`)) return new Map();
    const values = vector(field, read);
    if (values.length === tables.generatorRows) return new Map(values.map((value, at) => [at + 1, value]));
    if (values.length === eligibleRows.length) return new Map(values.map((value, at) => [eligibleRows[at], value]));
    const counts = `${tables.generatorRows} units, ${eligibleRows.length} of them in a zone`;
    throw new InputError(`mpc.reserves.${field} has ${values.length} entries, but there are ${counts}`);
  };
  const [costs, quantitiesMw] = [byRow('cost', finite), byRow('qty', limit)];

  const keysOf = ({ name, row, reserveRampMw }: Generator) => {
    const own = zones.filter(({ rows }) => rows.has(row));
    const innermost = own.filter((zone) => !own.some(({ parent }) => parent === zone));
    if (innermost.length === 0) return {};
    if (innermost.length > 1) warnings.add('Units in reserve zones that partly overlap hold for each apart', name);
    const forEach = (value: number) => new Map(innermost.map((zone) => [zone.name, value]));
    return {
      'Reserve eligibility': innermost.map((zone) => zone.name),
      'Reserve cost ($/MW)': forEach((costs.get(row) ?? 0) * stepHours),
      'Reserve limit (MW)': forEach(Math.min(quantitiesMw.get(row) ?? Infinity, reserveRampMw)),
    };
  };
  const section: NativeSection = new Map(
    zones.map(({ name, amountMw, parent }) => [name, { 'Amount (MW)': amountMw, Parent: parent?.name }]),
  );
  return { section, keysOf, prices: [...costs.values()].map((cost) => cost * stepHours) };
}

function readZones(matrices: Matrices, amountsMw: number[], units: number): Zone[] {
  const table = matrices.get('reserves.zones') ?? [];
  if (table.length !== amountsMw.length || table.some(({ values }) => values.length !== units)) {
    throw new InputError(`mpc.reserves.zones needs ${amountsMw.length} rows, as req has, each with ${units} units`);
  }
  const zones = table.map(({ line, values }, at): Zone => {
    const isIn = within(`line ${line}: reserves.zones ${at + 1}`, () => listOf(flag, 'column')(values));
    return {
      name: `r${at + 1}`,
      amountMw: amountsMw[at],
      rows: new Set(isIn.flatMap((yes, g) => (yes ? [g + 1] : []))),
    };
  });
  const bySize = zones.toSorted((a, b) => a.rows.size - b.rows.size);
  for (const [at, zone] of bySize.entries()) {
    zone.parent = bySize.slice(at + 1).find(({ rows }) => [...zone.rows].every((row) => rows.has(row)));
  }
  return zones;
}
