import { createHash } from 'node:crypto';
import { InputError } from '../errors.ts';
import type { CaseExtras, InputFile } from '../formats/input-file.ts';
import { listNames, quote } from '../formats/messages.ts';
import type { Case } from '../grid/case.ts';
import { type OwnGrid, partyOf } from '../grid/public-grid.ts';
import type { Party } from '../grid/seams.ts';
import type { WarmStart } from '../grid/solution.ts';
import { rejectInfeasibleParty } from '../model/diagnosis.ts';
import { planRun } from '../operations/plan.ts';
import type { Knowledge, Plan, PlanDraft } from '../operations/plan-types.ts';
import { currentHour, formatTime } from '../operations/time.ts';
import { aloneCase, readPartyFile, writePartyFile } from '../parties/party-file.ts';
import { type Member, type PartyOutput, partyOutput } from '../parties/party-output.ts';
import { readPartyOutput } from '../parties/party-result.ts';
import { amendSeams, type SeamsFile } from '../parties/seams-file.ts';
import { PROTOCOL_VERSION } from '../protocol/items.ts';
import type { Reader } from '../protocol/ports.ts';
import { RunReader } from '../protocol/run-store.ts';
import type { RegionWarmStart } from '../region/state.ts';
import { emptySchedule, scheduleOf } from '../resources/schedule-tables.ts';
import { withExpectedTables } from '../results/scenarios.ts';
import { PARTY_KEYS } from '../results/sections.ts';
import { newSalt } from '../settlement/digest.ts';
import { type Invitation, termsOf } from './invitation.ts';
import { keptResult } from './kept.ts';

/** One party's problem in one attempt at a pool's plan. */
export interface Membership {
  invitation: Invitation;
  member: Member;
  draft: PlanDraft;
  /** As the engine takes it. */
  party: Party;
  warm?: RegionWarmStart;
  /** A digest of all that decides which schedules are valid, and what they cost. */
  problemId?: string;
  /** The run of the party's last plan, if that had this very problem. */
  unchangedSince?: string;
  /** Of the digest that it lodges. */
  salt: string;
}

export function partyIn({ partition }: SeamsFile, name: string): number {
  const party = partition.findIndex((other) => other.name === name);
  if (party >= 0) return party;
  const names = listNames(partition.map((other) => other.name));
  throw new InputError(`the pool's seams have no party ${quote(name)}; they have ${names}`);
}

/** The case that a party's outages and forecasts apply to. What the pooled reserves need is the coordinator's to say. */
export const ownCase = (own: OwnGrid): Case => ({ ...aloneCase(own), contingencies: own.grid.contingencies });

/** A party plans its part just as a single grid plans its whole: from its own last plan, forecasts and outages. */
export async function draftMembership(
  invitation: Invitation,
  name: string,
  { file, extras }: { file: InputFile; extras: CaseExtras },
  knowledge: Knowledge,
): Promise<Membership> {
  const { poolSeams, seams, settings } = termsOf(invitation);
  const region = partyIn(seams, name);
  const stored = await readPartyFile(file, extras, poolSeams, region);
  const fromMs = Date.parse(invitation.from);
  if (currentHour(knowledge.startMs, fromMs) !== fromMs) {
    const start = formatTime(knowledge.startMs);
    throw new InputError(
      `the pool plans from ${invitation.from}, which is no hour of this case: it starts at ${start}`,
    );
  }
  const { problem, draft } = planRun({
    ...knowledge,
    previous: knowledge.previous && withoutSeams(knowledge.previous),
    grid: ownCase(stored),
    partition: [],
    agreed: { scenarios: seams.grid.scenarios },
    settings,
    horizonHours: invitation.horizonHours,
    nowMs: fromMs,
  });
  rejectInfeasibleParty(problem.grid);

  const own = onSeams({ ...stored, grid: problem.grid }, seams);
  const pooled = seams.grid.reserves.map((reserve) => reserve.name);
  const forecastPooled = knowledge.forecasts.flatMap(({ series }) =>
    series.filter((one) => one.quantity === 'reserve' && pooled.includes(one.name)),
  );
  const unread = forecastPooled.map(
    (one) => `The forecast of reserve ${quote(one.name)} is not read: it is pooled, so send it to the coordinator.`,
  );
  own.grid.warnings = [...new Set([...invitation.warnings, ...own.grid.warnings, ...unread])];
  const local = problem.amendments?.softenedReserves.filter((reserve) => !pooled.includes(reserve)) ?? [];
  const amendments = {
    outages: problem.amendments?.outages ?? [],
    softenedReserves: [...local, ...invitation.softenedReserves],
    ...(problem.amendments?.softenedLimits && { softenedLimits: problem.amendments.softenedLimits }),
    ...(problem.grid.sharedSteps && { sharedSteps: problem.grid.sharedSteps }),
  };
  const party = partyOf(amendSeams(seams, settings), region, own);
  const member = { seams, party: region, own, settings, amendments };
  // With the protocol, since a plan that another release made cannot be settled anew.
  const given = [
    PROTOCOL_VERSION,
    invitation.from,
    invitation.seams,
    settings.contingencies,
    writePartyFile(seams, own),
    amendments,
  ];
  const problemId = createHash('sha256').update(JSON.stringify(given)).digest('base64url');
  const { previous } = knowledge;
  const unchangedSince = previous?.problemId === problemId ? previous.runId : undefined;
  const warm = problem.warmStart && warmFor(party, problem.warmStart);
  return { invitation, member, draft, party, warm, problemId, unchangedSince, salt: newSalt() };
}

