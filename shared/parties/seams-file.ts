import { InputError } from '../errors.ts';
import { formatJson } from '../formats/json-write.ts';
import { quote, Warnings, within } from '../formats/messages.ts';
import { fold, NameIndex } from '../formats/names.ts';
import { eachNamed, memberOf, members, record, sectionOf, without } from '../formats/records.ts';
import type { GivenScenario } from '../formats/scenarios.ts';
import { caseOfScenarios, refuseTooLarge } from '../formats/scenarios.ts';
import { readNative } from '../formats/ucjl/read.ts';
import { flag, listOf, name, numberWhere, optional, perStep, positive, referenceTo } from '../formats/values.ts';
import { writeCase } from '../formats/write-case.ts';
import { amendCase } from '../grid/amend.ts';
import type { Case, Series } from '../grid/case.ts';
import { type PublicGrid, regionsByBus, tiesOf } from '../grid/public-grid.ts';
import { horizonOf } from '../grid/scenarios.ts';
import type { Settings, StepOutage } from '../grid/solution.ts';
import { scenarioCases } from '../grid/stack.ts';
import { dataStep, windowOf } from '../grid/window.ts';
import { type PoolGrid, readTerms, termsSections } from '../settlement/terms.ts';
import { byName, changesFrom, type Document, documentOf, overlaid } from './documents.ts';

/** What a seams file holds. Its outages are not yet applied to its grid. */
export interface SeamsFile extends PoolGrid {
  outages: StepOutage[];
}

const SEAMS_VERSION = 1;

/** The sections whose elements join two parties: a case's name for each, and what messages call an element. */
export const LINK_SECTIONS = [
  { key: 'Tie lines', inCase: 'Transmission lines', kind: 'tie line' },
  { key: 'DC lines', inCase: 'DC lines', kind: 'DC line' },
  { key: 'Virtual transactions', inCase: 'Virtual transactions', kind: 'virtual transaction' },
] as const;

const readSections = record({
  'Seams version': numberWhere(
    `${SEAMS_VERSION}, the only version that this release reads`,
    (version) => version === SEAMS_VERSION,
  ),
  Parameters: members,
  Parties: readParties,
  'Tie lines': optional(members),
  'DC lines': optional(members),
  'Virtual transactions': optional(members),
  Reserves: optional(members),
  Contingencies: optional(members),
  Interfaces: optional(members),
  Outages: optional(members),
  Settlement: optional(members),
  Contracts: optional(members),
  Scenarios: optional(members),
});

/** What a scenario may give otherwise. */
const SCENARIO_SECTIONS = ['Parameters', ...LINK_SECTIONS.map(({ key }) => key), 'Reserves', 'Interfaces'];
const readScenario = record({
  Weight: optional(positive, 1),
  ...Object.fromEntries(SCENARIO_SECTIONS.map((key) => [key, optional(members)])),
});

/** Each scenario has a weight, and may give keys of the ties, reserves and interfaces otherwise. */
export function parseSeams(document: unknown, warnings = new Warnings()): SeamsFile {
  const seams = parseOne(document, warnings);
  const listed = [...sectionOf(document, 'Scenarios')];
  within('"Scenarios"', () => refuseTooLarge(seams.grid, listed.length));
  const given = listed.map(([name, value]): GivenScenario => {
    const place = `scenario ${quote(name)}`;
    return within(place, () => {
      const { Weight: weight, ...own } = readScenario(value);
      return { place, name, weight, grid: parseOne(overlaid(document, own), new Warnings()).grid };
    });
  });
  return given.length === 0 ? seams : { ...seams, grid: { ...caseOfScenarios(given), warnings: seams.grid.warnings } };
}

