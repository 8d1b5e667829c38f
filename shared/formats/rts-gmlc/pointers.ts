import { InputError } from '../../errors.ts';
import { normalPath } from '../archive.ts';
import type { InputFile } from '../input-file.ts';
import { quote } from '../messages.ts';
import { Table } from './table.ts';

export const POINTERS = 'timeseries_pointers.csv';
/** The two folders of the data set, as it is published. */
export const SOURCE_FOLDER = 'sourcedata';
const SERIES_FOLDER = 'timeseries_data_files';

/** What Egret's parser takes from a series. */
const READ = /^(generator p(min|max) mw|area mw load|reserve requirement)$/;

export interface Pointer {
  /** For messages. */
  place: string;
  /** The category and the parameter, in lower case. */
  quantity: string;
  object: string;
  /** From the folder of the tables, in lower case. Absent for a quantity that is not read. */
  path?: string;
}

/**
 * The day-ahead series. A pointer may lead out of its folder by one level, to the rest of the data set: anywhere there
 * if the folder has its published name, and else only to the folder of series.
 */
export function readPointers(file: InputFile, folderName: string): Pointer[] {
  const table = new Table(file, 'Data File');
  return table.rows
    .filter((row) => /^day.?ahead$/i.test(table.text(row, 'Simulation')))
    .map((row) => {
      const place = `${table.name}: line ${row.line}`;
      const quantity = `${table.text(row, 'Category')} ${table.text(row, 'Parameter')}`.toLowerCase();
      const pointer = { place, quantity, object: table.text(row, 'Object') };
      if (!READ.test(quantity)) return pointer;
      const given = table.text(row, 'Data File');
      const path = normalPath(given.toLowerCase());
      const beside = folderName.toLowerCase() === SOURCE_FOLDER ? '../' : `../${SERIES_FOLDER}/`;
      if (
        /^([/\\]|[a-z]+:)/i.test(given) ||
        path.startsWith('../../') ||
        (path.startsWith('../') && !path.startsWith(beside))
      )
        throw new InputError(`${place}: ${quote(given)} leads out of the data set`);
      if (!path.endsWith('.csv')) throw new InputError(`${place}: ${quote(given)} is no CSV file`);
      return { ...pointer, path };
    });
}
