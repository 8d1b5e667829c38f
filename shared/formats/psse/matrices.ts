/** A RAW file as the matrices of a MATPOWER case, so that both are modelled alike. */
import { InputError } from '../../errors.ts';
import { LIMITS, refuseAbove } from '../limits.ts';
import type { Matrices, Row } from '../matpower/parse.ts';
import type { Warnings } from '../messages.ts';
import { nonNegative, numberWhere, wholeNumber } from '../values.ts';
import type { Fields, RawFile } from './records.ts';
import { type RawBranch, transformerBranches } from './transformers.ts';

/** Per unit. PSS/E's own default threshold, below which it takes a line to have no impedance. */
const LEAST_REACTANCE = 1e-4;
const ISOLATED = 4;
const busType = numberWhere('a bus type from 1 to 4', (type) => [1, 2, 3, ISOLATED].includes(type));

interface RawBus {
  line: number;
  type: number;
  baseKv: number;
  area: number;
  loadMw: number;
  shuntMw: number;
}

export function matricesOf(raw: RawFile, warnings: Warnings): Matrices {
  const network = new Network(raw, warnings);
  const [gen, branch, dcline] = [network.generators(), network.branches(), network.dcLines()];
  return new Map([
    ['basemva', [{ line: 1, values: [raw.baseMva] }]],
    ['bus', network.busRows()],
    ['gen', gen],
    ['gencost', gen.map(({ line }) => ({ line, values: [2, 0, 0, 1, 0] }))],
    ['branch', branch],
    ['dcline', dcline],
  ]);
}

class Network {
  private readonly buses = new Map<number, RawBus>();
  private readonly counts = new Map<string, number>();

  constructor(
    private readonly raw: RawFile,
    private readonly warnings: Warnings,
  ) {
    const { version, records } = raw;
    refuseAbove(LIMITS.buses, records.bus.length, 'buses');
    if (records.bus.length === 0) throw new InputError('there are no buses');
    for (const [one] of records.bus) {
      const number = one.number(0, 'I', undefined, wholeNumber);
      if (this.buses.has(number)) throw new InputError(`line ${one.line}: bus number ${number} is defined twice`);
      this.buses.set(number, {
        line: one.line,
        type: one.number(3, 'IDE', 1, busType),
        baseKv: one.number(2, 'BASKV', 0),
        area: one.number(version > 30 ? 4 : 6, 'AREA', 1),
        loadMw: 0,
        shuntMw: version > 30 ? 0 : one.number(4, 'GL', 0),
      });
    }
    for (const [one] of records.load) {
      const hasOwnSupply = version >= 34 && one.number(16, 'DGENF', 0) === 1;
      const mw =
        one.number(5, 'PL', 0) +
        one.number(7, 'IP', 0) +
        one.number(9, 'YP', 0) -
        (hasOwnSupply ? one.number(14, 'DGENP', 0) : 0);
      const bus = this.busAt(one, 0, 'I');
      if (one.number(2, 'STATUS', 1) > 0) this.bus(bus).loadMw += mw;
      else warnings.add('Loads out of service were left out', `${bus}_${one.text(1, '1')}`);
    }
    for (const [one] of records.shunt)
      this.bus(this.busAt(one, 0, 'I')).shuntMw += one.number(2, 'STATUS', 1) > 0 ? one.number(3, 'GL', 0) : 0;
  }

  busRows(): Row[] {
    return [...this.buses].map(([number, { line, type, loadMw, shuntMw, area }]) => ({
      line,
      values: [number, type, loadMw, 0, shuntMw, 0, area],
    }));
  }

  generators(): Row[] {
    // Version 35 puts NREG before these.
    const moved = this.raw.version >= 35 ? 1 : 0;
    return this.raw.records.generator.map(([one]) => {
      const bus = this.busAt(one, 0, 'I');
      const status = one.number(14 + moved, 'STAT', 1);
      const [maxMw, minMw] = [one.number(16 + moved, 'PT', 9999), one.number(17 + moved, 'PB', -9999)];
      if (status > 0 && minMw > maxMw) throw new InputError(`line ${one.line}: PB, ${minMw}, is above PT, ${maxMw}`);
      const name = this.unique('unit', `${bus}_${one.text(1, '1')}`);
      if (status > 0 && minMw <= -9999)
        this.warnings.add("Units with PSS/E's default PB of -9999 got a minimum of 0", name);
      const lowMw = minMw <= -9999 ? Math.min(0, maxMw) : minMw;
      return { line: one.line, name, values: [bus, one.number(2, 'PG', 0), 0, 0, 0, 0, 0, status, maxMw, lowMw] };
    });
  }

