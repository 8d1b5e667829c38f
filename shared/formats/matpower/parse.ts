import { InputError } from '../../errors.ts';
import { LIMITS, refuseAbove } from '../limits.ts';
import { quote, type Warnings } from '../messages.ts';
import { type Statement, splitStatements } from './statements.ts';

export interface Row {
  line: number;
  values: number[];
  /** In the place of the name that its position gives it. */
  name?: string;
}

/** The matrices that the model is built from, by the field's name in lower case. */
export type Matrices = Map<string, Row[]>;

const READ_FIELDS = new Set(['version', 'basemva', 'bus', 'gen', 'branch', 'gencost', 'dcline', 'dclinecost']);
/** Structs of tables that add rules to the case. One that is built by code is skipped as a whole. */
const EXTENSIONS = /^(reserves\.(zones|req|cost|qty)|if\.(map|lims))$/;
/** Labels, and data that no DC optimal power flow uses. */
const IDLE_FIELDS = /^(areas?|gentype|genfuel|\w+_names?)$/;

/** What `savecase` adds to the extensions of a solved case. */
const SOLVED_VALUE = /^(reserves\.(r|rmin|rmax|prc|totalcost|mu\.\w+)|if\.(p|mu\.\w+))$/;

const HEADER = /^function\s+(?:\[\s*)?(\w+)\s*(?:\]\s*)?=/;
const VERSION_1_HEADER = /^function\s*\[\s*baseMVA[\s,]+bus[\s,]+gen[\s,]+branch\b/i;
const VERSION_1_TABLE = /(?<![\w.])(baseMVA|bus|gen|branch|areas?|gencost)\b/gi;
const FIELD_ASSIGNMENT = /^(\w+)\.([\w.]+)\s*=(?!=)/;
const CONTROL = /^(if|else|elseif|for|parfor|while|switch|case|otherwise|try|catch|return|function)\b/;
const INERT = /^(end|endfunction|endif|endfor|endwhile|define_constants|clc)$/;
/** These, and any script, can change variables without assigning to them. */
const SIDE_EFFECT = /\b(eval|evalc|evalin|feval|assignin|load|run|source|clear|clearvars)\b|^\w+$/;
const NUMBER = /^[-+]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][-+]?\d+)?|inf|nan)$/i;

/** Reads the matrices that the file spells out. Nothing is run, so code that could change one of them is refused. */
export function parseMatpower(text: string, warnings: Warnings): Matrices {
  const statements = splitStatements(text);
  const struct = takeHeader(statements);
  const variable = struct ?? asStruct(statements);
  const matrices: Matrices = new Map(struct ? [] : [['version', [{ line: 1, values: [1] }]]]);
  const skipped = new Set<string>();
  let branching: Statement | undefined;
  for (const statement of statements) {
    const [assignment, owner, name] = FIELD_ASSIGNMENT.exec(statement.code) ?? [];
    const field = owner?.toLowerCase() === variable ? name.toLowerCase() : undefined;
    if (assignment && field && READ_FIELDS.has(field)) {
      if (matrices.has(field)) refuse(statement, `${owner}.${name} is defined twice, or changed by code`);
      if (branching) refuse(statement, `whether this is reached depends on the code in line ${branching.line}`);
      matrices.set(field, matrixOf(statement, assignment.length));
    } else if (
      assignment &&
      field &&
      EXTENSIONS.test(field) &&
      !branching &&
      isLiteral(statement.code.slice(assignment.length))
    ) {
      matrices.set(field, matrixOf(statement, assignment.length));
    } else if (!SOLVED_VALUE.test(field ?? '')) {
      if (CONTROL.test(statement.code)) branching ??= statement;
      for (const changed of passOver(statement, variable, warnings)) skipped.add(changed);
    }
  }
  for (const field of matrices.keys()) if (skipped.has(field.split('.')[0])) matrices.delete(field);
  return matrices;
}

