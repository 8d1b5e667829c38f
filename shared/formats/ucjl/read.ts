import { InputError } from '../../errors.ts';
import type { Case } from '../../grid/case.ts';
import { listsOf } from '../../resources/list.ts';
import type { Element, Resource } from '../../resources/resource.ts';
import { LIMITS, refuseAbove } from '../limits.ts';
import { quote, type Warnings, within } from '../messages.ts';
import { NameIndex } from '../names.ts';
import { eachNamed, memberOf, members, record } from '../records.ts';
import { anything, listOf, notModelled, oneOf, optional, text } from '../values.ts';
import { BUS, CONTINGENCY, INTERFACE, LINE, NO_LINE } from './network.ts';
import { readParameters } from './parameters.ts';
import { fromUnnamedReserve, RESERVE, refuseParentCycles } from './reserves.ts';
import { fieldsReader, type Keys, passedOver, type Reading, type Schema } from './schema.ts';
import { SECTIONS } from './sections.ts';

/** Elements by name, for each section. */
type Sections = Record<string, ReadonlyMap<string, unknown>>;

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
  const { horizon, balancePenalty, shortfallPenalty } = Parameters;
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

  const buses = readElements(BUS, sections, context);
  if (buses.length === 0) throw new InputError('"Buses": there are none');
  const lines = readElements(LINE, sections, context);
  const reserves = readElements(RESERVE, sections, context);
  refuseParentCycles(reserves);
  return {
    steps: horizon.steps,
    stepMinutes: horizon.stepMinutes,
    balancePenalty,
    buses,
    lines,
    reserves,
    ...listsOf((resource) => readResource(resource, sections, { ...context, reserves })),
    contingencies: readElements(CONTINGENCY, sections, context).filter(({ line }) => line !== NO_LINE),
    interfaces: readElements(INTERFACE, sections, context),
    warnings: warnings.lines(),
  };
}

function readResource(resource: Resource, sections: Sections, context: Reading): Element[] {
  const real = readElements(resource.schema, sections, context);
  for (const warning of resource.warnings?.(real) ?? []) context.warnings.add(warning);
  if (!resource.virtualSchema) return real;
  const virtual = readElements(resource.virtualSchema, sections, context);
  const taken = new Set(real.map(({ name }) => name));
  const clash = virtual.find(({ name }) => taken.has(name));
  if (!clash) return [...real, ...virtual];
  throw new InputError(
    `${resource.virtualSchema.noun} ${quote(clash.name)}: a result lists it as a ${resource.noun}, and one of those has this name`,
  );
}

/** Those of the schema's section that are of its type. */
function readElements<E extends Element, K extends Keys>(
  schema: Schema<E, K>,
  sections: Sections,
  context: Reading,
): E[] {
  const keys = schema.type ? { ...schema.keys, typeName: passedOver('Type', anything) } : schema.keys;
  const readFields = fieldsReader(keys, context);
  const types = SECTIONS.get(schema.section)?.flatMap((listed) => listed.schema.type ?? []) ?? [];
  const readType = schema.typeRequired ? oneOf(...types) : optional(oneOf(...types), types[0]);
  return eachNamed(schema.noun, sections[schema.section], (value, name) => {
    const given = schema.type && memberOf(value, 'Type');
    if (schema.type && within('"Type"', () => readType(given)) !== schema.type) return [];
    const { typeName, ...fields } = readFields(value);
    const warn = (message: string) => context.warnings.add(message, name);
    return [{ name, ...schema.toElement(fields as Parameters<typeof schema.toElement>[0], context, warn) } as E];
  }).flat();
}
