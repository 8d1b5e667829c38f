/** Sheets as the JSON document that they stand for. Its values are cells, so that its reader's errors name them. */
import { InputError } from '../../errors.ts';
import { Cell, placed } from '../cell.ts';
import { headerKey } from '../csv/headers.ts';
import type { CsvRow } from '../csv/rows.ts';
import { quote, type Warnings, within } from '../messages.ts';
import { fold, NameIndex } from '../names.ts';
import { isRemark } from '../remarks.ts';
import { nearest, unknownName } from '../suggest.ts';
import { finite } from '../values.ts';
import {
  BY_STEP,
  type Column,
  type Entry,
  HELP_SHEET,
  isRequired,
  LAYOUT_VERSION,
  NAME,
  PARAMETERS,
  type Part,
  partsOfHeader,
  SETTINGS_HEADER,
  STEP,
  seriesSheetName,
  sheetName,
} from './layout.ts';
import type { Grid } from './sheets.ts';
import { requireEvenSteps, TIME_HEADER } from './steps.ts';

const TYPE: Column = { name: 'Type', otherwise: 'none' };
const LONGEST_LIST = 1000;

interface Target {
  column: Column;
  entry: Entry;
}

/** An element, or a section of settings, while its sheets are read. */
class Holder {
  readonly keys = new Map<string, unknown>();
  /** The places of the cells that promise a series, until it comes. */
  readonly promised = new Map<string, string>();

  constructor(readonly columns: readonly Column[]) {}

  set({ column: { name }, entry }: Target, value: Cell | unknown[], place: () => string): void {
    const id = JSON.stringify([name, entry]);
    if (value instanceof Cell && fold(value.text) === BY_STEP) return void this.promised.set(id, place());
    this.promised.delete(id);
    const held = this.keys.get(name);
    const fresh = typeof entry === 'number' ? [] : new Map();
    const group = held ?? fresh;
    if (entry === undefined && held === undefined) this.keys.set(name, value);
    else if (typeof entry === 'number' && Array.isArray(group) && group[entry - 1] === undefined) {
      if (entry < 1 || entry > LONGEST_LIST)
        throw new InputError(`${place()}: a list is numbered from 1 to ${LONGEST_LIST}; write a name as ["${entry}"]`);
      while (group.length < entry) group.push(undefined);
      group[entry - 1] = value;
      this.keys.set(name, group);
    } else if (typeof entry === 'string' && group instanceof Map && !group.has(entry))
      this.keys.set(name, group.set(entry, value));
    else
      throw new InputError(
        `${place()}: ${quote(name)} is given twice; for a series, empty its cell or write "${BY_STEP}" there`,
      );
  }
}

function targetOf(header: string, columns: readonly Column[]): Target | undefined {
  const { key, entry } = partsOfHeader(header);
  // Punctuation is passed over, but a sign of percent would change what the numbers mean.
  const column = key.includes('%') ? undefined : columns.find(({ name }) => headerKey(name) === headerKey(key));
  if (column) return { column, entry };
  // People number a curve's columns without brackets, too.
  const [, list, number] = /^(.*\)) ?(\d+)$/.exec(header) ?? [];
  return list ? targetOf(`${list} [${number}]`, columns) : undefined;
}

export function documentIn(sheets: readonly Grid[], parts: readonly Part[], warnings: Warnings): Map<string, unknown> {
  const unread = new Map<string, Grid>();
  for (const sheet of sheets) {
    if (unread.has(headerKey(sheet.name)) && !isRemark(sheet.name))
      throw new InputError(`${sheet.place} is there twice, in two spellings`);
    if (sheet.rows.length > 0 && !isRemark(sheet.name)) unread.set(headerKey(sheet.name), sheet);
  }
  const known = [HELP_SHEET];
  const take = (name: string) => {
    const sheet = unread.get(headerKey(name));
    known.push(name);
    unread.delete(headerKey(name));
    return sheet;
  };
  const document = new Map<string, unknown>();
  for (const section of new Set(parts.map((part) => part.section))) {
    const reader = new SectionReader(
      parts.filter((part) => part.section === section),
      warnings,
    );
    const value = reader.read(take, document);
    if (value !== undefined) document.set(section, value);
  }
  for (const { name, place } of unread.values()) {
    if (nearest(name, known)) throw new InputError(`${place}: ${unknownName('section', name, known)}`);
    warnings.add('Sheets that are no section were not read', name);
  }
  return document;
}

