import { InputError } from '../../errors.ts';
import type { Case } from '../../grid/case.ts';
import { holdersOf } from '../../grid/holders.ts';
import type { Element } from '../../resources/element.ts';
import { schema as LIMIT, withDailyLimits } from '../../resources/energy-limit/schema.ts';
import type { ResourceLists } from '../../resources/fields.ts';
import { listsOf } from '../../resources/list.ts';
import type { Resource } from '../../resources/resource.ts';
import { LIMITS, refuseAbove } from '../limits.ts';
import { quote, type Warnings, within } from '../messages.ts';
import { NameIndex } from '../names.ts';
import { eachNamed, memberOf, members, record } from '../records.ts';
import { anything, listOf, oneOf, optional, refused, text } from '../values.ts';
import { BUS, CONTINGENCY, INTERFACE, LINE, linesAndLosses, NO_LINE } from './network.ts';
import { readParameters } from './parameters.ts';
import { fromUnnamedReserve, RESERVE, refuseParentCycles } from './reserves.ts';
import { fieldsReader, type Keys, type Reading, type Schema } from './schema.ts';
import { SECTIONS } from './sections.ts';

/** Elements by name, for each section. */
type Sections = Record<string, ReadonlyMap<string, unknown>>;

/** Elements by name, for each schema. */
type Given = Map<object, ReadonlyMap<string, unknown>>;

const readDocument = record({
  Scenarios: refused(
    optional((value) => {
      if (Array.isArray(value) && value.length === 0) return undefined;
      throw new InputError('give a whole case for each scenario, or a forecast table with --scenarios');
    }),
  ),
  Parameters: readParameters,
  ...Object.fromEntries([...SECTIONS.keys()].map((section) => [section, optional(members, new Map())])),
  Buses: members,
  Warnings: optional(listOf(text), []),
});

/** Reads a UnitCommitment.jl document. The other formats are translated to one, so every case passes these checks. */
export function readNative(document: unknown, warnings: Warnings): Case {
  const { Scenarios, Parameters, Warnings: carried, ...rest } = readDocument(document);
  const sections: Sections = rest;
  const { horizon, costHours, balancePenalty, shortfallPenalty } = Parameters;
  refuseAbove(LIMITS.buses, sections.Buses.size, 'buses');
  const elements = Object.values(sections).reduce((sum, { size }) => sum + size, 0);
  refuseAbove(LIMITS.cells, elements * horizon.steps, 'elements times steps');
  for (const warning of carried) warnings.add(warning.replace(/\p{Cc}/gu, ' '));

  const unnamedReserve = fromUnnamedReserve(sections.Reserves, horizon);
  if (unnamedReserve) sections.Reserves = unnamedReserve;
  sections[LIMIT.section] = withDailyLimits(sections[LIMIT.section], sections.Generators);
  const namesIn = ({ section, noun }: Pick<Schema<Element>, 'section' | 'noun'>) =>
    new NameIndex(
      noun,
      eachNamed(noun, sections[section], (_, name) => name),
    );
  const context: Reading = {
    horizon,
    names: { buses: namesIn(BUS), lines: namesIn(LINE), reserves: namesIn(RESERVE), units: new NameIndex('unit', []) },
    units: [],
    reserves: [],
    reserveOpenToAll: unnamedReserve !== undefined,
    shortfallPenalty,
    warnings,
  };

  const given = bySchema(sections);
  const buses = readElements(BUS, given, context);
  if (buses.length === 0) throw new InputError('"Buses": there are none');
  const { lines, losses } = linesAndLosses(readElements(LINE, given, context));
  const reserves = readElements(RESERVE, given, context);
  refuseParentCycles(reserves);
  const resources = { ...readResources(given, { ...context, reserves }), losses };
  requireDistinctHolders(resources);
  return {
    steps: horizon.steps,
    stepMinutes: horizon.stepMinutes,
    ...(costHours && { costHours }),
    balancePenalty,
    buses,
    lines,
    reserves,
    ...resources,
    contingencies: readElements(CONTINGENCY, given, context).filter(({ line }) => line !== NO_LINE),
    interfaces: readElements(INTERFACE, given, context),
    warnings: warnings.lines(),
  };
}

/** Those that follow the generators can refer to them. */
function readResources(given: Given, context: Reading): ResourceLists {
  const units: (Element & Reading['units'][number])[] = [];
  return listsOf((resource) => {
    const isNeeded = given.get(resource.schema ?? {})?.size;
    const names = isNeeded ? { ...context.names, units: NameIndex.of('unit', units) } : context.names;
    const elements = readResource(resource, given, { ...context, names, units });
    for (const element of resource.schema?.section === 'Generators' ? elements : []) {
      const [bus] = resource.buses(element);
      if (!element.virtual) units.push({ name: element.name, bus, isThermal: resource.list === 'thermal' });
    }
    return elements;
  });
}

/** A result lists them all in one table for each reserve. */
function requireDistinctHolders(lists: ResourceLists): void {
  const names = new Set<string>();
  for (const { name } of holdersOf(lists).filter(({ reserves }) => reserves.length > 0)) {
    if (names.has(name))
      throw new InputError(
        `storage unit ${quote(name)}: it holds reserve, and so does a unit of this name; rename one`,
      );
    names.add(name);
  }
}

function readResource(resource: Resource, given: Given, context: Reading): Element[] {
  if (!resource.schema) return [];
  const real = readElements(resource.schema, given, context);
  for (const warning of resource.warnings?.(real) ?? []) context.warnings.add(warning);
  if (!resource.virtualSchema) return real;
  const virtual = readElements(resource.virtualSchema, given, context);
  const taken = new Set(real.map(({ name }) => name));
  const clash = virtual.find(({ name }) => taken.has(name));
  if (!clash) return [...real, ...virtual];
  throw new InputError(
    `${resource.virtualSchema.noun} ${quote(clash.name)}: a result lists it as a ${resource.noun}, and one of those has this name`,
  );
}

/** Sorts each section's elements by their `Type`, where it has several. */
function bySchema(sections: Sections): Given {
  const given: Given = new Map();
  for (const [section, listed] of SECTIONS) {
    const schemas = listed.map(({ schema }) => schema);
    if (schemas.length === 1) {
      given.set(schemas[0], sections[section]);
      continue;
    }
    const types = schemas.map(({ type }) => type ?? '');
    const readType = schemas[0].typeRequired ? oneOf(...types) : optional(oneOf(...types), types[0]);
    const sorted = schemas.map(() => new Map<string, unknown>());
    eachNamed(schemas[0].noun, sections[section], (value, name) => {
      const type = memberOf(value, 'Type');
      sorted[types.indexOf(within('"Type"', () => readType(type)))].set(name, value);
    });
    for (const [at, schema] of schemas.entries()) given.set(schema, sorted[at]);
  }
  return given;
}

function readElements<E extends Element, K extends Keys>(schema: Schema<E, K>, given: Given, context: Reading): E[] {
  const readFields = fieldsReader(schema.keys, context, schema.type ? { Type: anything } : {});
  return eachNamed(schema.noun, given.get(schema), (value, name) => {
    const warn = (message: string) => context.warnings.add(message, name);
    return { name, ...schema.toElement(readFields(value), context, warn) } as E;
  });
}
