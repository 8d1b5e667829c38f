/**
 * The cells of an `.xlsx` workbook (ECMA-376). `read-excel-file` would take a formula that was never worked out for an
 * empty cell, which here means "the default". Nor does it bound what it unpacks.
 */
/// <reference path="./saxen.d.ts" />
import { Parser } from 'saxen';
import { InputError } from '../../errors.ts';
import { type Archive, isWorkbook } from '../archive.ts';
import type { CsvRow } from '../csv/rows.ts';
import { LIMITS, refuseAbove } from '../limits.ts';

export interface Sheet {
  name: string;
  /** Those that hold something. */
  rows: CsvRow[];
  /** Of a CSV file: its name and its separator. */
  file?: string;
  separator?: string;
}

const DAY_MS = 86_400_000;
/** The days from a workbook's day 0 to 1970, in each of its two date systems. */
const DAYS_TO_1970 = { from1900: 25_569, from1904: 24_107 };
/** Like the text of an error, it is refused wherever a value is needed. */
const NOT_WORKED_OUT = '#FORMULA WITH NO STORED VALUE';

type Look = 'date' | 'percent' | undefined;

interface Handlers {
  open?(tag: string, attribute: (name: string) => string | undefined): void;
  text?(text: string, tag: string): void;
  close?(tag: string): void;
}

/** Tags and attributes go by their names without a prefix. */
function walk(archive: Archive, path: string, { open, text, close }: Handlers): void {
  const local = (name: string) => name.slice(name.indexOf(':') + 1);
  const bytes = archive.get(path.toLowerCase())?.bytes;
  if (!bytes) return;
  let inside = '';
  const parser = new Parser();
  parser.on('error', () => {
    throw new InputError('this workbook is damaged; open it in a spreadsheet program, and save it again');
  });
  parser.on('openTag', (name, attributes, decode) => {
    inside = local(name);
    open?.(inside, (key) => {
      const all = attributes();
      const value = all[key] ?? all[`r:${key}`];
      return value && decode(value);
    });
  });
  parser.on('text', (value, decode) => text?.(decode(value), inside));
  parser.on('closeTag', (name) => {
    inside = '';
    close?.(local(name));
  });
  parser.parse(new TextDecoder().decode(bytes));
}

export function sheetsInWorkbook(archive: Archive): Sheet[] {
  if (!isWorkbook(archive)) throw new InputError('this zip archive is no workbook; save the sheet as .xlsx or as CSV');
  const targets = new Map<string | undefined, string>();
  walk(archive, 'xl/_rels/workbook.xml.rels', {
    open: (_, attribute) => targets.set(attribute('Id'), attribute('Target')?.replace(/^\/?(xl\/)?/, 'xl/') ?? ''),
  });
  const listed: { name: string; path: string }[] = [];
  let daysTo1970 = DAYS_TO_1970.from1900;
  walk(archive, 'xl/workbook.xml', {
    open(tag, attribute) {
      if (tag === 'workbookPr' && /^(1|true)$/.test(attribute('date1904') ?? '')) daysTo1970 = DAYS_TO_1970.from1904;
      if (tag === 'sheet') listed.push({ name: attribute('name') ?? '', path: targets.get(attribute('id')) ?? '' });
    },
  });
  if (new Set(listed.map(({ path }) => path)).size < listed.length)
    throw new InputError('this workbook is damaged: its sheets have no parts of their own');
  const book = { strings: sharedStrings(archive), looks: looksOf(archive), daysTo1970, cells: 0 };
  return listed.map(({ name, path }) => ({ name, rows: rowsOf(archive, path, name, book) }));
}

const unescaped = (text: string) =>
  text.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));

/** A text may be in several runs. Its phonetic guide is no part of it. */
function sharedStrings(archive: Archive): string[] {
  const strings: string[] = [];
  let isGuide = false;
  walk(archive, 'xl/sharedStrings.xml', {
    open(tag) {
      if (tag === 'si') refuseAbove(LIMITS.records, strings.push(''), 'texts');
      if (tag === 'si' || tag === 'rPh') isGuide = tag === 'rPh';
    },
    text(text, tag) {
      if (tag === 't' && !isGuide) strings[strings.length - 1] += text;
    },
  });
  return strings;
}