class SectionReader {
  /** By name. A section of settings has one, with no name. */
  private readonly holders = new Map<string, Holder>();

  constructor(
    private readonly parts: readonly Part[],
    private readonly warnings: Warnings,
  ) {}

  read(take: (name: string) => Grid | undefined, earlier: Map<string, unknown>): unknown {
    const [first] = this.parts;
    // A sheet with the section's plain name holds elements of any type.
    const mixed = { ...first, type: undefined, columns: [TYPE, ...this.parts.flatMap(({ columns }) => columns)] };
    for (const part of first.type ? [...this.parts, mixed] : this.parts) {
      const sheet = take(sheetName(part));
      if (!sheet) continue;
      if (part.shape === 'list') return this.readList(sheet);
      if (part.shape === 'settings') this.readSettings(sheet, part);
      else this.readElements(sheet, part);
    }
    const series = take(seriesSheetName(first.section));
    if (series)
      this.readSeries(
        series,
        (earlier.get(PARAMETERS) ?? this.holders.get('')?.keys) as Map<string, unknown> | undefined,
      );
    for (const { promised } of this.holders.values()) {
      for (const place of promised.values())
        throw new InputError(
          `${place}: it says "${BY_STEP}", but ${quote(seriesSheetName(first.section))} has no column for it`,
        );
    }
    if (first.shape === 'settings' || this.holders.size === 0) return this.holders.get('')?.keys;
    return new Map(
      [...this.holders].map(([name, { keys }]) => [name, first.isBare ? keys.get(first.columns[0].name) : keys]),
    );
  }

  private readList(sheet: Grid): Cell[] {
    const { header, rows } = sheet.headed((cell) => fold(cell) === fold(NAME), NAME);
    const at = header.cells.findIndex((cell) => fold(cell) === fold(NAME));
    this.skipOthers(sheet, header, rows, [at], []);
    return rows.flatMap((row) => sheet.cell(row, at) ?? []);
  }

  private readSettings(sheet: Grid, { columns, section }: Part): void {
    const labels = SETTINGS_HEADER.map(fold);
    const { header, rows } = sheet.headed((cell) => labels.includes(fold(cell)), SETTINGS_HEADER.join());
    const [keyAt, valueAt] = labels.map((label) => header.cells.findIndex((cell) => fold(cell) === label));
    if (keyAt < 0 || valueAt < 0)
      throw new InputError(`${sheet.placeOf(header)}: it needs the columns "Key" and "Value"`);
    this.skipOthers(sheet, header, rows, [keyAt, valueAt], []);
    const holder = new Holder(columns);
    this.holders.set('', holder);
    placed(holder.keys, () => sheet.place);
    for (const row of rows) {
      const [key, cell, place] = [sheet.text(row, keyAt), sheet.cell(row, valueAt), () => sheet.placeOf(row, valueAt)];
      const target = targetOf(key, columns);
      if (!cell) continue;
      if (target) holder.set(target, cell, place);
      else if (section === PARAMETERS && fold(key) === fold(LAYOUT_VERSION.name)) {
        if (within(place(), () => finite(cell)) !== LAYOUT_VERSION.current)
          throw new InputError(`${place()}: this release reads layout version ${LAYOUT_VERSION.current}; upgrade it`);
      } else if (!isRemark(key))
        throw new InputError(
          `${sheet.placeOf(row, keyAt)}: ${unknownName(
            'key',
            key,
            columns.map(({ name }) => name),
          )}`,
        );
    }
  }

