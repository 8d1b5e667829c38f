import { distance } from 'fastest-levenshtein';
import { quote } from './messages.ts';

/** Edit distance is quadratic, and a longer text is no misspelling. */
const LONGEST_COMPARED = 100;
/** A name may be cut short, as `timeLimit` is, if this much of it is left. */
const SHORTEST_BEGINNING = 6;

const comparable = (text: string) => text.slice(0, LONGEST_COMPARED).toLowerCase();

/** A name without its unit, spaces and punctuation. */
const stem = (text: string) => text.replace(/[([].*/, '').replace(/[^\p{L}\p{N}]/gu, '');

const sorted = (text: string) => [...text].sort().join('');

/** A slip of the hand swaps two letters, or changes one of a short word, two if it begins right, a fifth of a long name. */
function isSlip(typed: string, known: string): boolean {
  const length = Math.max(typed.length, known.length);
  const allowsTwo = (length >= 4 && typed[0] === known[0]) || (length >= 3 && sorted(typed) === sorted(known));
  const allowed = Math.max(allowsTwo ? 2 : 1, Math.floor(length / 5));
  return distance(typed, known) <= Math.min(allowed, length - 1);
}

function isNear(typed: string, known: string): boolean {
  const [typedStem, knownStem] = [stem(typed), stem(known)];
  return isSlip(typedStem, knownStem) || (typedStem.length >= SHORTEST_BEGINNING && knownStem.startsWith(typedStem));
}

/** The known name that is fewest edits away, letter case aside, of those near enough to have been meant. */
export function nearest(name: string, known: Iterable<string>): string | undefined {
  const typed = comparable(name);
  let best: string | undefined;
  let fewest = Infinity;
  for (const candidate of known) {
    const edits = distance(typed, comparable(candidate));
    if (edits < fewest && isNear(typed, comparable(candidate))) [best, fewest] = [candidate, edits];
  }
  return best;
}

export function unknownName(kind: string, name: string, known: Iterable<string>): string {
  const suggestion = nearest(name, known);
  return `unknown ${kind} ${quote(name)}${suggestion === undefined ? '' : `; did you mean ${quote(suggestion)}?`}`;
}
