import { InputError } from '../errors.ts';
import type { Case } from '../grid/case.ts';
import { translateEgret } from './egret/translate.ts';
import { type CaseExtras, gunzipped, type InputFile, isHdf5, isZip, textOf } from './input-file.ts';
import { isJson, parseJson } from './json-read.ts';
import { LIMITS, refuseAbove } from './limits.ts';
import { locate, Warnings, within } from './messages.ts';
import { translatePglibUc } from './pglib-uc.ts';
import { memberOf, members } from './records.ts';
import type { GivenScenario } from './scenarios.ts';
import { caseOfScenarios, elementOrder, inOrder, refuseTooLarge, scenarioOf } from './scenarios.ts';
import { readNative } from './ucjl/read.ts';
import { isVersion05, translateVersion05 } from './ucjl-0.5.ts';

const MATPOWER_SIGN = /^[ \t]*(function\b|baseMVA[ \t]*=)|\w\.(bus|baseMVA)[ \t]*=/im;

/** A RAW file begins with 0 or 1 and the system's MVA base, below any lines of column names. */
const RAW_SIGN = /^(@!.*\n)*[ \t]*[01][ \t]*[, \t][ \t]*\d+(\.\d*)?(e\+?\d+)?[ \t]*[,/ \t\n]/i;
const UNKNOWN_FOLDER =
  'this has no buses.csv of PyPSA, no gen.csv of RTS-GMLC and no Parameters.csv of a case, and is no .xlsx workbook';

/**
 * Reads a case in any format, which is told from the content. Several files, or a list of cases in one, are its
 * scenarios. `read` gets each as a native document.
 */
export async function readCase(file: InputFile, extras: CaseExtras = {}, read = readNative): Promise<Case> {
  const files = [file, ...(file.others ?? [])];
  const given: GivenScenario[] = [];
  let order: Map<string, string[]> | undefined;
  for (const [at, one] of files.entries()) {
    const translated = new Warnings();
    const documents = await nativeDocuments(one, extras, translated);
    const count = given.length + documents.length + files.length - at - 1;
    for (const [entry, document] of documents.entries()) {
      const isListed = documents.length > 1;
      const place = isListed ? `${one.name}, case ${entry + 1}` : one.name;
      const warnings = isListed ? new Warnings() : translated;
      for (const line of isListed ? translated.lines() : []) warnings.add(line);
      within(place, () => {
        const grid = read(order ? inOrder(document, order) : document, warnings);
        if (count > 1) refuseTooLarge(grid, count);
        order ??= count > 1 ? elementOrder(document) : undefined;
        given.push({ place, grid, ...scenarioOf(document, isListed ? `s${given.length + 1}` : stemOf(one.name)) });
      });
    }
  }
  const grid = caseOfScenarios(given);
  if (!extras.losses || grid.losses.length > 0) return grid;
  return { ...grid, warnings: [...grid.warnings, 'No line has a resistance above 0, so none has losses.'] };
}

/** A file's own name, up to the first dot. */
const stemOf = (path: string): string => path.split(/[/\\]/).findLast(Boolean)?.split('.')[0] ?? path;

/** A translator that is seldom needed is loaded only when it is. */
async function nativeDocuments(given: InputFile, extras: CaseExtras, warnings: Warnings): Promise<unknown[]> {
  const file = within(given.name, () => gunzipped(given));
  const format = await formatOf(file, warnings).catch((error) => Promise.reject(locate(error, file.name)));
  refuseExtras(file, format, extras);
  const documents = [await format.translate(extras)].flat();
  const { profile } = extras;
  if (!profile || format.takes.includes('units')) return documents;
  const { withProfile } = await import('./native-profile.ts');
  return documents.map((document) => withProfile(file.name, document, profile, warnings));
}

interface Format {
  /** Besides a profile, which goes with any. */
  takes: ('units' | 'losses' | 'hours')[];
  /** Its errors name their file. */
  translate(extras: CaseExtras): unknown;
}

