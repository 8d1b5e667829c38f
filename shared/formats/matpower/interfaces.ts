import { InputError } from '../../errors.ts';
import type { NativeSection } from '../native-keys.ts';
import { numberWhere, signedLimit, wholeNumber } from '../values.ts';
import type { Matrices } from './parse.ts';
import { eachRow, type Tables } from './tables.ts';

/** Reads `mpc.if`. In its map, a negative branch number counts that branch's flow in reverse. */
export function readInterfaces(matrices: Matrices, { branches }: Tables, overflowPenalty: number): NativeSection {
  const interfaces: NativeSection = new Map();
  if (!matrices.has('if.lims')) return interfaces;
  const rows = matrices.get('branch')?.length ?? 0;
  const signedRow = numberWhere(
    `a branch from 1 to ${rows}, or its negative`,
    (row) => Number.isInteger(row) && row !== 0 && Math.abs(row) <= rows,
  );
  const inService = new Set(branches.map(({ name }) => name));
  const weightsOf = new Map<number, Map<string, number>>();
  eachRow(matrices, 'if.map', (column) => {
    const [number, row] = [column('interface', 1, wholeNumber), column('branch', 2, signedRow)];
    const [line, weights] = [`l${Math.abs(row)}`, weightsOf.get(number) ?? new Map<string, number>()];
    if (inService.has(line)) weights.set(line, (weights.get(line) ?? 0) + Math.sign(row));
    weightsOf.set(number, weights);
  });
  eachRow(matrices, 'if.lims', (column) => {
    const number = column('interface', 1, wholeNumber);
    if (interfaces.has(`if${number}`)) throw new InputError(`interface ${number} is defined twice`);
    if (!weightsOf.has(number)) throw new InputError(`interface ${number} has no branch in mpc.if.map`);
    interfaces.set(`if${number}`, {
      Branches: weightsOf.get(number),
      'Net flow lower limit (MW)': column('lower', 2, signedLimit),
      'Net flow upper limit (MW)': column('upper', 3, signedLimit),
      'Flow limit penalty ($/MW)': overflowPenalty,
    });
  });
  return interfaces;
}
