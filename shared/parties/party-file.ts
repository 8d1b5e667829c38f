import { InputError } from '../errors.ts';
import type { CaseExtras, InputFile } from '../formats/input-file.ts';
import { listNames, quote, type Warnings, within } from '../formats/messages.ts';
import { NameIndex } from '../formats/names.ts';
import { memberOf, sectionOf, without } from '../formats/records.ts';
import { refuseTooLarge } from '../formats/scenarios.ts';
import { nearest } from '../formats/suggest.ts';
import { readNative } from '../formats/ucjl/read.ts';
import { writeCase } from '../formats/write-case.ts';
import type { Case, Interface, Reserve, Series } from '../grid/case.ts';
import type { OwnGrid, PublicGrid } from '../grid/public-grid.ts';
import { parentsOf, withParentsAt } from '../grid/reserves.ts';
import type { Steps } from '../grid/scenarios.ts';
import { stepName } from '../grid/scenarios.ts';
import { scenarioCase, stacked } from '../grid/stack.ts';
import { readStudyCase } from '../operations/study-case.ts';

/** A party's file. It leaves the pooled reserves, and the limits of a shared interface, to the seams. */
export function writePartyFile({ grid: shared }: PublicGrid, { grid, interfaceLines }: OwnGrid): string {
  const shares = shared.interfaces
    .map((limits, index) => ({ ...limits, lines: interfaceLines[index] }))
    .filter(({ lines }) => lines.length > 0);
  return writeCase({ ...grid, interfaces: [...grid.interfaces, ...shares] }, (document) => {
    for (const { name } of shared.reserves) sectionOf(document, 'Reserves').delete(name);
    const interfaces = sectionOf(document, 'Interfaces');
    for (const { name } of shares) interfaces.set(name, { Branches: memberOf(interfaces.get(name), 'Branches') });
  });
}

/** Reads a party's case, in any format, and refuses it where it disagrees with the seams. */
export async function readPartyFile(
  file: InputFile,
  extras: CaseExtras,
  shared: PublicGrid,
  party: number,
): Promise<OwnGrid> {
  let borrowed: readonly Reserve[] = [];
  const read = (document: unknown, warnings: Warnings) => {
    const defined = sectionOf(document, 'Reserves');
    // Version 0.2 has one unnamed reserve, and no room for another.
    if (memberOf(defined, 'Spinning (MW)') !== undefined) return readNative(document, warnings);
    borrowed = shared.grid.reserves.filter(({ name }) => memberOf(defined, name) === undefined);
    const placeholders = borrowed.map(
      ({ name, kind, isRegulation }) => [name, { Type: kind, 'Amount (MW)': 0, 'Regulation?': isRegulation }] as const,
    );
    return readNative(without(document, 'Reserves').set('Reserves', new Map([...defined, ...placeholders])), warnings);
  };
  const given = await readStudyCase(file, extras, read);
  return within(file.name, () => {
    requireSameSteps(scenarioCase(given, 0), scenarioCase(shared.grid, 0));
    const grid = onScenariosOf(shared.grid, given);
    const { reserves, pooled } = poolReserves(grid, shared.grid, borrowed);
    const { interfaces, interfaceLines } = shareInterfaces(grid, shared, party);
    const { balancePenalty } = shared.grid;
    const warnings = [...grid.warnings, ...penaltyWarnings(grid.balancePenalty, balancePenalty)];
    const boundary = boundaryOf(grid, shared, party);
    return {
      grid: { ...grid, reserves, interfaces, balancePenalty, warnings, tiedBuses: boundary },
      boundary,
      pooled,
      interfaceLines,
    };
  });
}

