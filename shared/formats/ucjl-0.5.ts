import { InputError } from '../errors.ts';
import { type Warnings, within } from './messages.ts';
import { NameIndex } from './names.ts';
import { RADIANS_PER_DEGREE } from './native-keys.ts';
import { eachNamed, memberOf, members, type RecordOf, record } from './records.ts';
import {
  anything,
  finite,
  flag,
  limit,
  listOf,
  name,
  optional,
  positive,
  type Reader,
  referenceTo,
  refused,
} from './values.ts';

type Keys = Map<string, unknown>;

/** Stands in for a power balance that must hold, so that a case short of supply still gets an answer. */
const PROHIBITIVE_PENALTY = 1e6;

const noInvestment = refused(
  optional((value) => {
    if ([value].flat().every((cost) => finite(cost) === 0)) return undefined;
    throw new InputError('investment is not modelled; remove the candidate, or give it a cost of 0 to have it built');
  }),
);

const UNIT_KEYS = {
  'Investment cost ($)': noInvestment,
  'Minimum reactive power (MVAr)': anything,
  'Maximum reactive power (MVAr)': anything,
};

const BUS_KEYS = {
  'Load (MVAr)': anything,
  'Minimum voltage (p.u.)': anything,
  'Maximum voltage (p.u.)': anything,
  'Bus type': anything,
};

/** One value, or one for each step. The native reader checks their number. */
const oneOrEach =
  <T>(read: Reader<T>): Reader<T | T[]> =>
  (value) =>
    Array.isArray(value) ? listOf(read, 'step')(value) : read(value);

const mapEach = <T, U>(value: T | T[], change: (one: T) => U) =>
  Array.isArray(value) ? value.map(change) : change(value);

export function isVersion05(document: unknown): boolean {
  const parameters = memberOf(document, 'Parameters');
  const version = parameters instanceof Map ? memberOf(parameters, 'Version') : undefined;
  return /^\s*0\.5\b/.test(String(version)) || memberOf(document, 'Branches') !== undefined;
}

/** Rewrites what version 0.5 of UnitCommitment.jl spells its own way, or has for AC flows alone. The rest is native. */
export function translateVersion05(document: unknown, warnings: Warnings): unknown {
  const section = optional(members);
  const [given, native] = split(document, {
    Parameters: members,
    Buses: members,
    Generators: section,
    'Storage units': section,
    'Transmission lines': section,
    Branches: section,
    'Shunt devices': section,
    Contingencies: section,
  });
  const { baseMva, parameters } = within('"Parameters"', () => readParameters(given.Parameters, warnings));
  const buses = rewrite('bus', given.Buses, (value) => split(value, BUS_KEYS)[1]);
  addShunts(given['Shunt devices'], buses, baseMva);
  if (given.Branches?.size && given['Transmission lines']?.size) {
    throw new InputError('give either "Branches" or "Transmission lines", not both');
  }
  const branches = rewrite('branch', given.Branches, (value, name) => lineKeys(value, name, baseMva, warnings));
  return native
    .set('Parameters', parameters)
    .set('Buses', buses)
    .set(
      'Generators',
      rewrite('unit', given.Generators, (value) => split(value, UNIT_KEYS)[1]),
    )
    .set(
      'Storage units',
      rewrite('storage unit', given['Storage units'], (value, name) => storageKeys(value, name, warnings)),
    )
    .set('Transmission lines', branches.size > 0 ? branches : given['Transmission lines'])
    .set('Contingencies', rewrite('contingency', given.Contingencies, contingencyKeys));
}

/** Reads the keys of `shape`, and hands back the others as they are. */
function split<S extends Record<string, Reader<unknown>>>(value: unknown, shape: S): [RecordOf<S>, Keys] {
  const keys = new NameIndex('key', Object.keys(shape));
  const part = (taken: boolean) =>
    new Map([...members(value)].filter(([key]) => (keys.find(key) !== undefined) === taken));
  return [record(shape)(part(true)), part(false)];
}

const rewrite = <T>(kind: string, section: Keys | undefined, change: (value: unknown, name: string) => T) =>
  new Map(eachNamed(kind, section, (value, name) => [name, change(value, name)] as const));

function readParameters(value: unknown, warnings: Warnings) {
  const [keys, parameters] = split(value, {
    'Base MVA': optional(positive, 100),
    'Investment cost weight': anything,
    'Power balance penalty ($/MW)': optional(oneOrEach(finite)),
  });
  const softened = (penalty: number) => {
    if (penalty >= 0) return penalty;
    warnings.add(`The power balance is not hard here: shedding or spilling costs ${PROHIBITIVE_PENALTY} $/MW.`);
    return PROHIBITIVE_PENALTY;
  };
  const penalty = keys['Power balance penalty ($/MW)'];
  if (penalty !== undefined) parameters.set('Power balance penalty ($/MW)', mapEach(penalty, softened));
  return { baseMva: keys['Base MVA'], parameters };
}