/** The seams are read as a case of boundary buses alone, so a tie or a reserve has the keys and checks of any other. */
function parseOne(document: unknown, warnings: Warnings): SeamsFile {
  if (memberOf(document, 'Seams version') === undefined && memberOf(document, 'Buses') !== undefined) {
    throw new InputError('this is a case, not a seams file; `tieline split` writes the seams of a case');
  }
  const sections = readSections(document);
  const boundary = new Boundary(sections.Parties);
  const links = LINK_SECTIONS.flatMap(({ key, inCase, kind }) => {
    const elements = eachNamed(kind, sections[key], (link, name) => [name, boundary.rewire(link)] as const);
    return elements.length > 0 ? [[inCase, new Map(elements)] as const] : [];
  });
  const interfaces = eachNamed('interface', sections.Interfaces, (keys, name) => ({
    name,
    parties: within('"Parties"', () => optional(listOf(referenceTo(sections.Parties)), [])(memberOf(keys, 'Parties'))),
    keys: without(keys, 'Parties', 'Branches').set('Branches', sectionOf(keys, 'Branches')),
  }));
  const asCase = new Map<string, unknown>([
    ['Parameters', sections.Parameters],
    ['Buses', boundary.section()],
    ['Reserves', sections.Reserves],
    ['Contingencies', sections.Contingencies],
    ...links,
  ]);
  if (interfaces.length > 0)
    asCase.set(
      'Interfaces',
      byName(interfaces, ({ keys }) => keys),
    );
  const read = readNative(asCase, warnings);
  const grid = { ...read, buses: boundary.buses.map(({ name }, bus) => ({ ...read.buses[bus], name })) };
  requireDistinctTies(grid);
  const interfaceParties = interfaces.map(({ parties }) => [...new Set(parties)]);
  const shared = { grid, partition: boundary.partition(), interfaceParties };
  return {
    ...shared,
    outages: within('"Outages"', () => readOutages(sections.Outages, grid)),
    settlement: readTerms(shared, sections),
  };
}

/** Each party's name becomes that of a file, and some file systems ignore letter case. */
function readParties(value: unknown): NameIndex {
  const names = listOf(name)(value);
  if (names.length === 0) throw new InputError('there are none');
  const seen = new Set<string>();
  for (const party of names) {
    if (fold(party) === '') throw new InputError('a name is empty');
    if (seen.has(fold(party))) throw new InputError(`${quote(party)} is listed twice`);
    seen.add(fold(party));
  }
  return new NameIndex('party', names);
}

/** Gathers the buses that the ties name. While the case is read each goes by its index, since names may repeat. */
class Boundary {
  readonly buses: { party: number; name: string }[] = [];
  private readonly indices = new Map<string, number>();

  constructor(private readonly parties: NameIndex) {}

  /** A tie, as an element of that case. */
  rewire(link: unknown): Document {
    const far = memberOf(link, 'Sink bus') === undefined ? 'Target' : 'Sink';
    const ends = ['Source', far].map((end) => ({
      end,
      party: within(`"${end} party"`, () => referenceTo(this.parties)(memberOf(link, `${end} party`))),
      bus: within(`"${end} bus"`, () => name(memberOf(link, `${end} bus`))),
    }));
    if (ends[0].party === ends[1].party) {
      const party = quote(this.parties.names[ends[0].party]);
      throw new InputError(`both its ends are in party ${party}, so it belongs in that party's own file`);
    }
    const rewired = without(link, ...ends.flatMap(({ end }) => [`${end} party`, `${end} bus`]));
    for (const { end, party, bus } of ends) rewired.set(`${end} bus`, String(this.indexOf(party, bus)));
    return rewired;
  }

  /** A case needs a bus, and seams may have none, so there is one to spare. */
  section(): Document {
    return new Map([...this.buses, undefined].map((_, bus) => [String(bus), { 'Load (MW)': 0 }]));
  }

  partition(): PublicGrid['partition'] {
    const partition = this.parties.names.map((name) => ({ name, buses: [] as number[] }));
    for (const [bus, { party }] of this.buses.entries()) partition[party].buses.push(bus);
    return partition;
  }

  private indexOf(party: number, name: string): number {
    const index = this.indices.get(`${party} ${name}`) ?? this.buses.push({ party, name }) - 1;
    this.indices.set(`${party} ${name}`, index);
    return index;
  }
}

/** Results list both kinds of tie in one table. */
function requireDistinctTies({ lines, dcLines }: Case): void {
  const clash = dcLines.find(({ name }) => lines.some((line) => line.name === name));
  if (clash) throw new InputError(`${quote(clash.name)} names both a tie line and a DC line; rename one`);
}

function readOutages(section: Document | undefined, grid: Case): StepOutage[] {
  const ties = NameIndex.of('tie', tiesOf(grid));
  return eachNamed('tie', section, (value, given) => {
    const name = ties.names[ties.indexOf(given)];
    const out = Array.isArray(value) ? perStep(grid.steps, flag)(value) : new Array(grid.steps).fill(flag(value));
    return out.flatMap((isOut, fromStep): StepOutage[] => {
      if (!isOut || out[fromStep - 1]) return [];
      return [{ kind: 'line', name, fromStep, untilStep: [...out, false].indexOf(false, fromStep) }];
    });
  }).flat();
}