/** A file with no scenarios holds for all of them. */
function onScenariosOf(shared: Case, own: Case): Case {
  const names = ({ scenarios }: Case) => (scenarios ? listNames(scenarios.map(({ name }) => name)) : 'none');
  const known = NameIndex.of('scenario', own.scenarios ?? []);
  const places = shared.scenarios?.map(({ name }) => known.find(name)) ?? [];
  if (own.scenarios && (places.includes(undefined) || places.length !== own.scenarios.length))
    throw disagreement('the list of scenarios', names(own), names(shared));
  if (!shared.scenarios) return own;
  refuseTooLarge(scenarioCase(own, 0), places.length);
  const grid = stacked(
    places.map((s = 0) => scenarioCase(own, s)),
    shared,
  );
  const isEven = own.scenarios?.every(({ weight }) => weight === 1) ?? true;
  const differs = shared.scenarios.some(
    ({ probability }, s) => Math.abs(probability - (own.scenarios?.[places[s] ?? 0].probability ?? 0)) > 1e-9,
  );
  return isEven || !differs
    ? grid
    : { ...grid, warnings: [...grid.warnings, "The seams' weights of the scenarios hold, and not this file's."] };
}

const disagreement = (what: string, own: unknown, shared: unknown) =>
  new InputError(`${what} is ${own} in this file, but ${shared} in the seams`);

function requireSameSteps(own: Case, shared: Case): void {
  const hours = ({ steps, stepMinutes }: Case) => `${Number(((steps * stepMinutes) / 60).toFixed(4))} h`;
  if (own.stepMinutes !== shared.stepMinutes) {
    throw disagreement('the time step', `${own.stepMinutes} min`, `${shared.stepMinutes} min`);
  }
  if (own.steps !== shared.steps) throw disagreement('the time horizon', hours(own), hours(shared));
}

const firstDifference = (own: Series, shared: Series) => own.findIndex((value, step) => value !== shared[step]);

function requireSame(what: string, own: Series, shared: Series, all: Steps): void {
  const step = firstDifference(own, shared);
  const shown = (value: number) => (Number.isFinite(value) ? value : 'none');
  if (step >= 0) throw disagreement(`${what}, in ${stepName(all, step)},`, shown(own[step]), shown(shared[step]));
}

/** Most formats cannot state the penalty, so another one is no reason to refuse the file. */
function penaltyWarnings(own: Series, shared: Series): string[] {
  const step = firstDifference(own, shared);
  if (step < 0) return [];
  return [`The seams' power balance penalty of ${shared[step]} $/MW holds, and not this file's ${own[step]} $/MW.`];
}

function boundaryOf(own: Case, { grid, partition }: PublicGrid, party: number): number[] {
  const buses = NameIndex.of('bus', own.buses);
  const names = partition[party].buses.map((bus) => grid.buses[bus].name);
  const boundary = names.map((name, at) => {
    const bus = buses.find(name);
    if (bus !== undefined) return bus;
    const end = partition[party].buses[at];
    const tie = [...grid.lines, ...grid.dcLines].find(({ from, to }) => from === end || to === end);
    const near = nearest(name, buses.names);
    throw new InputError(
      `the seams end tie ${quote(tie?.name ?? '')} at bus ${quote(name)} of party ${quote(partition[party].name)}, ` +
        `but this file has no such bus${near === undefined ? '' : `; the nearest is ${quote(near)}`}`,
    );
  });
  const twice = boundary.findIndex((bus, at) => boundary.indexOf(bus) !== at);
  if (twice < 0) return boundary;
  const spellings = [names[boundary.indexOf(boundary[twice])], names[twice]].map(quote).join(' and ');
  throw new InputError(`the seams spell one bus of this file in two ways, ${spellings}`);
}