  private readElements(sheet: Grid, { columns, type }: Part): void {
    const isName = (cell: string) => fold(cell) === fold(NAME);
    const { header, rows } = sheet.headed((cell) => isName(cell) || targetOf(cell, columns) !== undefined, NAME);
    const nameAt = header.cells.findIndex(isName);
    if (nameAt < 0) throw new InputError(`${sheet.placeOf(header)}: the column "${NAME}" is missing`);
    const targets = header.cells.flatMap((cell, at) => {
      const target = targetOf(cell, columns);
      return target ? [{ ...target, at }] : [];
    });
    this.skipOthers(sheet, header, rows, [nameAt, ...targets.map(({ at }) => at)], columns);
    for (const row of rows) {
      const name = sheet.cell(row, nameAt)?.text;
      if (name === undefined) {
        if (targets.some(({ at }) => row.cells[at]))
          throw new InputError(`${sheet.placeOf(row, nameAt)}: the name is missing`);
        continue;
      }
      if (this.holders.has(name))
        throw new InputError(`${sheet.placeOf(row, nameAt)}: ${quote(name)} is defined twice`);
      const holder = new Holder(columns);
      this.holders.set(name, holder);
      placed(holder.keys, () => sheet.placeOf(row));
      if (type) holder.keys.set(TYPE.name, type);
      for (const target of targets) {
        const cell = sheet.cell(row, target.at);
        if (cell) holder.set(target, cell, () => sheet.placeOf(row, target.at));
      }
    }
  }

  private readSeries(sheet: Grid, parameters: Map<string, unknown> | undefined): void {
    const names = new NameIndex('element', [...this.holders.keys()]);
    const isTime = (cell: string) => TIME_HEADER.test(headerKey(cell));
    const { header, rows } = sheet.headed((cell) => isTime(cell) || this.seriesOf(cell, names) !== undefined, STEP);
    const found = header.cells.map((_, at) => this.seriesOf(sheet.text(header, at), names));
    const times = [...header.cells.keys()].filter((at) => !found[at] && isTime(header.cells[at]));
    const used = [...found.keys()].filter((at) => found[at] || times.includes(at));
    const steps = rows.filter(({ cells }) => used.some((at) => cells[at]));
    for (const at of times) requireEvenSteps(sheet, steps, at, header.cells[at], parameters, this.warnings);
    this.skipOthers(
      sheet,
      header,
      rows,
      used,
      [],
      'it should be "NAME: KEY", with an element and a key of this section',
    );
    for (const [at, series] of found.entries()) {
      const cells = series && steps.map((row) => sheet.cell(row, at));
      const place = () => sheet.placeOf(header, at);
      if (cells) series.holder.set(series.target, placed(cells, place), place);
    }
  }

  /** A header is `NAME: KEY`. The name alone will do where just one of the keys that may vary is required. */
  private seriesOf(header: string, names: NameIndex): { holder: Holder; target: Target } | undefined {
    const holderOf = (name: string) => this.holders.get(names.names[names.find(name) ?? -1]);
    const settings = this.parts[0].shape === 'settings';
    for (const index of settings ? [-1] : [...header.slice(0, 500).matchAll(/:/g)].map((colon) => colon.index)) {
      const holder = holderOf(header.slice(0, Math.max(0, index)));
      const target = holder && targetOf(header.slice(index + 1).trim(), holder.columns);
      if (holder && target) return { holder, target };
    }
    const holder = header ? holderOf(header) : undefined;
    const [column, other] = holder?.columns.filter((one) => one.perStep && isRequired(one)) ?? [];
    return holder && column && !other ? { holder, target: { column, entry: undefined } } : undefined;
  }

  /** Another column is taken for notes only if it holds no number, and its header is like no key. */
  private skipOthers(
    sheet: Grid,
    header: CsvRow,
    rows: CsvRow[],
    used: number[],
    columns: readonly Column[],
    hint?: string,
  ): void {
    const [keys, isUsed] = [columns.map(({ name }) => name), new Set(used)];
    const width = rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
    for (let at = 0; at < width; at++) {
      const text = header.cells[at] ?? '';
      const filled = isUsed.has(at) || (text && isRemark(text)) ? [] : rows.filter(({ cells }) => cells[at]);
      if (filled.length === 0) continue;
      const { key } = partsOfHeader(text);
      if (
        !nearest(key, keys) &&
        filled.every(({ cells }) => /\p{L}/u.test(cells[at]) && !/^(true|false)$/i.test(cells[at]))
      ) {
        this.warnings.add(
          'Columns of text that are no key were taken for notes',
          `${sheet.name}: ${text || 'no header'}`,
        );
        continue;
      }
      const cause = text ? unknownName('column', key, keys) : 'this column has values, and no header';
      throw new InputError(
        `${sheet.placeOf(header, at)}: ${cause} (${hint ?? 'begin the header with # to keep it as a note'})`,
      );
    }
  }
}
