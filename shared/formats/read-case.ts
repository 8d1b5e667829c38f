import { InputError } from '../errors.ts';
import type { Case } from '../grid/case.ts';
import { translateEgret } from './egret/translate.ts';
import { type CaseExtras, type InputFile, isZip, textOf } from './input-file.ts';
import { isJson, parseJson } from './json-read.ts';
import { Warnings, within } from './messages.ts';
import { translatePglibUc } from './pglib-uc.ts';
import { memberOf } from './records.ts';
import { readNative } from './ucjl/read.ts';
import { isVersion05, translateVersion05 } from './ucjl-0.5.ts';

const MATPOWER_SIGN = /^[ \t]*(function\b|baseMVA[ \t]*=)|\w\.(bus|baseMVA)[ \t]*=/im;

/** Reads a case in any format, which is told from the content. `read` gets it as a native document. */
export async function readCase(file: InputFile, extras: CaseExtras = {}, read = readNative): Promise<Case> {
  const warnings = new Warnings();
  const document = await nativeDocument(file, extras, warnings);
  const grid = within(file.name, () => read(document, warnings));
  if (!extras.losses || grid.losses.length > 0) return grid;
  return { ...grid, warnings: [...grid.warnings, 'No line has a resistance above 0, so none has losses.'] };
}

/** A translator that is seldom needed is loaded only when it is. */
async function nativeDocument(file: InputFile, extras: CaseExtras, warnings: Warnings): Promise<unknown> {
  if (isZip(file.bytes)) {
    refuseTables(file, extras);
    const { translatePypsa } = await import('./pypsa/translate.ts');
    return within(file.name, () => translatePypsa(file.bytes, warnings, extras.losses));
  }
  const text = within(file.name, () => textOf(file, warnings));
  if (isJson(text)) {
    refuseTables(file, extras);
    if (extras.losses)
      throw new InputError(
        `${file.name}: --losses goes with a MATPOWER case or a PyPSA network; a native case gives its own curves`,
      );
    return within(file.name, () => fromJson(parseJson(text), warnings));
  }
  if (!MATPOWER_SIGN.test(text)) {
    throw new InputError(
      `${file.name}: this is neither JSON (UnitCommitment.jl, Egret or pglib-uc) nor a MATPOWER case; ` +
        'for a PyPSA network, give its folder or a zip of it',
    );
  }
  const { translateMatpower } = await import('./matpower/translate.ts');
  return translateMatpower(file.name, text, extras, warnings);
}

function refuseTables(file: InputFile, { profile, units }: CaseExtras): void {
  const table = profile ?? units;
  if (table) throw new InputError(`${table.name}: this table goes with a MATPOWER case, and ${file.name} is not one`);
}

function fromJson(document: unknown, warnings: Warnings): unknown {
  if (Array.isArray(document)) {
    if (document.length === 1) return fromJson(document[0], warnings);
    throw new InputError('expected one case, found a list; several scenarios are not modelled');
  }
  const has = (key: string) => memberOf(document, key) !== undefined;
  if (has('Seams version')) throw new InputError('this is a seams file, not a case');
  if (has('Is on') || has('Thermal: Is on')) throw new InputError('this is a result file, not a case');
  if (has('thermal_generators') || has('time_periods')) return translatePglibUc(document, warnings);
  if (has('elements')) return translateEgret(document, warnings);
  return isVersion05(document) ? translateVersion05(document, warnings) : document;
}
