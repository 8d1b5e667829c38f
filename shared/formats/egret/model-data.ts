import { InputError } from '../../errors.ts';
import type { Series } from '../../grid/case.ts';
import { quote, type Unmodelled, type Warnings, within } from '../messages.ts';
import { NameIndex } from '../names.ts';
import { eachNamed, memberOf, members, type RecordOf, record, usableKeys } from '../records.ts';
import { isRemark } from '../remarks.ts';
import { nearest, unknownName } from '../suggest.ts';
import { anything, flag, optional, perStep, type Reader } from '../values.ts';
import { isIdle, type Kind } from './idle-keys.ts';

type Shape = Record<string, Reader<unknown>>;

const IN_SERVICE = 'in_service';

/** One of Egret's `ModelData` files, read element by element. */
export class ModelData {
  readonly stepHours: number;
  private readonly unreadKinds: Set<string>;
  private readonly oddKeys = new Set<string>();

  constructor(
    private readonly elements: Map<string, unknown>,
    /** Undefined for the data of a power flow, which has no time. */
    readonly timeKeys: readonly string[] | undefined,
    readonly stepMinutes: number,
    readonly warnings: Warnings,
    readonly unmodelled: Unmodelled,
  ) {
    this.stepHours = stepMinutes / 60;
    this.unreadKinds = new Set(elements.keys());
  }

  get steps(): number {
    return this.timeKeys?.length ?? 1;
  }

  /** Reads one value, or a time series: a list, or in older files an object by time key. */
  series<T>(read: Reader<T>, fallback?: T): Reader<Series<T>> {
    const readOne = fallback === undefined ? read : optional(read, fallback);
    const readSeries = this.record('value', { values: anything });
    return (value) =>
      value instanceof Map && memberOf(value, 'data_type') === 'time_series'
        ? perStep(this.steps, readOne)(this.ofEachStep(readSeries(value).values))
        : new Array(this.steps).fill(readOne(value));
  }

  private ofEachStep(values: unknown): unknown {
    const count = values instanceof Map ? values.size : Array.isArray(values) ? values.length : 0;
    const isLonger = count > this.steps;
    if (isLonger && !this.timeKeys) throw new InputError('a time series needs "time_keys" under "system"');
    if (isLonger) this.warnings.add('As in Egret, the values of a time series beyond its "time_keys" were skipped.');
    if (values instanceof Map) return this.timeKeys?.map((key) => values.get(key));
    return isLonger && Array.isArray(values) ? values.slice(0, this.steps) : values;
  }

  /** Egret lets an element carry any key. One that is nearly a key of `shape` is refused, and others are warned of. */
  record<S extends Shape>(kind: Kind, shape: S): Reader<RecordOf<S>> {
    const [known, read] = [new NameIndex('key', Object.keys(shape)), record(shape)];
    const usable = [...usableKeys(shape), ...(kind === 'system' || kind === 'value' ? [] : [IN_SERVICE])];
    return (value) => {
      const given = members(value);
      for (const key of given.keys()) {
        if (Object.hasOwn(shape, key) || usable.includes(key) || isIdle(kind, key) || isRemark(key)) continue;
        if (known.find(key) !== undefined) {
          this.warnOfKey('Keys were read that Egret itself skips, since it knows them only as it spells them', key);
          continue;
        }
        const absent = [...known.names, ...usable].filter((one) => !given.has(one));
        const meant = nearest(key, absent);
        if (meant && usable.includes(meant)) throw new InputError(unknownName('key', key, [meant]));
        this.warnOfKey("Keys that are no part of Egret's commitment as read here were skipped", key);
      }
      return read(new Map([...given].filter(([key]) => known.find(key) !== undefined)));
    };
  }

  /** Once for each key, since a warning lists only a few, and one that every unit has would crowd out the rest. */
  private warnOfKey(message: string, key: string): void {
    if (!this.oddKeys.has(key)) this.warnings.add(message, key);
    this.oddKeys.add(key);
  }

  /** Reads each element of a kind that is in service. */
  each<T>(kind: string, read: (value: unknown, name: string) => T): T[] {
    return eachNamed(kind, this.section(kind), (value, name) => {
      if (within(quote(IN_SERVICE), () => optional(flag, true)(memberOf(value, IN_SERVICE))))
        return [read(value, name)];
      this.warnings.add('Elements out of service were left out', name);
      return [];
    }).flat();
  }

  /** The names of a kind's elements, in service or not. */
  namesOf(kind: string): NameIndex {
    return new NameIndex(kind, [...this.section(kind).keys()]);
  }

  /** The kinds of element that the file has, and that nothing asked for. */
  skippedKinds(): string[] {
    return [...this.unreadKinds].filter((kind) => !isRemark(kind) && this.section(kind).size > 0);
  }

  private section(kind: string): Map<string, unknown> {
    const key = [...this.elements.keys()].find((one) => one.trim().toLowerCase() === kind.toLowerCase()) ?? kind;
    this.unreadKinds.delete(key);
    return eachNamed('section', new Map([[kind, this.elements.get(key)]]), (value) =>
      optional(members, new Map())(value),
    )[0];
  }
}