/** By a cell's style. A date and a percentage are numbers that only their format tells apart. */
function looksOf(archive: Archive): Look[] {
  const codes = new Map<number, string>();
  const looks: Look[] = [];
  let isListing = false;
  walk(archive, 'xl/styles.xml', {
    open(tag, attribute) {
      const id = Number(attribute('numFmtId'));
      if (tag === 'numFmt')
        codes.set(
          id,
          attribute('formatCode')
            ?.slice(0, 255)
            .replace(/"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]/gi, '') ?? '',
        );
      if (tag === 'cellXfs') isListing = true;
      if (tag !== 'xf' || !isListing) return;
      const code =
        codes.get(id) ?? ((id >= 14 && id <= 22) || (id >= 45 && id <= 47) ? 'd' : id === 9 || id === 10 ? '%' : '');
      looks.push(
        code.includes('%') ? 'percent' : /[ymdhs]/i.test(code.replace(/general|standard/gi, '')) ? 'date' : undefined,
      );
    },
    close(tag) {
      if (tag === 'cellXfs') isListing = false;
    },
  });
  return looks;
}

interface Book {
  strings: string[];
  looks: Look[];
  daysTo1970: number;
  /** So far, with the empty ones before the last of a row. */
  cells: number;
}

function rowsOf(archive: Archive, path: string, sheet: string, book: Book): CsvRow[] {
  const rows: CsvRow[] = [];
  let row = { line: 0, sheet, cells: [] as string[], numbers: [] as (number | undefined)[] };
  let cell = {
    column: -1,
    type: 'n',
    look: undefined as Look,
    value: undefined as string | undefined,
    isFormula: false,
  };
  walk(archive, path, {
    open(tag, attribute) {
      if (tag === 'row') {
        row = { line: Number(attribute('r')) || row.line + 1, sheet, cells: [], numbers: [] };
        cell.column = -1;
      } else if (tag === 'c') {
        const letters = /^[A-Z]{1,3}/.exec(attribute('r') ?? '')?.[0];
        const column = letters
          ? [...letters].reduce((at, letter) => at * 26 + letter.charCodeAt(0) - 64, 0) - 1
          : cell.column + 1;
        cell = {
          column,
          type: attribute('t') ?? 'n',
          look: book.looks[Number(attribute('s') ?? 0)],
          value: undefined,
          isFormula: false,
        };
      } else if (tag === 'f') cell.isFormula = true;
      else if (tag === 'v' && cell.type === 'str') cell.value = '';
    },
    text(text, tag) {
      if (tag === 'v' || tag === 't') cell.value = (cell.value ?? '') + text;
    },
    close(tag) {
      if (tag === 'row' && row.cells.length > 0) refuseAbove(LIMITS.records, rows.push(row), 'rows');
      if (tag !== 'c') return;
      const value =
        cell.value === undefined
          ? cell.isFormula
            ? NOT_WORKED_OUT
            : ''
          : contentOf(cell.type, cell.value, cell.look, book);
      if (value === '') return;
      book.cells += Math.max(1, cell.column + 1 - row.cells.length);
      refuseAbove(LIMITS.cells, book.cells, 'cells');
      while (row.cells.length < cell.column) row.cells.push('');
      row.cells[cell.column] = String(value);
      if (typeof value === 'number') row.numbers[cell.column] = value;
    },
  });
  return rows;
}

/** A date becomes its ISO 8601 text, and a percentage the text that it shows. */
function contentOf(type: string, stored: string, look: Look, { strings, daysTo1970 }: Book): string | number {
  if (type === 'b') return /^(1|true)$/i.test(stored) ? 'TRUE' : 'FALSE';
  if (type !== 'n') return unescaped(type === 's' ? (strings[Number(stored)] ?? '#REF!') : stored).trim();
  const value = Number(stored);
  if (!Number.isFinite(value)) return stored;
  if (look === 'percent') return `${Number((100 * value).toPrecision(15))}%`;
  if (look !== 'date' || value < 0 || value > 2_900_000) return value;
  const minutes = Math.round(value * 24 * 60);
  // What has no date is a time of day, or hours that run on past 24.
  if (value < 366) return `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, '0')}`;
  return new Date(minutes * 60_000 - daysTo1970 * DAY_MS).toISOString().slice(0, 16);
}
