/** Writes a case or the seams in the form that the name asks for: JSON, a workbook, or a folder of CSV tables. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../shared/errors.ts';
import { listNames } from '../../shared/formats/messages.ts';
import { isFolder, tablesIn } from './folder.ts';
import { checkFolder, checkOutputs, makeFolder, writeOutput } from './write.ts';

const namesFolder = (path: string | undefined): path is string =>
  path !== undefined && (/[/\\]$/.test(path) || isFolder(path));

export const isSheets = (path: string | undefined): boolean => /\.xlsx$/i.test(path ?? '') || namesFolder(path);

export function checkDocument(flag: string, path: string | undefined, inputs: readonly unknown[]): void {
  if (namesFolder(path)) checkFolder(flag, path);
  else checkOutputs({ [flag]: path }, inputs);
}

export async function writeDocument(
  path: string | undefined,
  json: string,
  inputs: readonly unknown[] = [],
): Promise<void> {
  if (!isSheets(path)) return writeOutput(path, json);
  if (json.startsWith('['))
    throw new InputError(`${path}: sheets hold one scenario; write JSON, or convert each case by itself`);
  const [{ tablesOf }, { CASE_PARTS }, { SEAMS_PARTS, asSheets }, { documentOf }] = await Promise.all([
    import('../../shared/formats/book/write.ts'),
    import('../../shared/formats/book/case.ts'),
    import('../../shared/parties/seams-book.ts'),
    import('../../shared/parties/documents.ts'),
  ]);
  const [document, isBook] = [documentOf(json), !namesFolder(path)];
  const tables = document.has('Parties')
    ? tablesOf(asSheets(document), SEAMS_PARTS, isBook)
    : tablesOf(document, CASE_PARTS, isBook);
  if (!namesFolder(path)) {
    const { workbookOf } = await import('../../shared/formats/book/xlsx-write.ts');
    return writeOutput(path, await workbookOf(tables));
  }
  const { exactCsv } = await import('../../shared/results/csv.ts');
  const files = new Map(tables.map(({ name, rows }) => [`${name}.csv`, exactCsv(rows)]));
  // Any other table there would be read as a part of the case.
  const others = existsSync(path) ? tablesIn(path).filter((name) => !files.has(name)) : [];
  if (others.length > 0)
    throw new InputError(`${path}: it holds other tables, ${listNames(others)}; choose an empty folder`);
  makeFolder(path);
  for (const name of files.keys()) checkOutputs({ '--out': join(path, name) }, inputs);
  for (const [name, text] of files) writeOutput(join(path, name), text);
}
