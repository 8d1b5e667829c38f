import { InputError } from '../errors.ts';
import { within } from '../formats/messages.ts';
import { NameIndex } from '../formats/names.ts';
import { outageCandidates } from '../grid/amend.ts';
import type { Case } from '../grid/case.ts';
import type { Steps } from '../grid/scenarios.ts';
import { horizonOf } from '../grid/scenarios.ts';
import type { StepOutage } from '../grid/solution.ts';
import { formatTime, hourOf, MINUTE_MS } from './time.ts';

/** Units and lines that are out for a time, or held to a lower limit. */
export interface Outage {
  outageId: string;
  generators: string[];
  lines: string[];
  from: string;
  /** Null: until it is cleared. */
  until: string | null;
  /** Makes it a derating: each element stays in service, up to this. */
  limitMw?: number;
  reason?: string;
  /** When it was first stored. */
  reported?: string;
}

/** What a user says of an outage, with times in milliseconds. Null asks for the default. */
export interface OutageFields {
  generators?: string[] | null;
  lines?: string[] | null;
  from?: number | null;
  until?: number | null;
  limitMw?: number | null;
  reason?: string | null;
}

export type OutageElement = Pick<StepOutage, 'kind' | 'name'>;

export function newOutage(fields: OutageFields, grid: Case, outageId: string, nowMs: number): Outage {
  const now = formatTime(nowMs);
  return editOutage(
    { outageId, generators: [], lines: [], from: now, until: null, reported: now },
    fields,
    grid,
    nowMs,
  );
}

/** Changes what `fields` gives, and keeps the rest. Names come back as the case spells them. */
export function editOutage(outage: Outage, fields: OutageFields, grid: Case, nowMs: number): Outage {
  const { outageId, reported } = outage;
  const { limitMw = outage.limitMw, reason = outage.reason } = fields;
  const names = (key: 'generators' | 'lines', kind: StepOutage['kind']) => {
    if (fields[key] === undefined) return outage[key];
    const known = NameIndex.of(kind, outageCandidates(grid, kind));
    return within(`"${key}"`, () => [...new Set(fields[key]?.map((name) => known.names[known.indexOf(name)]))]);
  };
  return within('outage', () => {
    const [generators, lines] = [names('generators', 'generator'), names('lines', 'line')];
    if (generators.length + lines.length === 0) throw new InputError('name at least one of "generators" or "lines"');
    const from = fields.from === undefined ? outage.from : formatTime(fields.from ?? nowMs);
    const until = fields.until === undefined ? outage.until : fields.until === null ? null : formatTime(fields.until);
    if (until !== null && Date.parse(until) <= Date.parse(from)) {
      throw new InputError(`"until" (${until}) must come after "from" (${from})`);
    }
    return {
      outageId,
      generators,
      lines,
      from,
      until,
      ...(typeof limitMw === 'number' && { limitMw }),
      ...(reason && { reason }),
      ...(reported && { reported }),
    };
  });
}

/** Whether two say the same from now on: of the same elements, to the same end, and from one time or both already. */
export function isSameOutage(a: Outage, b: Outage, nowMs: number): boolean {
  const essenceOf = ({ generators, lines, limitMw, from, until }: Outage) =>
    JSON.stringify([generators.toSorted(), lines.toSorted(), limitMw, Math.max(Date.parse(from), nowMs), until]);
  return essenceOf(a) === essenceOf(b);
}

/** A stored outage with what a second report of it adds: an earlier start, or a reason. */
export function withRepeat(stored: Outage, repeat: Outage): Outage {
  const reasons = [stored.reason, stored.reason?.includes(repeat.reason ?? '') ? undefined : repeat.reason];
  const reason = reasons.filter(Boolean).join('; ');
  const from = Date.parse(repeat.from) < Date.parse(stored.from) ? repeat.from : stored.from;
  return { ...stored, from, ...(reason && { reason }) };
}

/** The names in an outage that others also take out, or derate, for some of its time from now on. */
export function alsoOut(outage: Outage, all: readonly Outage[], nowMs: number): string[] {
  const fromMs = Math.max(Date.parse(outage.from), nowMs);
  const others = all
    .filter((other) => other.outageId !== outage.outageId && overlaps(other, fromMs, untilMsOf(outage)))
    .flatMap(elementsOf);
  return elementsOf(outage)
    .filter(({ kind, name }) => others.some((other) => other.kind === kind && other.name === name))
    .map(({ name }) => name);
}

export const elementsOf = ({ generators, lines }: Outage): OutageElement[] => [
  ...generators.map((name) => ({ kind: 'generator' as const, name })),
  ...lines.map((name) => ({ kind: 'line' as const, name })),
];

/** An outage can outlive its elements, when a new version of the case is uploaded. */
export function missingElements(outage: Outage, grid: Case): OutageElement[] {
  return elementsOf(outage).filter(({ kind, name }) => !outageCandidates(grid, kind).some((one) => one.name === name));
}

export const untilMsOf = ({ until }: Pick<Outage, 'until'>): number => (until === null ? Infinity : Date.parse(until));

/** Whether it ended before the current hour began, with hours counted from `startMs`. */
export const isOver = (outage: Pick<Outage, 'until'>, nowMs: number, startMs = 0): boolean =>
  untilMsOf(outage) <= hourOf(nowMs, startMs);

export const overlaps = (outage: Pick<Outage, 'from' | 'until'>, fromMs: number, toMs: number): boolean =>
  Date.parse(outage.from) < toMs && untilMsOf(outage) > fromMs;

/** The steps that an outage overlaps, in a window that starts at `fromMs`. Empty if it overlaps none. */
export function outageSteps(outage: Outage, window: Steps & Pick<Case, 'stepMinutes'>, fromMs: number): StepOutage[] {
  const stepMs = window.stepMinutes * MINUTE_MS;
  const fromStep = Math.max(0, Math.floor((Date.parse(outage.from) - fromMs) / stepMs));
  const untilStep = Math.min(horizonOf(window), Math.ceil((untilMsOf(outage) - fromMs) / stepMs));
  return fromStep < untilStep ? elementsOf(outage).map((element) => ({ ...element, fromStep, untilStep })) : [];
}
