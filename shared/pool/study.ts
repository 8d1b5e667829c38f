/** A party's side of a study: the first hour of each of its plans, as one result. */

import { sum } from '../admm/vectors.ts';
import { amendCase } from '../grid/amend.ts';
import type { Table } from '../grid/schedule.ts';
import type { Solution } from '../grid/solution.ts';
import { firstSteps, replayAmendments, stitch } from '../operations/stitch.ts';
import { type PartyOutput, withStatement } from '../parties/party-output.ts';
import {
  overSteps,
  type PartyFiles,
  readPartySolved,
  revenueOf,
  type Surroundings,
  tradesOf,
  viewOf,
  writePartyResult,
} from '../parties/party-result.ts';
import { amendSeams } from '../parties/seams-file.ts';
import type { Award } from '../protocol/settlement.ts';
import { Account } from '../settlement/account.ts';
import { type AloneCosts, type AloneRun, followedBy } from '../settlement/alone.ts';
import { countedNotes } from '../settlement/bookings.ts';

/** What a party keeps of how one of its plans was settled. */
export interface OwnSettlement {
  alone: AloneRun;
  award: Award;
}

export interface KeptHour extends Pick<Surroundings, 'tieFlowMw' | 'overflowMw'> {
  solution: Solution;
  alone: AloneCosts | { failure: string };
  award: Award;
}

/** Without the rest of the plan, of which a long study could not hold all. */
export function keptHourOf(files: PartyFiles, { alone, award }: OwnSettlement): KeptHour {
  const steps = 60 / files.seams.grid.stepMinutes;
  const first = (values: number[]) => values.slice(0, steps);
  const { trace, ties, statements, ...solution } = readPartySolved(files).solution;
  return {
    solution: firstSteps(solution, steps),
    tieFlowMw: files.tieFlowMw.map(first),
    overflowMw: files.overflowMw.map(first),
    alone: 'costs' in alone ? { costs: first(alone.costs), penalties: first(alone.penalties), gap: alone.gap } : alone,
    award,
  };
}

/** `given` is the party's file on the pool's seams. All parties name the result by the study's `runId`. */
export function studyResult(
  given: Pick<Surroundings, 'seams' | 'party' | 'own'>,
  hours: readonly KeptHour[],
  { runId, fromMs }: { runId: string; fromMs: number },
): PartyOutput {
  const hourSteps = 60 / given.seams.grid.stepMinutes;
  const joined = (pick: (hour: KeptHour) => Table) =>
    pick(hours[0]).map((_, row) => hours.flatMap((hour) => pick(hour)[row]));
  const around = {
    ...given,
    ...overSteps(given, hours.length * hourSteps, true),
    tieFlowMw: joined(({ tieFlowMw }) => tieFlowMw),
    overflowMw: joined(({ overflowMw }) => overflowMw),
  };
  const runs = hours.map(({ solution }) => solution);
  const { settings } = runs[0].summary;
  const amendments = { outages: [], ...replayAmendments(given.own.grid, runs) };
  const grid = amendCase(viewOf(around), amendments, settings.contingencies);
  const stitched = stitch(grid, runs, { ...amendments, settings });
  const ties = tradesOf(around, stitched.prices);
  const party = given.seams.partition[given.party].name;
  const solution = {
    ...stitched,
    ties,
    summary: { ...stitched.summary, runId, party, tieRevenue: revenueOf(grid, ties) },
  };

  const seat = { pool: amendSeams(around.seams, settings), party: around.party, own: around.own };
  const energyPrices = solution.rowPrices?.energy ?? solution.prices[0];
  const statement = new Account(seat, grid, { ...solution, energyPrices }, fromMs).statement(
    joinedAlone(hours),
    joinedAward(hours, hourSteps),
  );
  return withStatement({ grid, solution, text: writePartyResult(around, solution, given.seams) }, statement);
}

function joinedAlone(hours: readonly KeptHour[]): KeptHour['alone'] {
  return hours
    .map(({ alone }) => alone)
    .reduce((before, next) => ('failure' in before ? before : 'failure' in next ? next : followedBy(before, next)));
}

/** An hour that was settled by the rule `savings` has no lines for ties and reserves. */
function joinedAward(hours: readonly KeptHour[], hourSteps: number): Award {
  const awards = hours.map(({ award }) => award);
  const series = <Line>(pick: (award: Award) => Line | undefined, of: (line: Line) => number[], length: number) =>
    awards.map(pick).flatMap((line) => (line ? of(line).slice(0, length) : new Array<number>(length).fill(0)));
  const centsOf = (key: 'ties' | 'reserves' | 'contracts', at: number) =>
    series(
      (award) => award[key][at],
      ({ cents }) => cents,
      1,
    );
  const priced = awards.find(({ rule }) => rule === 'prices') ?? awards[0];
  const bookedTopUpCents = awards.map((award) => award.bookedTopUpCents[0]);
  return {
    rule: priced.rule,
    ties: priced.ties.map((tie, at) => ({
      ...tie,
      cents: centsOf('ties', at),
      farPrice: series(
        ({ ties }) => ties[at],
        ({ farPrice }) => farPrice,
        hourSteps,
      ),
    })),
    reserves: priced.reserves.map((reserve, at) => ({
      ...reserve,
      cents: centsOf('reserves', at),
      totalMw: series(
        ({ reserves }) => reserves[at],
        ({ totalMw }) => totalMw,
        hourSteps,
      ),
    })),
    contracts: priced.contracts.map((contract, at) => ({ ...contract, cents: centsOf('contracts', at) })),
    sharedCents: awards.map(({ sharedCents }) => sharedCents[0]),
    topUpCents: sum(bookedTopUpCents),
    bookedTopUpCents,
    missing: [...new Set(awards.flatMap(({ missing }) => missing))],
    notes: countedNotes(awards.map(({ notes }) => notes)),
    digests: [],
  };
}
