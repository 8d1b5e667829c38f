/** How a JSON document lies in sheets. A section's keys are the columns, so a new key needs nothing here. */
import type { KeyNotes } from '../ucjl/schema.ts';

export interface Column extends KeyNotes {
  name: string;
  perStep?: true;
  fallback?: unknown;
}

/** One sheet. */
export interface Part {
  section: string;
  /** The `Type` of its elements, in a section that holds several. */
  type?: string;
  /** A row for each element, for each key of the section itself, or for each text in a list. */
  shape: 'elements' | 'settings' | 'list';
  columns: readonly Column[];
  /** An element is the value of its one column, and no object. */
  isBare?: true;
}

export const NAME = 'Name';
export const SETTINGS_HEADER = ['Key', 'Value'];
export const STEP = 'Step';
/** Stands in a cell whose values are in the section's sheet of series. */
export const BY_STEP = 'by step';
export const HELP_SHEET = 'Read me';
export const PARAMETERS = 'Parameters';
/** A row of the sheet of parameters. */
export const LAYOUT_VERSION = { name: 'Layout version', current: 1 };

export const sheetName = ({ section, type }: Part): string => (type ? `${section} (${type})` : section);
export const seriesSheetName = (section: string): string => `${section} ${BY_STEP}`;
export const isRequired = ({ fallback, otherwise, unlisted }: Column): boolean =>
  fallback === undefined && otherwise === undefined && !unlisted;

/** An entry of a list is numbered from 1. One of a map has its name, in quotes if that would read as a number. */
export type Entry = number | string | undefined;

export function headerOf(key: string, entry: Entry): string {
  if (entry === undefined) return key;
  return `${key} [${typeof entry === 'string' && /^(\d+|".*")$/s.test(entry) ? `"${entry}"` : entry}]`;
}

export function partsOfHeader(header: string): { key: string; entry: Entry } {
  const open = header.indexOf('[');
  if (open < 0 || !header.endsWith(']')) return { key: header, entry: undefined };
  const inner = header.slice(open + 1, -1).trim();
  return {
    key: header.slice(0, open).trim(),
    entry: /^\d+$/.test(inner) ? Number(inner) : inner.replace(/^"(.*)"$/s, '$1'),
  };
}