  branches(): Row[] {
    const { version, records } = this.raw;
    const [ratings, shunts] = version >= 34 ? [7, 19] : [6, 9];
    const plain = (one: Fields, resistance: number, reactance: number, rating: number, status: number): RawBranch => ({
      from: this.busAt(one, 0, 'I'),
      to: this.busAt(one, 1, 'J'),
      resistance,
      reactance,
      normalMw: one.number(rating, 'RATEA', 0, nonNegative),
      emergencyMw: one.number(rating + 2, 'RATEC', 0, nonNegative),
      tap: 1,
      shiftDeg: 0,
      isOn: one.number(status, 'STAT', 1) > 0,
    });
    const lines = records.branch.map(([one]) => {
      const branch = plain(one, one.number(3, 'R', 0), one.number(4, 'X'), ratings, shunts + 4);
      this.bus(branch.from).shuntMw += branch.isOn ? this.raw.baseMva * one.number(shunts, 'GI', 0) : 0;
      this.bus(branch.to).shuntMw += branch.isOn ? this.raw.baseMva * one.number(shunts + 2, 'GJ', 0) : 0;
      return this.rowOf(one, branch, [branch.from, branch.to, one.text(2, '1')]);
    });
    const switches = records.switch.map(([one]) => {
      const branch = plain(one, 0, one.number(3, 'X', 0), 4, 16);
      return this.rowOf(one, branch, [branch.from, branch.to, one.text(2, '1')]);
    });
    return [...lines, ...switches, ...this.transformers()];
  }

  /** A RAW file has a DC line's schedule and no rating, so the schedule is taken as the most that it carries. */
  dcLines(): Row[] {
    const row = (head: Fields, ends: Fields[], minMw: number, maxMw: number): Row => {
      const [from, to] = ends.map((end) => this.busAt(end, 0, 'its bus'));
      const name = this.unique('line', head.text(0, `${from}_${to}`));
      const status = head.number(1, 'MDC', 0);
      if (status > 0)
        this.warnings.add("DC lines are free up to their schedule or their converters' rating, without loss", name);
      return { line: head.line, name, values: [from, to, status, 0, 0, 0, 0, 0, 0, minMw, maxMw, 0, 0, 0, 0, 0, 0] };
    };
    const classic = this.raw.records.dcLine.map(([head, ...ends]) => {
      const demand = Math.abs(head.number(3, 'SETVL'));
      return row(head, ends, 0, head.number(1, 'MDC', 0) === 2 ? (demand * head.number(4, 'VSCHD')) / 1000 : demand);
    });
    const converters = this.raw.records.vscLine.map(([head, ...ends]) => {
      const ratings = ends.map((end) => end.number(8, 'SMAX', 0, nonNegative)).filter(Boolean);
      const scheduledMw = Math.abs(ends.find((end) => end.number(1, 'TYPE') === 2)?.number(3, 'DCSET') ?? 0);
      const mw = ends.some((end) => end.number(1, 'TYPE') === 0)
        ? 0
        : ratings.length > 0
          ? Math.min(...ratings)
          : scheduledMw;
      return row(head, ends, -mw, mw);
    });
    return [...classic, ...converters];
  }

  /** The star points are new buses, numbered from the next power of ten. */
  private transformers(): Row[] {
    const { version, records } = this.raw;
    let star = 10 ** String([...this.buses.keys()].reduce((most, number) => Math.max(most, number))).length;
    return records.transformer.flatMap((record) => {
      const [head, , ...windings] = record;
      const buses = windings.map((_, at) => this.busAt(head, at, 'IJK'[at]));
      const branches = transformerBranches(record, buses, star + 1, this.raw, (bus) => this.bus(bus).baseKv);
      const parts = [...buses, head.text(3, '1')];
      const table = version < 34 ? 13 : version - 12;
      if (windings.some((winding) => winding.number(table, 'TAB', 0) !== 0))
        this.warnings.add('Impedance correction tables were not applied', parts.join('_'));
      if (branches.length === 1) return [this.rowOf(head, branches[0], parts)];
      const live = branches.find(({ isOn, from }) => isOn && this.bus(from).type !== ISOLATED);
      if (!live) {
        this.warnings.add('Branches out of service were left out', parts.join('_'));
        return [];
      }
      this.buses.set(++star, { ...this.bus(live.from), type: 1, loadMw: 0, shuntMw: 0 });
      return branches.map((branch, at) => this.rowOf(head, branch, [...parts, `w${at + 1}`]));
    });
  }

  private rowOf({ line }: Fields, branch: RawBranch, parts: (string | number)[]): Row {
    const { from, to, resistance, normalMw, emergencyMw, tap, shiftDeg, isOn } = branch;
    const name = this.unique('line', parts.join('_'));
    const isShort = Math.abs(branch.reactance) < 1e-9;
    if (isShort && isOn) this.warnings.add(`Branches with no reactance got ${LEAST_REACTANCE} pu`, name);
    const reactance = isShort ? LEAST_REACTANCE : branch.reactance;
    return {
      line,
      name,
      values: [from, to, resistance, reactance, 0, normalMw, 0, emergencyMw, tap, shiftDeg, Number(isOn)],
    };
  }

  private unique(kind: 'unit' | 'line', name: string): string {
    const count = (this.counts.get(`${kind} ${name}`) ?? 0) + 1;
    this.counts.set(`${kind} ${name}`, count);
    if (count === 1) return name;
    this.warnings.add('Elements that share their buses and id with an earlier one were numbered', `${name} (${count})`);
    return this.unique(kind, `${name} (${count})`);
  }

  /** A minus sign marks the end that is metered. */
  private busAt(fields: Fields, at: number, name: string): number {
    const number = Math.abs(fields.number(at, name));
    if (!this.buses.has(number)) throw new InputError(`line ${fields.line}: ${name}: unknown bus ${number}`);
    return number;
  }

  private bus(number: number): RawBus {
    return this.buses.get(number) as RawBus;
  }
}
