/** The tables of RTS-GMLC and Prescient. They become the model that Egret's parser makes of them. */
import { sum } from 'd3-array';
import { InputError } from '../../errors.ts';
import { type Archive, tablesAt } from '../archive.ts';
import type { CsvRow } from '../csv/rows.ts';
import { translateEgret } from '../egret/translate.ts';
import type { CaseExtras, InputFile } from '../input-file.ts';
import { quote, type Warnings } from '../messages.ts';
import { stepLength } from '../ucjl/parameters.ts';
import { type Pointer, readPointers } from './pointers.ts';
import { Stretch } from './series.ts';
import { Table } from './table.ts';
import { type Keys, setInitialStates, unitKeys } from './units.ts';

const REQUIREMENTS = new Map([
  ['spin_up', 'spinning_reserve_requirement'],
  ['reg_up', 'regulation_up_requirement'],
  ['reg_down', 'regulation_down_requirement'],
  ['flex_up', 'flexible_ramp_up_requirement'],
  ['flex_down', 'flexible_ramp_down_requirement'],
]);

const timeSeries = (values: number[]) => ({ data_type: 'time_series', values });

export function translateRtsGmlc(archive: Archive, folder: string, extras: CaseExtras, warnings: Warnings): unknown {
  const set = new DataSet(tablesAt(archive, folder), warnings);
  const stretch = new Stretch(archive, folder, set.stepMinutes(), extras, warnings);
  set.readReserves();
  for (const pointer of readPointers(set.file('timeseries_pointers'), folder.split('/').at(-2) ?? ''))
    set.follow(pointer, stretch);
  const system = { ...set.system, time_keys: stretch.timeKeys, time_period_length_minutes: stretch.stepMinutes };
  return translateEgret(asParsed({ system, elements: set.elements() }), warnings);
}

/** As the JSON reader would give it, with every object a map. */
function asParsed(value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return new Map(entries.flatMap(([key, member]) => (member === undefined ? [] : [[key, asParsed(member)]])));
}

class DataSet {
  readonly system: Keys = {};
  private readonly buses: Map<string, { name: string; area: string; loadMw: number; shuntMw: number; series?: Keys }>;
  private readonly areas: Map<string, Keys>;
  private readonly units = new Map<string, Keys>();
  private readonly settings: Map<string, string>;

  constructor(
    private readonly files: Map<string, InputFile>,
    private readonly warnings: Warnings,
  ) {
    const settings = new Table(this.file('simulation_objects'), 'DAY_AHEAD');
    const valueIn = (row: CsvRow) => settings.read(row, 'DAY_AHEAD', (cell = '') => cell);
    this.settings = new Map(settings.rows.map((row) => [row.cells[0].toLowerCase(), valueIn(row)]));
    const bus = new Table(this.file('bus'), 'Bus ID');
    bus.each('Bus Name', () => undefined);
    this.buses = bus.each('Bus ID', (row) => ({
      name: bus.text(row, 'Bus Name'),
      area: bus.text(row, 'Area'),
      loadMw: bus.number(row, 'MW Load'),
      shuntMw: bus.maybe(row, 'MW Shunt G') ?? 0,
    }));
    this.areas = new Map([...this.buses.values()].map(({ area }) => [area, {}]));
    const gen = new Table(this.file('gen'), 'GEN UID');
    gen.each('GEN UID', (row, name) => {
      const [keys, at] = [unitKeys(gen, row, name, warnings), this.busIn(gen, row, 'Bus ID')];
      if (keys) this.units.set(name, { ...keys, bus: at.name, area: at.area });
    });
    const states = files.get('initial_status');
    if (states) setInitialStates(this.units, new Table(states), warnings);
    else warnings.add('As in Egret, with no initial_status.csv every unit begins on at its minimum, free to stop.');
    if (files.has('storage')) warnings.add('storage.csv was not read.');
  }

  file(name: string): InputFile {
    const file = this.files.get(name);
    if (!file) throw new InputError(`${name}.csv is missing`);
    return file;
  }

  stepMinutes(): number {
    try {
      return stepLength(Number(this.settings.get('period_resolution')) / 60);
    } catch {
      throw new InputError(
        'simulation_objects.csv: "Period_Resolution" must be whole minutes that divide an hour, in seconds',
      );
    }
  }