const readBranch = record({
  'Source bus': name,
  'Target bus': name,
  'Resistance (p.u.)': optional(finite, 0),
  'Reactance (p.u.)': finite,
  'Shunt conductance (p.u.)': anything,
  'Shunt susceptance (p.u.)': anything,
  'Tap ratio (p.u.)': optional(positive, 1),
  'Phase shift (rad)': optional(finite, 0),
  'Normal flow limit (MVA)': optional(oneOrEach(limit)),
  'Emergency flow limit (MVA)': optional(oneOrEach(limit)),
  'Minimum angle difference (rad)': anything,
  'Maximum angle difference (rad)': anything,
  'Flow limit penalty ($/MW)': anything,
  'Investment cost ($)': noInvestment,
  'Maximum parallel circuits': anything,
});

function lineKeys(value: unknown, name: string, baseMva: number, warnings: Warnings) {
  const keys = readBranch(value);
  const {
    'Resistance (p.u.)': r,
    'Reactance (p.u.)': x,
    'Tap ratio (p.u.)': tap,
    'Phase shift (rad)': shiftRad,
  } = keys;
  if (x === 0) throw new InputError('"Reactance (p.u.)" is 0; give it a small one, or merge its buses');
  if (tap !== 1 || shiftRad !== 0) {
    warnings.add("Taps and phase shifts act on the flows here, though not in UnitCommitment.jl's DC models", name);
  }
  return {
    'Source bus': keys['Source bus'],
    'Target bus': keys['Target bus'],
    'Susceptance (S)': (baseMva * x) / (r * r + x * x) / tap,
    'Phase shift (deg)': shiftRad / RADIANS_PER_DEGREE,
    'Normal flow limit (MW)': keys['Normal flow limit (MVA)'],
    'Emergency flow limit (MW)': keys['Emergency flow limit (MVA)'],
    'Minimum angle difference (rad)': keys['Minimum angle difference (rad)'],
    'Maximum angle difference (rad)': keys['Maximum angle difference (rad)'],
    'Flow limit penalty ($/MW)': keys['Flow limit penalty ($/MW)'],
  };
}

/** At a voltage of 1 p.u., a shunt's conductance is a load. */
function addShunts(section: Keys | undefined, buses: Map<string, Keys>, baseMva: number): void {
  const names = [...buses.keys()];
  const readShunt = record({
    Bus: referenceTo(new NameIndex('bus', names)),
    'Conductance (p.u.)': optional(finite, 0),
    'Susceptance (p.u.)': anything,
    Status: optional(oneOrEach(flag), true),
  });
  eachNamed('shunt device', section, (value) => {
    const { Bus: bus, 'Conductance (p.u.)': conductance, Status: status } = readShunt(value);
    if (conductance === 0) return;
    const [{ 'Load (MW)': loadMw }, keys] = split(buses.get(names[bus]), { 'Load (MW)': oneOrEach(finite) });
    const shuntMw = mapEach(status, (isOn) => (isOn ? conductance * baseMva : 0));
    buses.set(names[bus], keys.set('Load (MW)', added(loadMw, shuntMw)));
  });
}

function added(a: number | number[], b: number | number[]): number | number[] {
  if (!Array.isArray(b)) return mapEach(a, (mw) => mw + b);
  if (!Array.isArray(a)) return b.map((mw) => mw + a);
  if (a.length !== b.length)
    throw new InputError(`"Status" has length ${b.length}, but its bus's load has ${a.length}`);
  return a.map((mw, step) => mw + b[step]);
}

function storageKeys(value: unknown, name: string, warnings: Warnings): Keys {
  const [keys, native] = split(value, {
    ...UNIT_KEYS,
    'Apparent power limit (MVA)': optional(limit, Infinity),
    'Maximum charge rate (MW)': oneOrEach(finite),
    'Maximum discharge rate (MW)': oneOrEach(finite),
  });
  const capped = (mw: number) => {
    if (mw > keys['Apparent power limit (MVA)'])
      warnings.add('Rates of storage were held to its apparent power limit', name);
    return Math.min(mw, keys['Apparent power limit (MVA)']);
  };
  for (const key of ['Maximum charge rate (MW)', 'Maximum discharge rate (MW)'] as const) {
    native.set(key, mapEach(keys[key], capped));
  }
  return native;
}

function contingencyKeys(value: unknown): Keys {
  const [{ 'Affected branches': branches }, native] = split(value, { 'Affected branches': anything });
  return branches === undefined ? native : native.set('Affected lines', branches);
}
