/** The seams as a workbook, or a folder of CSV tables. */
import { InputError } from '../errors.ts';
import { openArchive } from '../formats/archive.ts';
import { CASE_PARTS } from '../formats/book/case.ts';
import { type Column, PARAMETERS, type Part } from '../formats/book/layout.ts';
import { documentIn } from '../formats/book/read.ts';
import { sheetsIn } from '../formats/book/sheets.ts';
import { type InputFile, isZip, textOf } from '../formats/input-file.ts';
import { parseJson } from '../formats/json-read.ts';
import { Warnings, within } from '../formats/messages.ts';
import { fold } from '../formats/names.ts';
import { sectionOf, without } from '../formats/records.ts';
import type { Document } from './documents.ts';
import { LINK_SECTIONS, parseSeams, type SeamsFile } from './seams-file.ts';

const VERSION = 'Seams version';

const inCase = (section: string) => CASE_PARTS.filter((part) => part.section === section);
const withColumns = (section: string, ...more: Column[]) =>
  inCase(section).map((part) => ({ ...part, columns: [...part.columns, ...more] }));
const withParty = (column: Column): Column[] =>
  column.name.endsWith(' bus') ? [{ name: column.name.replace(/bus$/, 'party') }, column] : [column];

export const SEAMS_PARTS: readonly Part[] = [
  ...withColumns(PARAMETERS, { name: VERSION }),
  { section: 'Parties', shape: 'list', columns: [] },
  ...LINK_SECTIONS.flatMap(({ key, inCase: section }) =>
    inCase(section)
      .filter(({ columns }) => columns.some(({ name }) => name === 'Source bus'))
      .map((part) => ({ ...part, section: key, columns: part.columns.flatMap(withParty) })),
  ),
  ...inCase('Reserves'),
  ...inCase('Contingencies'),
  ...withColumns('Interfaces', { name: 'Parties', otherwise: 'none', note: 'Those with lines of their own in it.' }),
  { section: 'Outages', shape: 'elements', isBare: true, columns: [{ name: 'Out?', perStep: true }] },
  {
    section: 'Settlement',
    shape: 'settings',
    columns: [
      { name: 'Rule', fallback: 'prices', note: 'Or savings.' },
      { name: 'Shares', otherwise: 'equal', note: 'A row "Shares [NAME]" for each party.' },
      {
        name: 'Reserve owners',
        otherwise: 'none',
        note: 'A row "Reserve owners [NAME]" for a reserve that is one party\'s.',
      },
    ],
  },
  { section: 'Scenarios', shape: 'elements', columns: [{ name: 'Weight', fallback: 1 }] },
  {
    section: 'Contracts',
    shape: 'elements',
    columns: [{ name: 'Tie' }, { name: 'Flow (MW)', perStep: true }, { name: 'Price ($/MWh)', perStep: true }],
  },
];

/** Sheets have no top level, so the version stands among the parameters. */
export const asSheets = (seams: Document): Document =>
  without(seams, VERSION).set(PARAMETERS, new Map(sectionOf(seams, PARAMETERS)).set(VERSION, seams.get(VERSION)));

function seamsInBook(bytes: Uint8Array, warnings: Warnings): Document {
  const sheets = sheetsIn(openArchive(bytes));
  if (sheets.some(({ name }) => fold(name) === 'buses'))
    throw new InputError('this is a case, not a seams file; `tieline split` writes the seams of a case');
  const document = documentIn(sheets, SEAMS_PARTS, warnings);
  const parameters = sectionOf(document, PARAMETERS);
  document.set(VERSION, parameters.get(VERSION));
  parameters.delete(VERSION);
  return document;
}

/** Reads the seams from JSON or from sheets, told apart by content. */
export function readSeams(file: InputFile): SeamsFile {
  const warnings = new Warnings();
  return within(file.name, () =>
    parseSeams(isZip(file.bytes) ? seamsInBook(file.bytes, warnings) : parseJson(textOf(file, warnings)), warnings),
  );
}