function withoutSeams(plan: Plan): Plan {
  const partyKeys: string[] = Object.values(PARTY_KEYS);
  return Object.fromEntries(Object.entries(plan).filter(([key]) => !partyKeys.includes(key))) as unknown as Plan;
}

/** Takes the run's pooled reserves and penalty, and its interfaces that hold an absent party, from the seams. */
function onSeams(own: OwnGrid, { grid: shared }: SeamsFile): OwnGrid {
  const reserves = own.grid.reserves.map((reserve, at) => {
    const pooled = shared.reserves[own.pooled.indexOf(at)];
    if (!pooled) return reserve;
    const { amountMw, shortfallPenalty, coversUnitLoss } = pooled;
    return { ...reserve, amountMw, shortfallPenalty, coversUnitLoss };
  });
  return {
    ...own,
    grid: { ...own.grid, reserves, balancePenalty: shared.balancePenalty },
    interfaceLines: shared.interfaces.map((_, at) => own.interfaceLines[at] ?? []),
  };
}

/** The engine's party also has the DC ties that start in it, which begin at 0. */
function warmFor({ grid }: Party, { schedule, rowPrices }: WarmStart): RegionWarmStart {
  const zeros = emptySchedule(grid);
  return {
    schedule: scheduleOf(schedule.reserveMw, (field) => zeros[field].map((row, at) => schedule[field][at] ?? row)),
    lines: rowPrices.lines,
  };
}

/**
 * The party's part of the schedule that the coordinator decided on, checked, as a result and as a plan. `kept` is the
 * party's last plan, if the coordinator has kept that schedule instead.
 */
export async function memberPlan(
  membership: Membership,
  store: Reader,
  nowMs: number,
  kept?: Plan,
): Promise<PartyOutput & { plan: Plan }> {
  const { invitation, member, draft, problemId } = membership;
  const run = new RunReader(invitation.workId, { store }, 'private');
  const [terms, board] = await Promise.all([run.terms(), run.each('publication', [...member.seams.partition.keys()])]);
  const seconds = (Math.min(nowMs, terms.deadlineMs) - terms.startedAtMs) / 1000;
  if (kept) {
    const result = keptResult(kept, invitation, { stoppedBy: (await run.get('decision')).stoppedBy, seconds });
    const plan = { ...result, runId: invitation.runId, problemId, ...draft };
    return { ...(await outputOf(member, JSON.stringify(result))), plan };
  }
  const iterations = board.map((publication) => publication?.iterations ?? 0);
  const output = await partyOutput({ runId: invitation.workId, get: (keys) => store.get(keys) }, member, {
    startedAtMs: terms.startedAtMs,
    seconds,
    asynchrony: Math.min(...iterations) / Math.max(...iterations, 1),
    convergence: [],
  });
  const noted = { runId: invitation.runId, ...(invitation.held.length > 0 && { status: 'degraded' as const }) };
  const result = JSON.parse(output.text);
  Object.assign(result.Summary, noted);
  return {
    grid: output.grid,
    solution: { ...output.solution, summary: { ...output.solution.summary, ...noted } },
    text: JSON.stringify(result),
    plan: { runId: invitation.runId, problemId, ...draft, ...withExpectedTables(result) },
  };
}

async function outputOf({ seams, own }: Member, text: string): Promise<PartyOutput> {
  const fileOf = (name: string, content: string) => ({ name, bytes: new TextEncoder().encode(content) });
  return {
    ...(await readPartyOutput(fileOf('case', writePartyFile(seams, own)), fileOf('the last plan', text))),
    text,
  };
}
