import { createHash } from 'node:crypto';
import { listNames } from '../formats/messages.ts';
import { isOver, type Outage, overlaps } from './outage.ts';
import { HOUR_MS, MINUTE_MS } from './time.ts';

/** The next hour's plan, and a quarter of an hour to make it in. */
export const STALE_AFTER_MS = HOUR_MS + 15 * MINUTE_MS;

/** A forecast that was received or withdrawn, and the time that it bears on. */
export interface ForecastChange {
  /** Counts a grid's changes, from 1. */
  sequence: number;
  forecastId: string;
  withdrawn?: true;
  from: string;
  until: string | null;
}

/** What is now known of a grid. */
export interface Facts {
  /** Differs with each upload. */
  caseId: string;
  startMs: number;
  outages: readonly Outage[];
  /** By outage: the names in it that the case lacks. */
  missingNames: Readonly<Record<string, string[]>>;
  /** The newest, oldest first. */
  forecastChanges: readonly ForecastChange[];
  /** In a pool: what a party has learnt from its coordinator that bears on its plan. */
  doubts?: readonly string[];
}

/** What was known when a plan was drafted. */
export interface Basis {
  caseId: string;
  /** The last change of the forecasts. */
  forecastSequence: number;
  /** By id. */
  outages: Record<string, Pick<Outage, 'from' | 'until'> & { effect: string }>;
}

export interface PlanSpan {
  made: string;
  from: string;
  until: string;
  basis: Basis;
}

/** Equal for two versions of an outage that ask the same of a plan. */
function effectOf({ generators, lines, from, until, limitMw }: Outage): string {
  const effect = JSON.stringify([generators.toSorted(), lines.toSorted(), from, until, limitMw]);
  return createHash('sha256').update(effect).digest('base64url').slice(0, 12);
}

export function basisOf({ caseId, outages, forecastChanges }: Omit<Facts, 'startMs' | 'missingNames'>): Basis {
  const marks = outages.map((one) => [one.outageId, { from: one.from, until: one.until, effect: effectOf(one) }]);
  return { caseId, forecastSequence: forecastChanges.at(-1)?.sequence ?? 0, outages: Object.fromEntries(marks) };
}

export const knows = (basis: Basis, outage: Outage): boolean =>
  basis.outages[outage.outageId]?.effect === effectOf(outage);

/** Why a plan should not be followed as it stands. Empty if it is fresh. */
export function staleBecause(plan: PlanSpan, facts: Facts, nowMs: number): string[] {
  return [
    ...outageReasons(plan, facts, nowMs),
    ...forecastReasons(plan, facts),
    ...(plan.basis.caseId === facts.caseId ? [] : ['The case was replaced after this plan was drafted.']),
    ...(facts.doubts ?? []),
    ...ageReasons(plan, nowMs),
  ];
}

function outageReasons({ basis, from, until }: PlanSpan, facts: Facts, nowMs: number): string[] {
  const [fromMs, untilMs] = [Date.parse(from), Date.parse(until)];
  const matters = (span: Pick<Outage, 'from' | 'until'>) =>
    overlaps(span, fromMs, untilMs) && !isOver(span, nowMs, facts.startMs);
  const stored = facts.outages.flatMap((outage) => {
    const { outageId, generators, lines } = outage;
    const [seen, missing] = [basis.outages[outageId], facts.missingNames[outageId] ?? []];
    const named = `the outage ${outageId} of ${listNames([...generators, ...lines])}`;
    if (missing.length > 0 && matters(outage)) {
      return [`It cannot honour ${named}: the case has no ${listNames(missing)}. Edit the outage, or clear it.`];
    }
    // One that is over still bears on the plan if it stopped a unit.
    const bears = generators.length > 0 ? Date.parse(outage.from) < untilMs : matters(outage);
    if (knows(basis, outage) || !(bears || (seen && matters(seen)))) return [];
    return [`It does not honour ${named}${seen ? ', as edited' : ''}.`];
  });
  const storedIds = new Set(facts.outages.map(({ outageId }) => outageId));
  const cleared = Object.entries(basis.outages).filter(([id, seen]) => !storedIds.has(id) && matters(seen));
  return [...stored, ...cleared.map(([id]) => `It still plans around the outage ${id}, which was cleared.`)];
}

function forecastReasons({ basis, from, until }: PlanSpan, { forecastChanges }: Facts): string[] {
  const since = forecastChanges.filter(({ sequence }) => sequence > basis.forecastSequence);
  const lastSequence = forecastChanges.at(-1)?.sequence ?? 0;
  if (lastSequence - basis.forecastSequence > since.length) return ['The forecasts have changed since it was drafted.'];
  const cameAndWent = (id: string) => since.filter(({ forecastId }) => forecastId === id).length > 1;
  return since
    .filter((change) => overlaps(change, Date.parse(from), Date.parse(until)) && !cameAndWent(change.forecastId))
    .map(({ forecastId, withdrawn }) =>
      withdrawn
        ? `It rests on the forecast ${forecastId}, which was withdrawn.`
        : `It does not honour the forecast ${forecastId}.`,
    );
}

function ageReasons({ made, from, until }: PlanSpan, nowMs: number): string[] {
  if (nowMs >= Date.parse(until)) return [`Its age: its last step ended at ${until}.`];
  // A plan for a later start does not age before then.
  if (nowMs - Math.max(Date.parse(made), Date.parse(from)) <= STALE_AFTER_MS) return [];
  return [`Its age: it was made at ${made}, over ${STALE_AFTER_MS / MINUTE_MS} minutes ago.`];
}