/** Removes the `function` line, and returns the name of the struct that holds the case. Version 1 has none. */
function takeHeader(statements: Statement[]): string | undefined {
  const [first] = statements;
  if (!first || !/^function\b/.test(first.code)) {
    const assigns = (pattern: RegExp) => statements.some(({ code }) => pattern.test(code));
    return assigns(/^bus\s*=/) && !assigns(/^mpc\./i) ? undefined : 'mpc';
  }
  statements.shift();
  const variable = HEADER.exec(first.code)?.[1];
  if (!variable && !VERSION_1_HEADER.test(first.code)) {
    refuse(first, 'the function must return one struct, or [baseMVA, bus, gen, branch, areas, gencost]');
  }
  return variable?.toLowerCase();
}

/** Version 1 keeps each table in a variable of its own. Read as the fields of a struct, they are version 2. */
function asStruct(statements: Statement[]): string {
  for (const statement of statements) statement.code = statement.code.replace(VERSION_1_TABLE, 'mpc.$&');
  return 'mpc';
}

function refuse({ line, code }: Statement, cause: string): never {
  throw new InputError(`line ${line}: ${quote(code.split(/[\r\n]/, 1)[0])}: ${cause}`);
}

/** Returns the fields that the statement assigns to. */
function passOver(statement: Statement, variable: string, warnings: Warnings): string[] {
  const code = statement.code.replace(/'[^'\n]*'/g, "''");
  if (INERT.test(code) || code === 'return' || code === 'else') return [];
  const fields = assignedFields(code, variable);
  if (fields.some((field) => field === '' || READ_FIELDS.has(field))) {
    refuse(statement, 'this code changes the tables, and the file is never run; write the result with savecase');
  }
  if (SIDE_EFFECT.test(code)) refuse(statement, 'this code may change the tables, and the file is never run');
  if (fields.length === 0) warnings.add('Code that changes no table was not run', `line ${statement.line}`);
  for (const field of fields) {
    if (!IDLE_FIELDS.test(field))
      warnings.add('Fields that are not modelled, or are set by code, were skipped', `${variable}.${field}`);
  }
  return fields;
}

/** The fields of `variable` that stand left of an `=`, outside any index. The variable as a whole is ''. */
function assignedFields(code: string, variable: string): string[] {
  const fields: string[] = [];
  let [depth, assigned] = [0, 0];
  for (const [token, name, field = ''] of code.matchAll(/[(){}]|[=~<>!]=|=|(\w+)(?:\.(\w+))?/g)) {
    if (token === '(' || token === '{') depth++;
    else if (token === ')' || token === '}') depth--;
    else if (depth === 0 && token === '=') assigned = fields.length;
    else if (depth === 0 && name?.toLowerCase() === variable) fields.push(field.toLowerCase());
  }
  return fields.slice(0, assigned);
}

/** A scalar, and the quoted version number, count as matrices of one value. */
const isLiteral = (value: string) => /^\s*(\[[^[\]]*\]|'\d+'|"\d+")$/.test(value) || NUMBER.test(value.trim());

function matrixOf(statement: Statement, valueAt: number): Row[] {
  const value = statement.code.slice(valueAt);
  if (!isLiteral(value)) {
    refuse(statement, 'this is computed by code, and the file is never run; write the result with savecase');
  }
  const rows: Row[] = [];
  let line = statement.line;
  for (const [piece] of value.replace(/[[\]'"]/g, ' ').matchAll(/[^;\n]+|\n/g)) {
    refuseAbove(LIMITS.rowLength, piece.length, 'characters in one row');
    const cells = piece.match(/[^\s,]+/g);
    if (cells) rows.push({ line, values: cells.map((cell) => numberOf(cell, line)) });
    line += piece.match(/[\r\n]/g)?.length ?? 0;
    refuseAbove(LIMITS.records, rows.length, 'rows');
  }
  const ragged = rows.find(({ values }) => values.length !== rows[0].values.length);
  // Hand-written cost tables often leave out the zeros that pad the shorter rows.
  if (ragged && !/(gen|dcline)cost/i.test(statement.code.slice(0, valueAt))) {
    const [found, wanted] = [ragged, rows[0]].map(({ values }) => values.length);
    throw new InputError(`line ${ragged.line}: this row has ${found} values, but the table's first has ${wanted}`);
  }
  return rows;
}

function numberOf(cell: string, line: number): number {
  if (!NUMBER.test(cell)) throw new InputError(`line ${line}: ${quote(cell)} is not a number, and code is never run`);
  return Number(cell.replace(/inf/i, 'Infinity').replace(/d/i, 'e'));
}
