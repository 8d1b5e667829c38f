import type { InputFile } from '../formats/input-file.ts';
import { parseJson } from '../formats/json-read.ts';
import { formatJson } from '../formats/json-write.ts';
import { fold } from '../formats/names.ts';
import { members } from '../formats/records.ts';

/** A JSON object, in the order of its file. The files of parties are made by editing those of a whole grid. */
export type Document = Map<string, unknown>;

export const documentOf = (json: string): Document => members(parseJson(json));

export const fileOf = (name: string, document: Document): InputFile => ({
  name,
  bytes: new TextEncoder().encode(formatJson(document)),
});

export const byName = <T extends { name: string }, V>(
  elements: readonly T[],
  entryOf: (element: T, index: number) => V,
) => new Map(elements.map((element, index) => [element.name, entryOf(element, index)]));

/** `base` with these keys laid over it, at any depth. A list is replaced whole. */
export function overlaid(base: unknown, changes: unknown): Document {
  const document = new Map(members(base));
  for (const [key, value] of members(changes)) {
    if (value === undefined) continue;
    const own =
      [...document.keys()].find((other) => other === key) ??
      [...document.keys()].find((other) => fold(other) === fold(key)) ??
      key;
    document.set(own, value instanceof Map && document.has(own) ? overlaid(document.get(own), value) : value);
  }
  return document;
}

/** What to lay over `base` to get `document`. Null takes a key back to its default. */
export function changesFrom(base: Document, document: Document): Document {
  const changes = [...new Set([...base.keys(), ...document.keys()])].flatMap((key): [string, unknown][] => {
    const [before, after = null] = [base.get(key), document.get(key)];
    if (formatJson(before ?? null) === formatJson(after)) return [];
    return [[key, before instanceof Map && after instanceof Map ? changesFrom(before, after) : after]];
  });
  return new Map(changes);
}
