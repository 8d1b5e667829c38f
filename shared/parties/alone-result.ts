/** A party's file solved by itself. Its result holds the seams, since the file cannot be read without them. */
import { type CaseExtras, type InputFile, textOf } from '../formats/input-file.ts';
import { formatJson } from '../formats/json-write.ts';
import { quote, within } from '../formats/messages.ts';
import { NameIndex } from '../formats/names.ts';
import { memberOf, sectionOf } from '../formats/records.ts';
import { referenceTo } from '../formats/values.ts';
import type { Case } from '../grid/case.ts';
import { DEFAULT_SETTINGS } from '../grid/default-settings.ts';
import { ALONE_KEY } from '../results/sections.ts';
import { aloneGrid } from '../settlement/alone.ts';
import { documentOf } from './documents.ts';
import { readPartyFile } from './party-file.ts';
import { amendSeams, parseSeams, type SeamsFile, seamsDocument } from './seams-file.ts';

export interface Whose {
  seams: SeamsFile;
  party: number;
}

export const partyNamed = ({ partition }: SeamsFile, name: unknown): number =>
  referenceTo(NameIndex.of('party', partition))(name);

export async function readAloneCase(file: InputFile, extras: CaseExtras, { seams, party }: Whose): Promise<Case> {
  const own = await readPartyFile(file, extras, seams, party);
  const grid = aloneGrid({ pool: amendSeams(seams, DEFAULT_SETTINGS), party, own });
  const isEqual = !seams.settlement.shares && seams.grid.reserves.length > 0;
  const assumed = isEqual ? ['The seams give no shares, so the party holds an equal part of each pooled reserve.'] : [];
  return { ...grid, warnings: [...grid.warnings, ...assumed] };
}

export const withWhose = (resultText: string, { seams, party }: Whose): string =>
  formatJson(
    documentOf(resultText).set(ALONE_KEY, { party: seams.partition[party].name, Seams: seamsDocument(seams) }),
  );

/** Undefined for any other result. */
export function whoseResult(file: InputFile): Whose | undefined {
  return within(file.name, () => {
    const text = textOf(file);
    // The result of a large grid takes seconds to parse.
    const section = /"alone"/i.test(text) ? sectionOf(documentOf(text), ALONE_KEY) : new Map();
    if (memberOf(section, 'Seams') === undefined) return undefined;
    return within(quote(ALONE_KEY), () => {
      const seams = parseSeams(memberOf(section, 'Seams'));
      return { seams, party: partyNamed(seams, memberOf(section, 'party')) };
    });
  });
}