/** The seams, with these ties out for the whole horizon too. */
export function withTiesOut(seams: SeamsFile, names: readonly string[]): SeamsFile {
  const ties = NameIndex.of('tie', tiesOf(seams.grid));
  const out = [...new Set(within('outage', () => names.map((name) => ties.names[ties.indexOf(name)])))];
  const added = out.map((name): StepOutage => ({ kind: 'line', name, fromStep: 0, untilStep: horizonOf(seams.grid) }));
  return { ...seams, outages: [...seams.outages.filter(({ name }) => !out.includes(name)), ...added] };
}

/** The public grid that a run solves. */
export function amendSeams({ outages, ...shared }: SeamsFile, { contingencies }: Settings): PoolGrid {
  return { ...shared, grid: amendCase(shared.grid, { outages, softenedReserves: [] }, contingencies) };
}

/** What `parseSeams` reads. */
export function seamsDocument(seams: SeamsFile): Document {
  const [first, ...others] = scenarioCases(seams.grid).map((grid) =>
    documentOf(formatJson(oneDocument({ ...seams, grid }))),
  );
  const { scenarios } = seams.grid;
  if (!scenarios) return first;
  const own = [first, ...others].map((one) => changesFrom(first, one));
  return first.set(
    'Scenarios',
    byName(scenarios, ({ weight }, s) => new Map([['Weight', weight], ...own[s]])),
  );
}

function oneDocument(seams: SeamsFile): Document {
  const { grid, partition, interfaceParties, outages } = seams;
  const partyOf = regionsByBus(partition);
  const numbered = grid.buses.map((bus, index) => ({ ...bus, name: String(index) }));
  const asCase = documentOf(writeCase({ ...grid, buses: numbered }));
  const withParties = (link: unknown) =>
    new Map(
      [...members(link)].flatMap(([key, value]): [string, unknown][] => {
        if (!key.endsWith(' bus')) return [[key, value]];
        const bus = Number(value);
        return [
          [key.replace(/bus$/, 'party'), partition[partyOf[bus]].name],
          [key, grid.buses[bus].name],
        ];
      }),
    );
  const mapped = (key: string, edit: (element: unknown, index: number) => unknown) =>
    new Map([...sectionOf(asCase, key)].map(([name, element], index) => [name, edit(element, index)]));
  const partiesIn = (index: number) => interfaceParties[index].map((party) => partition[party].name);
  const sections: [string, Document][] = [
    ...LINK_SECTIONS.map(({ key, inCase }): [string, Document] => [key, mapped(inCase, withParties)]),
    ['Reserves', sectionOf(asCase, 'Reserves')],
    ['Contingencies', sectionOf(asCase, 'Contingencies')],
    ['Interfaces', mapped('Interfaces', (keys, index) => members(keys).set('Parties', partiesIn(index)))],
    ['Outages', outagesSection(outages, grid.steps)],
    ...termsSections(seams),
  ];
  return new Map<string, unknown>([
    ['Seams version', SEAMS_VERSION],
    ['Parameters', without(asCase.get('Parameters'), 'Version')],
    ['Parties', partition.map(({ name }) => name)],
    ...sections.filter(
      ([key, section]) => section.size > 0 || ['Tie lines', 'Reserves', 'Contingencies'].includes(key),
    ),
  ]);
}

function outagesSection(outages: readonly StepOutage[], steps: number): Document {
  const out = new Map<string, boolean[]>();
  for (const { name, fromStep, untilStep } of outages) {
    out.set(name, (out.get(name) ?? new Array(steps).fill(false)).fill(true, fromStep, untilStep));
  }
  return new Map([...out].map(([name, byStep]) => [name, byStep.every(Boolean) || byStep]));
}

/** The seams of so many steps from `fromStep` on. Their data repeat past the end, and their outages do not. */
export function seamsWindow(seams: SeamsFile, fromStep: number, steps: number): SeamsFile {
  const { grid, outages, settlement } = seams;
  const cut = (values: Series) => Array.from({ length: steps }, (_, step) => values[dataStep(grid, fromStep + step)]);
  const contracts = settlement.contracts.map((one) => ({
    ...one,
    flowMw: cut(one.flowMw),
    pricePerMwh: cut(one.pricePerMwh),
  }));
  return {
    ...seams,
    grid: windowOf(grid, fromStep, steps),
    outages: outages
      .map((one) => ({
        ...one,
        fromStep: Math.max(0, one.fromStep - fromStep),
        untilStep: Math.min(steps, one.untilStep - fromStep),
      }))
      .filter((one) => one.fromStep < one.untilStep),
    settlement: { ...settlement, contracts },
  };
}
