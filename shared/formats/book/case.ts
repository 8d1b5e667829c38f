import { InputError } from '../../errors.ts';
import type { Archive } from '../archive.ts';
import { headerKey } from '../csv/headers.ts';
import type { Warnings } from '../messages.ts';
import { PARAMETER_KEYS } from '../ucjl/parameters.ts';
import { SECTIONS } from '../ucjl/sections.ts';
import { PARAMETERS, type Part } from './layout.ts';
import { documentIn } from './read.ts';
import { sheetsIn } from './sheets.ts';

const { olderHours, ...parameters } = PARAMETER_KEYS;

/** The sheets of a case. */
export const CASE_PARTS: readonly Part[] = [
  {
    section: PARAMETERS,
    shape: 'settings',
    columns: [...Object.values(parameters), { ...olderHours, unlisted: true }],
  },
  ...[...SECTIONS].flatMap(([section, listed]) =>
    listed.map(
      ({ schema }): Part => ({ section, type: schema.type, shape: 'elements', columns: Object.values(schema.keys) }),
    ),
  ),
  { section: 'Warnings', shape: 'list', columns: [] },
];

/** The native document in a workbook, or in a folder of CSV tables. */
export function caseInBook(archive: Archive, warnings: Warnings): unknown {
  const sheets = sheetsIn(archive);
  const has = (name: string) => sheets.some((sheet) => headerKey(sheet.name) === headerKey(name));
  if (has('Parties')) throw new InputError('this is a seams file, not a case');
  const missing = [PARAMETERS, 'Buses'].find((name) => !has(name));
  if (missing)
    throw new InputError(`it has no sheet "${missing}"; \`tieline example --out case.xlsx\` writes a template`);
  return documentIn(sheets, CASE_PARTS, warnings);
}
