import { InputError } from '../../errors.ts';
import type { Series } from '../../grid/case.ts';
import type { Unmodelled, Warnings } from '../messages.ts';
import { NameIndex } from '../names.ts';
import { eachNamed, memberOf, members, type RecordOf, record } from '../records.ts';
import { isRemark } from '../remarks.ts';
import { nearest, unknownName } from '../suggest.ts';
import { flag, optional, perStep, type Reader } from '../values.ts';

type Shape = Record<string, Reader<unknown>>;

/** Egret's own keys that cannot change a DC commitment: reactive power, labels, solver hints and solved values. */
const IDLE_KEYS = new RegExp(
  `^(${[
    'q_\\w+|qc?\\w{0,5}|pc[12]|initial_q_output|power_factor|ramp_q|mbase|bs(_\\w+)?|gs_m\\w+|charging_susceptance|resistance',
    'v[agm]|v_m(in|ax)|base_kv|matpower_bustype|reference_bus(_angle)?|model_name|id|unit_type|failure_rate|lazy',
    'rating_short_term|ramp_(10|30)|reserve_ramping_constraints|quickstart_capable|future_status|area|zone|coordinates',
    '\\w*agc\\w*|supplemental_\\w+|regulation_\\w+|flexible_ramp_\\w+|fixed_regulation|\\w*fuel_supply|aux_fuel_\\w+',
    'p[gftl]|q?lmp|p_load_shed|p_(dis)?charge|state_of_charge|commitment|headroom|fuel_consumed|monitored_branches',
    '(total|commitment|production|operational)_cost|\\w+_(supplied|provider|shortfall|violation)|\\w*reserve_price',
  ].join('|')})$`,
);

/** One of Egret's `ModelData` files, read element by element. */
export class ModelData {
  readonly stepHours: number;
  private readonly unreadKinds: Set<string>;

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
    return (value) => {
      if (!(value instanceof Map) || memberOf(value, 'data_type') !== 'time_series') {
        return new Array(this.steps).fill(readOne(value));
      }
      const values = memberOf(value, 'values');
      return perStep(
        this.steps,
        readOne,
      )(values instanceof Map ? this.timeKeys?.map((key) => values.get(key)) : values);
    };
  }

  /** Egret lets an element carry any key. One that is nearly a key of `shape` is refused, and others are warned of. */
  record<S extends Shape>(shape: S): Reader<RecordOf<S>> {
    const [known, read] = [new NameIndex('key', Object.keys(shape)), record(shape)];
    return (value) => {
      const given = members(value);
      for (const key of given.keys()) {
        if (known.find(key) !== undefined || key === 'in_service' || IDLE_KEYS.test(key) || isRemark(key)) continue;
        const absent = known.names.filter((one) => !given.has(one));
        if (nearest(key, [...absent, 'in_service']))
          throw new InputError(unknownName('key', key, [...absent, 'in_service']));
        this.warnings.add("Keys that are no part of Egret's commitment as read here were skipped", key);
      }
      return read(new Map([...given].filter(([key]) => known.find(key) !== undefined)));
    };
  }

  /** Reads each element of a kind that is in service. */
  each<T>(kind: string, read: (value: unknown, name: string) => T): T[] {
    return eachNamed(kind, this.section(kind), (value, name) => {
      if (optional(flag, true)(memberOf(value, 'in_service'))) return [read(value, name)];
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
