import { InputError } from '../../errors.ts';
import type { Series } from '../../grid/case.ts';
import type { InputFile } from '../input-file.ts';
import { LIMITS, refuseAbove } from '../limits.ts';
import { Unmodelled, type Warnings } from '../messages.ts';
import { NameIndex } from '../names.ts';
import { finite } from '../values.ts';
import { ATTRIBUTES, IDLE_TABLES, type List } from './attributes.ts';
import { type Component, ComponentTable } from './components.ts';
import { attributeOf, Sheet } from './sheet.ts';
import { Snapshots } from './snapshots.ts';
import { warnOfColumns, warnOfSeries } from './unread.ts';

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
  private readonly tables = new Map<List, Sheet>();
  private count = 0;

  constructor(
    private readonly files: Map<string, InputFile>,
    readonly warnings: Warnings,
  ) {
    this.unread = new Set(files.keys());
    const scenarios = this.sheet('scenarios');
    if (scenarios?.rows.length)
      throw new InputError(`${scenarios.name}: PyPSA's own scenarios are not read; give a network for each`);
    this.snapshots = new Snapshots(this.table('snapshots'), warnings);
    const about = this.table('network');
    const setting = (attribute: string) => about?.rows[0]?.cells[about.columnOf(attribute) ?? -1] ?? '';
    this.version = setting('pypsa_version').match(/\d+/g)?.map(Number) ?? [Infinity];
    if (/^(1|true)/i.test(setting('_linearized_uc'))) {
      warnings.add(
        'PyPSA solved this network with fractional commitments. Here a unit is on or off, which may cost more.',
      );
    }
    this.buses = new Map(this.components('buses', 'bus').map((bus) => [bus.name, bus]));
    if (this.buses.size === 0) throw new InputError('buses.csv: there are no buses');
    this.busNames = new NameIndex('bus', [...this.buses.keys()]);
  }

  /** Whether this release of PyPSA, or a later one, wrote the network. One that does not say is taken as the newest. */
  isFrom(...release: number[]): boolean {
    const at = release.findIndex((part, index) => part !== (this.version[index] ?? 0));
    return at < 0 || (this.version[at] ?? 0) > release[at];
  }

  /** Before release 0.22 a network was solved by `lopf`, which differs in a few rules. */
  get hasOptimize(): boolean {
    return this.isFrom(0, 22);
  }

  /** The active components in a table. What they use of its refused attributes is noted. */
  components(list: List, kind: string): Component[] {
    const sheet = this.table(list);
    if (!sheet) return [];
    this.count += sheet.rows.length;
    refuseAbove(LIMITS.cells, this.count * this.snapshots.steps, 'components times snapshots');
    const seriesSheet = (attribute: string) => this.sheet(`${list}-${attribute}`);
    const table = new ComponentTable(kind, sheet, this.snapshots, seriesSheet, this.unmodelled, this.warnings);
    const { fixed, refused } = ATTRIBUTES[list];
    return table.all().filter((component) => {
      if (!fixed.includes('active') || component.flag('active', true)) {
        for (const [feature, defaults] of Object.entries(refused)) component.requireDefaults(feature, defaults);
        return true;
      }
      this.warnings.add('Components that are not active were left out', component.name);
      if ((list === 'lines' || list === 'transformers') && !this.isFrom(1, 4)) {
        this.warnings.add(
          'PyPSA before 1.4 may hold the ends of an inactive branch at one angle. Here they are free',
          component.name,
        );
      }
      return false;
    });
  }

  /**
   * By step: the value that `attribute` fixes, or NaN. PyPSA has held to a static one since release 1.2.3, and from 1.0
   * on where some other component of the table has a series of it.
   */
  setPoints(component: Component, attribute: string): Series {
    if (this.isFrom(1, 2, 3) || (this.isFrom(1) && component.tableHasSeries(attribute))) {
      return component.series(attribute, Number.NaN);
    }
    if (component.number(attribute, Number.NaN)) {
      this.warnings.add(`As in PyPSA before 1.2.3, a static ${attribute} fixes nothing`, component.name);
    }
    return component.series(attribute, Number.NaN, finite, Number.NaN);
  }

  /** The same for `p_set`, which before `release` was only for a power flow. */
  fixedPowers(component: Component, ...release: number[]): Series {
    if (this.isFrom(...release)) return this.setPoints(component, 'p_set');
    const given = component.series('p_set', Number.NaN);
    if (given.some(Boolean) || component.tableHasSeries('p_set')) {
      this.warnings.add(
        `As in PyPSA before ${release.join('.')}, a ${component.kind}'s p_set fixes nothing`,
        component.name,
      );
    }
    return given.map(() => Number.NaN);
  }

  /** By carrier: its value in a column of `carriers.csv`, which may have any name. */
  carrierFigures(attribute: string): Map<string, number> {
    const sheet = this.sheet('carriers');
    const column = sheet?.columnOf(attributeOf(attribute));
    return new Map(sheet?.rows.map((row) => [row.cells[0], sheet.number(row, column, finite) ?? 0]));
  }

  /** Accounts for every table and column that nothing asked for, and refuses what is not modelled. */
  finish(): void {
    for (const key of this.unread) {
      const [list, attribute] = key.split('-') as [List, string?];
      const { name } = this.files.get(key) as InputFile;
      const sheet = this.tables.get(list);
      if (key.endsWith('-pw')) {
        if (attribute !== 'capital_cost') this.unmodelled.add('Piecewise costs and efficiencies', name);
      } else if (sheet && attribute) warnOfSeries(list, sheet, key.slice(list.length + 1), name, this.warnings);
      else if (!IDLE_TABLES.includes(list))
        this.warnings.add('Files that are no table of this network were not read', name);
    }
    for (const [list, sheet] of this.tables) warnOfColumns(list, sheet, this.warnings);
    this.unmodelled.refuseAny();
  }

  private table(list: List): Sheet | undefined {
    const sheet = this.sheet(list);
    if (sheet) this.tables.set(list, sheet);
    return sheet;
  }

  private sheet(key: string): Sheet | undefined {
    const file = this.files.get(key);
    this.unread.delete(key);
    return file && !isBlank(file) ? new Sheet(file, this.warnings) : undefined;
  }
}
