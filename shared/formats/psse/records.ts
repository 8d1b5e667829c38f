/** The records of a PSS/E RAW file, section by section. */
import { InputError } from '../../errors.ts';
import { linesOf } from '../input-file.ts';
import { locate, quote } from '../messages.ts';
import { finite, mismatch, positive, type Reader } from '../values.ts';

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?$/i;
/** A quoted text, which may hold an apostrophe; a comma, the slash that begins a comment, or a bare word. */
const TOKEN = /'.{0,200}?'(?=[\s,/]|$)|"[^"]{0,200}"|[,/]|[^\s,/]+/g;

/** One line. Its fields are parted by commas or spaces, and one that is left out has its default. */
export class Fields {
  private readonly cells: (string | undefined)[] = [];
  readonly comment: string = '';

  constructor(
    text: string,
    readonly line: number,
  ) {
    let isOpen = true;
    for (const { 0: token, index } of text.matchAll(TOKEN)) {
      if (token === '/') {
        this.comment = text.slice(index + 1).toUpperCase();
        break;
      }
      if (token !== ',') this.cells.push(token.replace(/^(['"])\s*(.*?)\s*\1$/, '$2'));
      else if (isOpen) this.cells.push(undefined);
      isOpen = token === ',';
    }
  }

  get isEmpty(): boolean {
    return this.cells.length === 0;
  }

  /** Whether the line is this one word. */
  is(word: string): boolean {
    return (
      this.cells[0]?.toUpperCase() === word && this.cells.slice(1).every((cell) => !cell || /^[a-z]+$/i.test(cell))
    );
  }

  text(at: number, fallback = ''): string {
    return this.cells[at] || fallback;
  }

  /** `name` is the field's in PSS/E's manual. */
  number(at: number, name: string, fallback?: number, read: Reader<number> = finite): number {
    const cell = this.cells[at];
    try {
      if (!cell) return fallback ?? read(undefined);
      return NUMBER.test(cell) ? read(Number(cell.replace(/d/i, 'e'))) : mismatch('a number', cell);
    } catch (error) {
      throw locate(error, `line ${this.line}: ${name} (field ${at + 1})`);
    }
  }
}

/** In the order of version 33, each with how a comment announces it. */
const SECTIONS = {
  bus: /^BUS/,
  load: /^LOAD/,
  shunt: /^FIXED/,
  generator: /^(GENERATOR|MACHINE)/,
  branch: /^(NON.?TRANSFORMER )?BRANCH/,
  switch: /^(SYSTEM )?SWITCHING/,
  transformer: /^TRANSFORMER DATA/,
  area: /^AREA/,
  dcLine: /^TWO.TERM/,
  vscLine: /^(VSC|VOLTAGE SOURCE)/,
  correction: /^(TRANSFORMER )?IMPEDANCE/,
  multiTerminal: /^MULTI.TERM/,
  multiSection: /^MULTI.SECTION/,
  zone: /^ZONE/,
  transfer: /^INTER.AREA/,
  owner: /^OWNER/,
  facts: /^FACTS/,
  switchedShunt: /^SWITCHED SHUNT/,
  gne: /^GNE/,
  inductionMachine: /^INDUCTION/,
  substation: /^SUBSTATION/,
};
export type Section = keyof typeof SECTIONS;

function orderIn(version: number): Section[] {
  const order = (Object.keys(SECTIONS) as Section[]).filter((section) => section !== 'switch' || version >= 34);
  if (version > 30) return order;
  const older = order.filter((section) => section !== 'shunt' && section !== 'switchedShunt');
  return older.flatMap((section) => (section === 'vscLine' ? [section, 'switchedShunt' as const] : [section]));
}

function linesInRecord(section: Section, first: Fields): number {
  if (section === 'transformer') return first.number(2, 'K', 0) === 0 ? 4 : 5;
  return section === 'dcLine' || section === 'vscLine' ? 3 : 1;
}

export interface RawFile {
  version: number;
  baseMva: number;
  /** Each record is its lines. */
  records: Record<Section, Fields[][]>;
}

export function parseRaw(text: string): RawFile {
  const all = linesOf(text).flatMap((line, at) => (line.startsWith('@!') ? [] : [new Fields(line, at + 1)]));
  const version = versionOf(all[0]);
  const lines = all.slice(3).filter(({ isEmpty }) => !isEmpty);
  const order = orderIn(version);
  const records = Object.fromEntries(
    Object.keys(SECTIONS).map((section) => [section, [] as Fields[][]]),
  ) as RawFile['records'];
  const hasSettings = version >= 34 && !/^[1-9]/.test(lines[0]?.text(0) ?? '');
  let at = hasSettings ? lines.findIndex((line) => line.is('0')) + 1 : 0;
  let section: Section | undefined = order[0];
  while (section && section !== 'substation' && at < lines.length && !lines[at].is('Q')) {
    const first = lines[at];
    const count = first.is('0') ? 1 : linesInRecord(section, first);
    if (at + count > lines.length) break;
    if (first.is('0')) section = announced(first) ?? order[order.indexOf(section) + 1];
    else records[section].push(lines.slice(at, at + count));
    at += count;
  }
  const isCutOff =
    section &&
    !lines[at]?.is('Q') &&
    section !== 'substation' &&
    (order.indexOf(section) <= order.indexOf('transformer') || records[section].length > 0 || at < lines.length);
  if (isCutOff)
    throw new InputError(`line ${lines.at(-1)?.line ?? 1}: the file ends in the midst of its data; it is cut off`);
  return { version, baseMva: all[0].number(1, 'SBASE', 100, positive), records };
}

/** Some programs leave a section out, and say in a comment which one follows. */
function announced({ comment }: Fields): Section | undefined {
  const [, next = ''] = /\b(?:BEGIN|START)(?: OF)? +(.*)/.exec(comment) ?? [];
  return (Object.keys(SECTIONS) as Section[]).find((section) => SECTIONS[section].test(next));
}

function versionOf(header: Fields): number {
  if (header.number(0, 'IC') !== 0)
    throw new InputError(`line ${header.line}: IC is 1, so this file only changes another case; save the whole case`);
  // Before version 31 only the comment tells.
  const version = header.number(2, 'REV', 0) || Number(/PSS.{0,6}E[- ]*(\d\d)\b/.exec(header.comment)?.[1] ?? 30);
  if (version >= 30 && version < 36) return Math.floor(version);
  throw new InputError(`line ${header.line}: RAW version ${quote(String(version))} is not read; versions 30 to 35 are`);
}
