/** A JSON document as sheets for someone to type into. */
import { members } from '../records.ts';
import {
  BY_STEP,
  type Column,
  type Entry,
  HELP_SHEET,
  headerOf,
  isRequired,
  LAYOUT_VERSION,
  NAME,
  PARAMETERS,
  type Part,
  SETTINGS_HEADER,
  STEP,
  seriesSheetName,
  sheetName,
} from './layout.ts';
import type { Table, Value } from './xlsx-write.ts';

const HELP = [
  'Each sheet is a section, with a row for each element. An empty cell means the default, which is listed below.',
  'A list, such as a cost curve, takes the columns [1], [2] and so on; add as many as you need. Names may share one cell, with semicolons.',
  'A value for each reserve, unit or line takes a column with its name in brackets, such as "Reserve cost ($/MW) [spin]".',
  `A value that varies goes in the sheet "SECTION ${BY_STEP}": a row for each step, and a column headed "NAME: KEY".`,
  'Formulas, a title above the header, empty rows and a column "Notes" are fine. So is any column or sheet whose name begins with #.',
];

/** By section: each series under its header. */
type SeriesColumns = Map<string, [header: string, values: unknown[]][]>;

/** The sheets that hold something, each followed by its series. With `asTemplate`, then the empty ones and the help. */
export function tablesOf(document: Map<string, unknown>, parts: readonly Part[], asTemplate: boolean): Table[] {
  const series: SeriesColumns = new Map(parts.map(({ section }) => [section, []]));
  const all = parts.map((part) => ({
    part,
    name: sheetName(part),
    rows: rowsOf(part, document.get(part.section), series),
  }));
  const filled = all.filter(({ rows }) => rows.length > 1);
  const tables = filled.flatMap(({ part: { section }, name, rows }, at): Table[] => {
    const columns = filled[at + 1]?.part.section === section ? [] : (series.get(section) ?? []);
    if (columns.length === 0) return [{ name, rows }];
    const steps = columns[0][1].map((_, step) => [
      step + 1,
      ...columns.map(([, values]) => (values[step] ?? undefined) as Value),
    ]);
    return [
      { name, rows },
      { name: seriesSheetName(section), rows: [[STEP, ...columns.map(([header]) => header)], ...steps] },
    ];
  });
  if (!asTemplate) return tables;
  return [...tables, ...all.filter(({ part, rows }) => rows.length === 1 && part.columns.length > 0), helpTable(parts)];
}

function rowsOf(part: Part, section: unknown, series: SeriesColumns): Value[][] {
  const { shape, type, isBare } = part;
  if (shape === 'list') return [[NAME], ...((section ?? []) as string[]).map((text) => [text])];
  const given = members(section ?? new Map());
  const cellsOf = (owner: string | undefined, keys: Map<string, unknown>, column: Column) =>
    entriesOf(keys.get(column.name), column).map(([entry, value]): [Entry, Value] => {
      if (!Array.isArray(value)) return [entry, value as Value];
      series.get(part.section)?.push([(owner === undefined ? '' : `${owner}: `) + headerOf(column.name, entry), value]);
      return [entry, BY_STEP];
    });
  if (shape === 'settings') {
    const rows = part.columns.flatMap((column): Value[][] => {
      const cells = cellsOf(undefined, given, column);
      if (cells.length === 0) return column.unlisted ? [] : [[column.name]];
      return cells.map(([entry, value]) => [headerOf(column.name, entry), value]);
    });
    return [
      SETTINGS_HEADER,
      ...rows,
      ...(part.section === PARAMETERS ? [[LAYOUT_VERSION.name, LAYOUT_VERSION.current]] : []),
    ];
  }
  const elements = [...given]
    .map(([name, value]) => ({ name, keys: isBare ? new Map([[part.columns[0].name, value]]) : members(value) }))
    .filter(({ keys }) => !type || keys.get('Type') === type);
  const columns = part.columns
    .filter(({ unlisted }) => !unlisted)
    .flatMap((column) => {
      const cells = elements.map(({ name, keys }) => new Map(cellsOf(name, keys, column)));
      const entries = new Set(cells.flatMap((own) => [...own.keys()]));
      const listed = entries.size > 0 ? [...entries] : [undefined];
      return listed.map((entry) => ({
        header: headerOf(column.name, entry),
        values: cells.map((own) => own.get(entry)),
      }));
    });
  return [
    [NAME, ...columns.map(({ header }) => header)],
    ...elements.map(({ name }, at) => [name, ...columns.map(({ values }) => values[at])]),
  ];
}

/** A value as its cells. A default has none, and one that is still a list is a series. */
function entriesOf(value: unknown, { fallback, perStep }: Column): [Entry, unknown][] {
  if (value === undefined || value === null || JSON.stringify(value) === JSON.stringify(fallback)) return [];
  if (value instanceof Map) return [...value];
  if (!Array.isArray(value) || perStep) return [[undefined, value]];
  const areWords = value.length > 0 && value.every((item) => typeof item === 'string' && !/[;,]/.test(item));
  return areWords ? [[undefined, value.join('; ')]] : value.map((item, at) => [at + 1, item]);
}

function helpTable(parts: readonly Part[]): Table {
  const plain = (text = '') => text.replace(/[`\\*]| ?\(t\)/g, '');
  const keys = parts.flatMap((part) =>
    part.columns
      .filter(({ unlisted }) => !unlisted)
      .map((column) => {
        const { name, perStep, fallback, otherwise, note } = column;
        const usual = isRequired(column)
          ? 'required'
          : (otherwise ?? (Math.abs(Number(fallback)) === Infinity || fallback === null ? 'none' : String(fallback)));
        return [sheetName(part), name, plain(usual), perStep || note?.includes('(t)') ? 'yes' : '', plain(note)];
      }),
  );
  return {
    name: HELP_SHEET,
    rows: [
      ['Sheet', 'Column', 'Default', 'May vary by step', 'Note'],
      ...HELP.map((line) => ['Any', '', '', '', line]),
      ...keys,
    ],
  };
}
