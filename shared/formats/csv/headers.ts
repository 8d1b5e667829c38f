import { InputError } from '../../errors.ts';
import { measureOf } from './measures.ts';
import { HEADER_LINES, SEPARATORS } from './rows.ts';

/** Whether a `headerKey` names a column of the table at hand. */
export type IsKnown = (key: string) => boolean;

export interface Header {
  /** As it is written. */
  text: string;
  /** Without its unit. */
  label: string;
  key: string;
  unit?: string;
}

/** Several cells of numbers or times, and nothing else. */
const DATA_ROW = /^(?=.*\d[,;|\t]-?\d)[-+:/TZ\d\s.,;|"]+$/;
/** In the place of a unit these say that there is none, or give the range of a count. */
const NO_UNIT = /^([-–—#?]*|\d+ ?(-|–|\.\.) ?\d+)$/;
const LONGEST_HEADER = 100;

/** A header without its letter case, spaces and punctuation: `Min. up` and `min_up` are both `minup`. */
export const headerKey = (header: string): string =>
  header
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');

/** Parts a header from its unit, which may stand in brackets, or at its end as in `load_kw` and `load in %`. */
export function headerOf(text: string, isKnown: IsKnown): Header {
  const whole = { text, label: text, key: headerKey(text) };
  if (text.length > LONGEST_HEADER) return whole;
  const parted = (label: string, unit: string): Header => ({
    text,
    label: label.trim(),
    key: headerKey(label),
    unit: NO_UNIT.test(unit) ? undefined : unit,
  });
  const [, before, bracketed, after] = /^(.*?)[([]\s*(?:in )?(.*?)\s*[)\]](.*)$/.exec(text.normalize('NFKC')) ?? [];
  if (bracketed !== undefined) {
    const header = parted(before + after, bracketed);
    // In `time (UTC)` and `hour (ending)`, the brackets hold a part of the name.
    const isName = isKnown(whole.key) && /\p{L}/u.test(bracketed) && !(measureOf(bracketed) && isKnown(header.key));
    return isName ? whole : header;
  }
  for (const { index, 0: gap } of text.matchAll(/(?:[\s_]in)?[\s_/,]+|(?=[%$€£])/g)) {
    const [label, unit] = [text.slice(0, index), text.slice(index + gap.length)];
    if (measureOf(unit) && (isKnown(headerKey(label)) || /^\d+$/.test(label))) return parted(label, unit);
  }
  const [, share, label] = /^(%)\s*(?:of )?(.+)$/.exec(text) ?? [];
  return share ? parted(label, share) : whole;
}

/** The units that a row under the header gives, by column. Undefined if it is a row of data. */
export function unitsInRow(cells: readonly string[]): (string | undefined)[] | undefined {
  const units = cells.map((cell) => cell.trim().replace(/^["([]+\s*|\s*[")\]]+$/g, ''));
  const isUnits =
    (units.some((unit) => measureOf(unit)) || units.every((unit) => NO_UNIT.test(unit))) &&
    !units.some((unit) => /\d/.test(unit) && !NO_UNIT.test(unit));
  return isUnits ? units.map((unit) => (NO_UNIT.test(unit) ? undefined : unit)) : undefined;
}

/** The line with most known cells, and its separator. Undefined when there is none. */
export function findHeader(lines: string[], isKnown: IsKnown) {
  let best = { index: -1, separator: undefined as string | undefined, known: 0, width: 0 };
  for (const [index, line] of lines.slice(0, HEADER_LINES).entries()) {
    if (best.index >= 0 && DATA_ROW.test(line)) break;
    const present = SEPARATORS.filter((separator) => line.includes(separator));
    for (const separator of present.length > 0 ? present : [undefined]) {
      const cells = separator ? line.split(separator) : [line];
      const known = cells.filter((cell) => isKnown(headerOf(cell.replace(/^\s*"|"\s*$/g, ''), isKnown).key)).length;
      if (known === 0 || known < best.known || (cells.length === best.width && unitsInRow(cells))) continue;
      best = { index, separator, known, width: cells.length };
    }
  }
  if (best.index < 0) return headerAfterIndex(lines);
  const data = lines.slice(0, best.index).findIndex((line) => DATA_ROW.test(line));
  if (data >= 0) throw new InputError(`line ${data + 1}: there is data above the header in line ${best.index + 1}`);
  return best;
}

/** pandas leaves the first header empty, and the others may all be numbers. The next line then begins with a label. */
function headerAfterIndex([first, second = '']: string[]) {
  const separator = /^(?:"")?([,;\t|])./.exec(first)?.[1];
  return separator && /^"?\d/.test(second) ? { index: 0, separator } : undefined;
}
