/** PyPSA's netCDF file, as the tables of its CSV folder. */
import { stringify } from 'csv-stringify/sync';
import type { Dataset, File } from 'h5wasm';
import { InputError } from '../../errors.ts';
import type { InputFile } from '../input-file.ts';
import { LIMITS, refuseAbove } from '../limits.ts';
import { quote, type Warnings } from '../messages.ts';

let filesOpened = 0;
/** The library has one instance to a process, and a damaged file can crash it for good. */
let hasCrashed = false;
/** A text of variable length is stored as a pointer of this size. */
const WIDEST_NUMBER_BYTES = 16;

/** By name: a variable's values as text, row after row. */
type Variables = Map<string, { shape: number[]; cells: () => string[] }>;

export async function tablesInNetcdf(bytes: Uint8Array, warnings: Warnings): Promise<Map<string, InputFile>> {
  const hdf5 = await import('h5wasm');
  const library = await hdf5.ready;
  // Otherwise it prints its errors, and goes on.
  library.activate_throwing_error_handler();
  // It lies in the library's own memory, so a link in it reaches nothing on the disk. A damaged one may stay open there.
  const path = `network-${filesOpened++}.nc`;
  library.FS.writeFile(path, bytes);
  let file: File | undefined;
  try {
    file = new hdf5.File(path, 'r');
    const datasets = file.keys().map((name) => [name, file?.get(name)] as const);
    const variables = variablesOf(datasets.filter((one): one is [string, Dataset] => one[1] instanceof hdf5.Dataset));
    return tablesOf(variables, settingsOf(file), warnings);
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (hasCrashed)
      throw new InputError(
        'an earlier, damaged netCDF file crashed the reader in this process; try anew, or give the CSV folder',
      );
    hasCrashed = error instanceof Error && error.name === 'RuntimeError';
    throw new InputError('this netCDF file is damaged, cut off, or packed by another method than zlib', {
      cause: error,
    });
  } finally {
    library.FS.unlink(path);
    closeIfAble(file);
  }
}

function closeIfAble(file: File | undefined): void {
  try {
    file?.close();
  } catch {
    // Only a damaged file cannot be closed, and that is reported already.
  }
}

/** Sizes are judged before anything is unpacked. */
function variablesOf(datasets: [string, Dataset][]): Variables {
  let values = 0;
  return new Map(
    datasets.map(([name, dataset]) => {
      const { shape, size } = dataset.metadata;
      values += (shape ?? []).reduce((product, length) => product * length, Math.ceil(size / WIDEST_NUMBER_BYTES));
      refuseAbove(LIMITS.cells, values, 'values');
      return [name, { shape: shape ?? [], cells: () => Array.from(dataset.value as ArrayLike<unknown>, cellOf) }];
    }),
  );
}

const cellOf = (value: unknown) => (Number.isNaN(value) ? '' : String(value));

const settingsOf = ({ attrs }: File) =>
  Object.keys(attrs)
    .filter((key) => key.startsWith('network_'))
    .map((key) => [key.slice('network_'.length), String(attrs[key].value)]);

function tablesOf(variables: Variables, settings: string[][], warnings: Warnings): Map<string, InputFile> {
  if (variables.has('scenario')) throw new InputError("PyPSA's own scenarios are not read; give a network for each");
  if (!variables.has('buses_i'))
    throw new InputError("this is no network of PyPSA's export_to_netcdf: it has no variable buses_i");
  const tables = new Map<string, InputFile>();
  const add = (key: string, name: string, rows: string[][]) =>
    tables.set(key, { name: /^\w{1,80}$/.test(name) ? name : quote(name), bytes: Buffer.from(stringify(rows)) });
  const unread = new Set(variables.keys());
  const take = (name: string, ...shape: number[]) => {
    const variable = variables.get(name);
    if (!variable || (shape.length > 0 && variable.shape.join() !== shape.join()))
      throw new InputError(`the variable ${quote(name)} does not have a value for each of its labels`);
    unread.delete(name);
    return variable.cells();
  };
  /** The variables `list_attribute`, each as a column. */
  const addList = (list: string, labels: string[]) => {
    const names = [...unread].filter((name) => name.startsWith(`${list}_`) && name !== `${list}_name`);
    const columns = names.map((name) => take(name, labels.length));
    const header = ['name', ...names.map((name) => name.slice(list.length + 1))];
    add(list, list, [header, ...labels.map((label, row) => [label, ...columns.map((cells) => cells[row])])]);
  };
  const steps = variables.has('snapshots') ? take('snapshots').map((_, step) => String(step)) : ['0'];
  addList('snapshots', steps);
  for (const name of variables.keys()) {
    const [, list, kind, attribute] = /^(.+?)_(t|pw)_(.+)_i$/.exec(name) ?? [];
    if (!list) continue;
    const [labels, values] = [take(name), name.slice(0, -'_i'.length)];
    if (kind === 'pw') {
      for (const part of unread) if (part.startsWith(values)) unread.delete(part);
      add(`${list}-${attribute}-pw`, values, [labels]);
      continue;
    }
    const cells = take(values, steps.length, labels.length);
    const rows = steps.map((step, at) => [step, ...cells.slice(at * labels.length, (at + 1) * labels.length)]);
    if (labels.length > 0) add(`${list}-${attribute}`, values, [['', ...labels], ...rows]);
  }
  for (const name of [...unread].filter((one) => one.endsWith('_i'))) addList(name.slice(0, -'_i'.length), take(name));
  add('network', 'network', [
    ['', ...settings.map(([key]) => key)],
    ['network', ...settings.map(([, value]) => value)],
  ]);
  for (const name of unread) {
    if (!name.startsWith('investment_periods'))
      warnings.add('Variables that are no part of a network were not read', name);
  }
  return tables;
}
