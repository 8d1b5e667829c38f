import { InputError } from '../errors.ts';
import type { Case } from '../grid/case.ts';
import { type CaseExtras, type InputFile, textOf } from './input-file.ts';
import { parseJson } from './json-read.ts';
import { Warnings, within } from './messages.ts';
import { translatePglibUc } from './pglib-uc.ts';
import { memberOf } from './records.ts';
import { readNative } from './ucjl/read.ts';

const JSON_START = /^\s*[{[]/;
const MATPOWER_SIGN = /^[ \t]*(function\b|baseMVA[ \t]*=)|\w\.(bus|baseMVA)[ \t]*=/im;

/** Reads a case in any format, which is told from the content. `read` gets it as a native document. */
export async function readCase(file: InputFile, extras: CaseExtras = {}, read = readNative): Promise<Case> {
  const warnings = new Warnings();
  const text = within(file.name, () => textOf(file, warnings));
  if (JSON_START.test(text)) {
    const table = extras.profile ?? extras.units;
    if (table) throw new InputError(`${table.name}: this table goes with a MATPOWER case, and ${file.name} is not one`);
    return within(file.name, () => read(nativeDocument(parseJson(text), warnings), warnings));
  }
  if (!MATPOWER_SIGN.test(text)) {
    throw new InputError(`${file.name}: this is neither JSON (UnitCommitment.jl or pglib-uc) nor a MATPOWER case`);
  }
  const { translateMatpower } = await import('./matpower/translate.ts');
  const document = translateMatpower(file.name, text, extras, warnings);
  return within(file.name, () => read(document, warnings));
}

function nativeDocument(document: unknown, warnings: Warnings): unknown {
  if (Array.isArray(document)) {
    if (document.length === 1) return nativeDocument(document[0], warnings);
    throw new InputError('expected one case, found a list; several scenarios are not modelled');
  }
  const has = (key: string) => memberOf(document, key) !== undefined;
  if (has('Seams version')) throw new InputError('this is a seams file, not a case');
  if (has('Is on') || has('Thermal: Is on')) throw new InputError('this is a result file, not a case');
  return has('thermal_generators') || has('time_periods') ? translatePglibUc(document, warnings) : document;
}
