import type { InputFile } from '../formats/input-file.ts';
import { parseJson } from '../formats/json-read.ts';
import { formatJson } from '../formats/json-write.ts';
import { fold } from '../formats/names.ts';
import { memberOf, members } from '../formats/records.ts';

/** A JSON object, in the order of its file. The files of parties are made by editing those of a whole grid. */
export type Document = Map<string, unknown>;

export const documentOf = (json: string): Document => members(parseJson(json));

export const fileOf = (name: string, document: Document): InputFile => ({
  name,
  bytes: new TextEncoder().encode(formatJson(document)),
});

/** The object under a key in any letter case, or an empty one. */
export const sectionOf = (document: unknown, key: string): Document => members(memberOf(document, key) ?? new Map());

/** A copy without these keys, in any letter case. */
export function without(document: unknown, ...keys: string[]): Document {
  const dropped = keys.map(fold);
  return new Map([...members(document)].filter(([key]) => !dropped.includes(fold(key))));
}

export const byName = <T extends { name: string }, V>(
  elements: readonly T[],
  entryOf: (element: T, index: number) => V,
) => new Map(elements.map((element, index) => [element.name, entryOf(element, index)]));