  /** A requirement that does not vary holds only if the day-ahead market has its product. */
  readReserves(): void {
    if (!this.files.has('reserves')) return;
    const table = new Table(this.file('reserves'), 'Reserve Product');
    const products = this.settings.get('reserve_products')?.toLowerCase().match(/\w+/g);
    table.each('Reserve Product', (row, name) => {
      if (products && !products.some((product) => name.toLowerCase().startsWith(product))) return;
      this.require(name, () => table.number(row, 'Requirement (MW)'));
    });
    if (table.headers.some((header) => /^eligible/i.test(header)))
      this.warnings.add('As in Egret, every thermal unit may hold every reserve, and no other unit may.');
  }

  follow(pointer: Pointer, stretch: Stretch): void {
    const { quantity, object } = pointer;
    const values = () => timeSeries(stretch.valuesOf(pointer));
    const [unit, isLoad] = [this.units.get(object), quantity === 'area mw load' && this.areas.has(object)];
    if (quantity === 'reserve requirement') this.require(object, values);
    else if (unit && pointer.path && quantity.startsWith('generator'))
      unit[quantity.includes('pmin') ? 'p_min' : 'p_max'] = values();
    else if (isLoad) this.shareLoad(pointer, stretch.valuesOf(pointer));
    else
      this.warnings.add(
        'As in Egret, series of other quantities, or of elements that the case lacks, were not read',
        object,
      );
  }

  elements(): Keys {
    const buses = [...this.buses.values()];
    const byBus = (keysOf: (bus: (typeof buses)[number]) => Keys) =>
      new Map(buses.map((bus) => [bus.name, keysOf(bus)]));
    return {
      area: this.areas,
      bus: byBus(({ area }) => ({ area })),
      load: byBus(({ name, loadMw, series }) => ({ bus: name, p_load: series ?? loadMw })),
      shunt: byBus(({ name, shuntMw }) => ({ bus: name, gs: shuntMw })),
      generator: this.units,
      branch: this.links('branch', (table, row) => ({
        reactance: table.number(row, 'X'),
        rating_long_term: table.maybe(row, 'Cont Rating') || undefined,
        rating_emergency: table.maybe(row, 'STE Rating') || undefined,
        branch_type: 'transformer',
        transformer_tap_ratio: table.maybe(row, 'Tr Ratio') || 1,
      })),
      dc_branch: this.files.has('dc_branch')
        ? this.links('dc_branch', (table, row) => ({ rating_long_term: table.number(row, 'MW Load') }))
        : undefined,
    };
  }

  private links(file: string, keysOf: (table: Table, row: CsvRow) => Keys): Map<string, Keys> {
    const table = new Table(this.file(file), 'UID');
    const end = (row: CsvRow, column: string) => this.busIn(table, row, column).name;
    return table.each('UID', (row) => ({
      from_bus: end(row, 'From Bus'),
      to_bus: end(row, 'To Bus'),
      ...keysOf(table, row),
    }));
  }

  private busIn(table: Table, row: CsvRow, column: string) {
    const id = table.text(row, column);
    const bus = this.buses.get(id);
    if (!bus) throw new InputError(`${table.name}: line ${row.line}, column "${column}": unknown bus ${quote(id)}`);
    return bus;
  }

  /** A reserve is named by its product, and after `_R` by its area if it has one. */
  private require(name: string, amount: () => unknown): void {
    const [, product, area] = /^(.*?)(?:_R(.+))?$/s.exec(name) ?? [];
    const [key, place] = [REQUIREMENTS.get(product.toLowerCase()), area ? this.areas.get(area) : this.system];
    if (key && place) place[key] = amount();
    else this.warnings.add('As in Egret, reserves of an unknown product or area were skipped', name);
  }

  private shareLoad({ place, object }: Pointer, areaMw: number[]): void {
    const buses = [...this.buses.values()].filter(({ area }) => area === object);
    const totalMw = sum(buses, ({ loadMw }) => loadMw);
    if (totalMw === 0)
      throw new InputError(`${place}: no bus of area ${quote(object)} has an "MW Load" to share it by`);
    for (const bus of buses) bus.series = timeSeries(areaMw.map((mw) => mw * (bus.loadMw / totalMw)));
  }
}
