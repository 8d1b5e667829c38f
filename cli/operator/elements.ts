import { InputError } from '../../shared/errors.ts';
import { quote } from '../../shared/formats/messages.ts';
import { NameIndex } from '../../shared/formats/names.ts';
import { unknownName } from '../../shared/formats/suggest.ts';

export interface Elements {
  generators: string[];
  lines: string[];
  /** A party knows the pool's ties, though it cannot take one out. */
  ties?: string[];
}

const KINDS = [
  { key: 'generators', prefix: 'generator:' },
  { key: 'lines', prefix: 'line:' },
] as const;

/** Sorts the names that a user typed into units and lines, in the grid's own spelling. The API says what to do of a tie. */
export function elementsNamed(typed: readonly string[], known: Elements): Elements {
  const kinds = KINDS.map((kind) => ({ ...kind, index: new NameIndex(kind.key, known[kind.key]) }));
  const ties = new NameIndex('tie', known.ties ?? []);
  const named: Elements = { generators: [], lines: [] };
  for (const text of typed) {
    const found = kinds.flatMap(({ key, prefix, index }) => {
      const at = index.find(text) ?? (text.startsWith(prefix) ? index.find(text.slice(prefix.length)) : undefined);
      return at === undefined ? [] : [{ key, name: known[key][at] }];
    });
    const exact = found.filter(({ name }) => name === text);
    const [match, rival] = exact.length > 0 ? exact : found;
    const tie = match ? undefined : (ties.find(text) ?? ties.find(text.replace(/^line:/, '')));
    if (tie !== undefined) {
      named.lines.push(ties.names[tie]);
      continue;
    }
    if (!match) throw new InputError(unknownName('unit or line', text, [...known.generators, ...known.lines]));
    if (rival) {
      const choices = KINDS.map(({ prefix }) => quote(prefix + text)).join(' or ');
      throw new InputError(`${quote(text)} is both a unit and a line; write ${choices}`);
    }
    named[match.key].push(match.name);
  }
  return named;
}

/** Every element, as `elementsNamed` would take it. */
export function choicesOf(known: Elements): { value: string; kind: string }[] {
  const lines = new Set(known.lines);
  const both = new Set(known.generators.filter((name) => lines.has(name)));
  return KINDS.flatMap(({ key, prefix }) =>
    known[key].map((name) => ({
      value: both.has(name) ? prefix + name : name,
      kind: key === 'lines' ? 'line' : 'unit',
    })),
  );
}