/** A reserve with the name of a pooled one is that one. `borrowed` are those that the file does not define. */
function poolReserves(own: Case, shared: Case, borrowed: readonly Reserve[]) {
  const names = NameIndex.of('reserve', own.reserves);
  const reserves = [...own.reserves];
  const pooled = shared.reserves.map((reserve) => {
    const index = names.find(reserve.name);
    if (index === undefined) return reserves.push(reserve) - 1;
    if (!borrowed.includes(reserve)) requireSameReserve(own.reserves[index], own, reserve, shared);
    return index;
  });
  for (const [at, reserve] of shared.reserves.entries())
    reserves[pooled[at]] = withParentsAt(reserve, (parent) => pooled[parent]);
  const child = reserves.find(
    (reserve, at) => !pooled.includes(at) && parentsOf(reserve).some((parent) => pooled.includes(parent)),
  );
  if (child) throw new InputError(`reserve ${quote(child.name)} has a pooled parent, so the seams must define it too`);
  return { reserves, pooled };
}

const RESERVE_RULES = [
  ['durationMinutes', 'its duration', 60],
  ['responseMinutes', 'its response time', 'none'],
  ['rampFactor', 'its ramp factor', 1],
  ['isRegulation', '"Regulation?"', false],
  ['coversUnitLoss', '"Covers unit loss?"', false],
] as const;

function requireSameReserve(reserve: Reserve, own: Case, pooled: Reserve, shared: Case): void {
  const parentOf = (child: Reserve, { reserves }: Case) =>
    listNames(
      parentsOf(child)
        .map((parent) => reserves[parent].name)
        .sort(),
    ) || 'none';
  within(`reserve ${quote(reserve.name)} has the name of a pooled reserve; drop or rename it`, () => {
    if (reserve.kind !== pooled.kind) throw disagreement('its type', reserve.kind, pooled.kind);
    requireSame('its amount', reserve.amountMw, pooled.amountMw, shared);
    requireSame('its shortfall penalty', reserve.shortfallPenalty, pooled.shortfallPenalty, shared);
    const [ownParent, pooledParent] = [parentOf(reserve, own), parentOf(pooled, shared)];
    if (ownParent !== pooledParent) throw disagreement('its parent', ownParent, pooledParent);
    for (const [field, what, usual] of RESERVE_RULES) {
      const [given, agreed] = [reserve[field] ?? usual, pooled[field] ?? usual];
      if (given !== agreed) throw disagreement(what, given, agreed);
    }
  });
}

/** An interface with the name of a shared one that lists this party gives the party's own lines in it. */
function shareInterfaces(own: Case, { grid, partition, interfaceParties }: PublicGrid, party: number) {
  const names = NameIndex.of('interface', own.interfaces);
  const shares = grid.interfaces.map((limits, index) => {
    const share: Interface | undefined = own.interfaces[names.find(limits.name) ?? -1];
    const isListed = interfaceParties[index].includes(party);
    const subject = `interface ${quote(limits.name)}`;
    const listing = `party ${quote(partition[party].name)} under its "Parties"`;
    if (!share && isListed) throw new InputError(`${subject} is missing, though the seams list ${listing}`);
    if (share && !isListed && !hasLimits(share)) throw new InputError(`${subject}: the seams do not list ${listing}`);
    if (!share || !isListed) return undefined;
    if (hasLimits(share)) {
      requireSame(`the lower limit of ${subject}`, share.lowerMw, limits.lowerMw, grid);
      requireSame(`the upper limit of ${subject}`, share.upperMw, limits.upperMw, grid);
    }
    return share;
  });
  return {
    interfaces: own.interfaces.filter((limits) => !shares.includes(limits)),
    interfaceLines: shares.map((share) => [...(share?.lines ?? [])]),
  };
}

const hasLimits = ({ lowerMw, upperMw }: Interface) => [...lowerMw, ...upperMw].some(Number.isFinite);

/** What a party can judge alone: no contingency, since the others' lines take part, and no pooled requirement. */
export function aloneCase({ grid, pooled }: OwnGrid): Case {
  const amountMw = new Array<number>(grid.steps).fill(0);
  const reserves = grid.reserves.map((reserve, at) =>
    pooled.includes(at) ? { ...reserve, amountMw, coversUnitLoss: undefined } : reserve,
  );
  return { ...grid, reserves, contingencies: [] };
}