async function formatOf(file: InputFile, warnings: Warnings): Promise<Format> {
  const format = (takes: Format['takes'], translate: Format['translate']): Format => ({
    takes,
    translate: (extras) => within(file.name, () => translate(extras)),
  });
  const pypsa = async (tables: Map<string, InputFile>) => {
    const { translatePypsa } = await import('./pypsa/translate.ts');
    return format(['losses'], ({ losses }) => translatePypsa(tables, warnings, losses));
  };
  if (isHdf5(file.bytes)) {
    const { tablesInNetcdf } = await import('./pypsa/netcdf.ts');
    return pypsa(await tablesInNetcdf(file.bytes, warnings));
  }
  if (isZip(file.bytes)) {
    const { openArchive, isWorkbook, folderWith, tablesAt } = await import('./archive.ts');
    const archive = openArchive(file.bytes);
    const has = (table: string) => folderWith(archive, `${table}.csv`) !== undefined;
    // Another tool's folder may hold a table of that name too.
    if (isWorkbook(archive) || (has('parameters') && !['snapshots', 'network', 'loads', 'gen'].some(has))) {
      const { caseInBook } = await import('./book/case.ts');
      return format([], () => caseInBook(archive, warnings));
    }
    const network = folderWith(archive, 'buses.csv');
    if (network !== undefined) return pypsa(tablesAt(archive, network));
    const source = folderWith(archive, 'gen.csv');
    if (source === undefined) throw new InputError(UNKNOWN_FOLDER);
    const { translateRtsGmlc } = await import('./rts-gmlc/translate.ts');
    return format(['hours'], (extras) => translateRtsGmlc(archive, source, extras, warnings));
  }
  const text = textOf(file, warnings);
  if (isJson(text)) return format([], () => fromJson(parseJson(text), warnings));
  if (RAW_SIGN.test(text)) {
    const { translateRaw } = await import('./psse/translate.ts');
    return { takes: ['units', 'losses'], translate: (extras) => translateRaw(file.name, text, extras, warnings) };
  }
  if (!MATPOWER_SIGN.test(text)) {
    throw new InputError(
      'this is neither JSON (UnitCommitment.jl, Egret or pglib-uc) nor a MATPOWER case, nor a PSS/E RAW file; ' +
        'for a case in several CSV tables, give its folder or a zip of it',
    );
  }
  const { translateMatpower } = await import('./matpower/translate.ts');
  return { takes: ['units', 'losses'], translate: (extras) => translateMatpower(file.name, text, extras, warnings) };
}

function refuseExtras({ name }: InputFile, { takes }: Format, { units, losses, hours }: CaseExtras): void {
  if (units && !takes.includes('units'))
    throw new InputError(`${units.name}: this table goes with a MATPOWER case or a RAW file, and ${name} is not one`);
  if (losses && !takes.includes('losses')) {
    throw new InputError(
      `${name}: --losses goes with a MATPOWER case, a RAW file or a PyPSA network; a native case gives its own curves`,
    );
  }
  if (hours !== undefined && !takes.includes('hours'))
    throw new InputError(`${name}: --hours goes with the RTS-GMLC tables; this case has a horizon of its own`);
}

function fromJson(document: unknown, warnings: Warnings): unknown {
  if (Array.isArray(document)) {
    if (document.length === 0)
      throw new InputError('expected a case, or a list with one for each scenario, but the list is empty');
    refuseAbove(LIMITS.scenarios, document.length, 'scenarios');
    return document.map((one) => fromJson(members(one), warnings));
  }
  const has = (key: string) => memberOf(document, key) !== undefined;
  if (has('Seams version')) throw new InputError('this is a seams file, not a case');
  if (has('Is on') || has('Thermal: Is on')) throw new InputError('this is a result file, not a case');
  if (has('thermal_generators') || has('time_periods')) return translatePglibUc(document, warnings);
  if (has('elements')) return translateEgret(document, warnings);
  return isVersion05(document) ? translateVersion05(document, warnings) : document;
}
