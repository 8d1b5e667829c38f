import { InputError } from '../../errors.ts';
import type { Case } from '../../grid/case.ts';
import type { Element } from '../../resources/element.ts';
import { listsOf } from '../../resources/list.ts';
import type { Resource } from '../../resources/resource.ts';
import { LIMITS, refuseAbove } from '../limits.ts';
import { quote, type Warnings, within } from '../messages.ts';
import { NameIndex } from '../names.ts';
import { eachNamed, memberOf, members, record } from '../records.ts';
import { anything, listOf, notModelled, oneOf, optional, text } from '../values.ts';
import { BUS, CONTINGENCY, INTERFACE, LINE, NO_LINE } from './network.ts';
import { readParameters } from './parameters.ts';
import { fromUnnamedReserve, RESERVE, refuseParentCycles } from './reserves.ts';
import { fieldsReader, type Keys, type Reading, type Schema } from './schema.ts';
import { SECTIONS } from './sections.ts';

/** Elements by name, for each section. */
type Sections = Record<string, ReadonlyMap<string, unknown>>;

/** Elements by name, for each schema. */
type Given = Map<object, ReadonlyMap<string, unknown>>;

const readDocument = record({
  Scenarios: notModelled('scenarios'),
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
  const namesIn = ({ section, noun }: Pick<Schema<Element>, 'section' | 'noun'>) =>
    new NameIndex(
      noun,
      eachNamed(noun, sections[section], (_, name) => name),
    );
  const context: Reading = {
    horizon,
    names: { buses: namesIn(BUS), lines: namesIn(LINE), reserves: namesIn(RESERVE) },
    reserves: [],
    reserveOpenToAll: unnamedReserve !== undefined,
    shortfallPenalty,
    warnings,
  };

  const given = bySchema(sections);
  const buses = readElements(BUS, given, context);
  if (buses.length === 0) throw new InputError('"Buses": there are none');
  const lines = readElements(LINE, given, context);
  const reserves = readElements(RESERVE, given, context);
  refuseParentCycles(reserves);
  return {
    steps: horizon.steps,
    stepMinutes: horizon.stepMinutes,
    ...(costHours && { costHours }),
    balancePenalty,
    buses,
    lines,
    reserves,
    ...listsOf((resource) => readResource(resource, given, { ...context, reserves })),
    contingencies: readElements(CONTINGENCY, given, context).filter(({ line }) => line !== NO_LINE),
    interfaces: readElements(INTERFACE, given, context),
    warnings: warnings.lines(),
  };
}

function readResource(resource: Resource, given: Given, context: Reading): Element[] {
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
