import { InputError } from '../../errors.ts';
import type { Series } from '../../grid/case.ts';
import type { InputFile } from '../input-file.ts';
import { LIMITS, refuseAbove } from '../limits.ts';
import { quote, Unmodelled, type Warnings } from '../messages.ts';
import { NameIndex } from '../names.ts';
import { nearest } from '../suggest.ts';
import { finite } from '../values.ts';
import { type Component, ComponentTable } from './components.ts';
import { attributeOf, Sheet } from './sheet.ts';
import { Snapshots } from './snapshots.ts';

/** Tables that cannot change an optimization of the dispatch. */
const IDLE_TABLES = /^(carriers|investment_periods|shapes|shunt_impedances|sub_networks)(-|$)/;
/** PyPSA's own attributes that look like those that are read: solved values, reactive power and investment data. */
const IDLE_ATTRIBUTES =
  /^(mu_\w+|[pqe]\d*|q_set|\w+_(nom_(opt|min|max|set)|pu_eff|opt)|[xrgb]_pu|v_\w+|weight|(efficiency|delay)\d+|\w_(dispatch|store))$/;
/** pandas writes a table with no rows and no columns as `""`. */
const isBlank = ({ bytes }: InputFile) => bytes.length < 16 && /^""\s*$/.test(new TextDecoder().decode(bytes));

/** The tables of one network, and what every part of its translation needs. */
export class Network {
  readonly unmodelled = new Unmodelled();
  readonly snapshots: Snapshots;
  readonly buses: Map<string, Component>;
  readonly busNames: NameIndex;
  private readonly version: number[];
  private readonly unread: Set<string>;
  private readonly tables = new Map<string, ComponentTable>();
  private count = 0;

  constructor(
    private readonly files: Map<string, InputFile>,
    readonly warnings: Warnings,
  ) {
    this.unread = new Set(files.keys());
    this.snapshots = new Snapshots(this.sheet('snapshots'), warnings);
    const about = this.sheet('network');
    const version = about?.rows[0]?.cells[about.columnOf('pypsa_version') ?? -1];
    this.version = version?.match(/\d+/g)?.map(Number) ?? [Infinity];
    this.buses = new Map(this.components('buses', 'bus').map((bus) => [bus.name, bus]));
    if (this.buses.size === 0) throw new InputError('buses.csv: there are no buses');
    this.busNames = new NameIndex('bus', [...this.buses.keys()]);
  }

  /** Whether this release of PyPSA, or a later one, wrote the network. One that does not say is taken as the newest. */
  isFrom(...release: number[]): boolean {
    const at = release.findIndex((part, index) => part !== (this.version[index] ?? 0));
    return at < 0 || (this.version[at] ?? 0) > release[at];
  }

  /** The active components in a table. */
  components(list: string, kind: string): Component[] {
    const sheet = this.sheet(list);
    if (!sheet) return [];
    this.count += sheet.rows.length;
    refuseAbove(LIMITS.cells, this.count * this.snapshots.steps, 'components times snapshots');
    const seriesSheet = (attribute: string) => this.sheet(`${list}-${attribute}`);
    const table = new ComponentTable(kind, sheet, this.snapshots, seriesSheet, this.unmodelled, this.warnings);
    this.tables.set(list, table);
    return table.all().filter((component) => {
      if (component.flag('active', true)) return true;
      this.warnings.add('Components that are not active were left out', component.name);
      return false;
    });
  }

  /** By step: the value that `attribute` fixes, or NaN. PyPSA has held to a static one since release 1.2.3. */
  setPoints(component: Component, attribute: string): Series {
    const constant = component.number(attribute, Number.NaN);
    if (this.isFrom(1, 2, 3)) return component.series(attribute, Number.NaN);
    if (constant) this.warnings.add(`As in PyPSA before 1.2.3, a static ${attribute} fixes nothing`, component.name);
    return component.series(attribute, Number.NaN, finite, Number.NaN);
  }

  /** Accounts for every table and column that nothing asked for, and refuses what is not modelled. */
  finish(): void {
    for (const key of this.unread) {
      const [list, attribute] = key.split('-');
      const { name } = this.files.get(key) as InputFile;
      const table = this.tables.get(list);
      if (key.endsWith('-pw')) {
        if (attribute !== 'capital_cost') this.unmodelled.add('Piecewise costs and efficiencies', name);
      } else if (table && attribute) this.warnIfMisspelled(table, attribute, name);
      else if (!IDLE_TABLES.test(key)) this.warnings.add('Files that are no table of this network were not read', name);
    }
    for (const table of this.tables.values()) {
      for (const header of table.sheet.headers.slice(1))
        this.warnIfMisspelled(table, attributeOf(header), `${table.sheet.name}: ${header}`);
    }
    this.unmodelled.refuseAny();
  }

  /** PyPSA lets a table carry any column, so one that is merely like an attribute cannot be refused. */
  private warnIfMisspelled({ asked, sheet }: ComponentTable, attribute: string, place: string): void {
    if (asked.has(attribute) || IDLE_ATTRIBUTES.test(attribute)) return;
    if (asked.has(attribute.replace(/_?[([].*/, ''))) {
      throw new InputError(
        `${quote(place)}: PyPSA's columns carry no unit; drop it, and give the values in PyPSA's own`,
      );
    }
    const meant = nearest(
      attribute,
      [...asked].filter((one) => sheet.columnOf(one) === undefined),
    );
    const isCutShort = meant !== undefined && meant.length > attribute.length + 2;
    if (meant && !isCutShort) this.warnings.add(`As in PyPSA, what may be meant as "${meant}" is not read`, place);
  }

  private sheet(key: string): Sheet | undefined {
    const file = this.files.get(key);
    this.unread.delete(key);
    return file && !isBlank(file) ? new Sheet(file, this.warnings) : undefined;
  }
}
