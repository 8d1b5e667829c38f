/** An auditor who is shown a party's inputs confirms that they were the ones lodged, and works its statement out again. */

import { sum } from '../admm/vectors.ts';
import { InputError } from '../errors.ts';
import type { CaseExtras, InputFile } from '../formats/input-file.ts';
import { quote, within } from '../formats/messages.ts';
import { memberOf, sectionOf } from '../formats/records.ts';
import { listOf, optional } from '../formats/values.ts';
import { amendCase } from '../grid/amend.ts';
import { ownTies, tiesOf } from '../grid/public-grid.ts';
import { horizonOf } from '../grid/scenarios.ts';
import type { Solution } from '../grid/solution.ts';
import {
  openPartyResult,
  type PartyFiles,
  readPartySolved,
  verifyPartyResult,
  withPartyFile,
} from '../parties/party-result.ts';
import { amendSeams } from '../parties/seams-file.ts';
import { dollars } from '../report/format.ts';
import { readState } from '../results/plan.ts';
import { ALONE_KEY } from '../results/sections.ts';
import type { Verdict } from '../verify/check.ts';
import { runAlone, type Seat, type Solve } from './alone.ts';
import { toDollars } from './cents.ts';
import { digestOf } from './digest.ts';
import { linesOf } from './market.ts';
import type { Statement } from './statement.ts';

export interface Finding {
  holds: boolean;
  message: string;
}

export interface Evidence {
  file: InputFile;
  extras: CaseExtras;
  result: InputFile;
  /** In place of the salt and the digests that the result itself gives. */
  salt?: string;
  digests?: Record<string, string>;
}

export async function audit(evidence: Evidence, solve: Solve): Promise<{ statement: Statement; findings: Finding[] }> {
  const { file, extras, result } = evidence;
  const opened = openPartyResult(result);
  if (!opened) throw new InputError(`${result.name}: this is not a party's result, as \`tieline join\` writes it`);
  const files = await withPartyFile(opened, file, extras);
  const { solution } = readPartySolved(files);
  const { summary, statements: [statement] = [] } = solution;
  if (!statement) throw new InputError(`${result.name}: it has no "Settlement" to audit`);
  const own = { ...files.own, grid: amendCase(files.own.grid, summary, summary.settings.contingencies) };
  const seat = { pool: amendSeams(files.seams, summary.settings), party: files.party, own };
  const verdict = verifyPartyResult(files);
  const findings = [
    lodging(evidence, statement, solution),
    ...(verdict.valid ? [{ holds: true, message: 'The schedule keeps its rules, and the statement adds up.' }] : []),
    ...verdict.violations.map(({ message }) => ({ holds: false, message })),
    await costAlone(seat, files, solution, statement, solve),
    ...payments(seat, files, solution, verdict, statement),
  ];
  return { statement, findings };
}

function lodging(evidence: Evidence, statement: Statement, { summary }: Solution): Finding {
  const { file, extras, salt = statement.salt, digests = statement.digests ?? {} } = evidence;
  if (salt === undefined) throw new InputError(`${evidence.result.name}: it holds no salt; give it with --salt`);
  if (!Object.hasOwn(digests, statement.party))
    return { holds: false, message: `Party ${quote(statement.party)} lodged no digest for this run.` };
  const holds = digestOf(salt, file, extras, summary.outages) === digests[statement.party];
  const message = holds
    ? 'These are the inputs that were lodged before the run.'
    : 'These are not the inputs that were lodged: a file, an outage or the salt differs, if only by a byte.';
  return { holds, message };
}

async function costAlone(seat: Seat, files: PartyFiles, { summary }: Solution, { aloneCost }: Statement, solve: Solve) {
  const states = within(files.file.name, () =>
    optional(listOf(readState))(memberOf(sectionOf(files.document, ALONE_KEY), 'states')),
  );
  const run = await runAlone(seat, summary.settings, solve, states?.[0]);
  if ('failure' in run) return { holds: aloneCost === null, message: `The run alone fails. ${run.failure}` };
  const cost = sum(run.costs);
  // Either run may have stopped anywhere within its gap.
  const slack = (summary.settings.gap + Math.max(run.gap ?? 0, summary.settings.gap)) * Math.abs(cost) + 1;
  const said = aloneCost === null ? 'gives none' : `says ${dollars(aloneCost)}`;
  const holds = aloneCost !== null && Math.abs(aloneCost - cost) <= slack;
  return { holds, message: `The cost alone comes to ${dollars(cost)}, and the statement ${said}.` };
}

/** From the party's own flows, prices and reserves, and the public values that its statement quotes. */
function payments(
  seat: Seat,
  files: PartyFiles,
  solution: Solution,
  verdict: Verdict,
  statement: Statement,
): Finding[] {
  const { pool, party, own } = seat;
  const none = pool.grid.balancePenalty.map(() => 0);
  const named = <Line extends { name: string }>(lines: Line[], name: string) =>
    lines.find((line) => line.name === name);
  const prices = pool.grid.buses.map(() => none);
  for (const { name, tie, end, isSource } of ownTies(pool, party)) {
    const { from, to } = tiesOf(pool.grid)[tie];
    prices[isSource ? from : to] = solution.prices[own.boundary[end]];
    prices[isSource ? to : from] = named(statement.ties, name)?.farPrice ?? none;
  }
  const market = {
    pool,
    periodSteps: horizonOf(pool.grid),
    tieFlowMw: files.tieFlowMw,
    prices,
    reservePrices: own.pooled.map((at) => solution.reservePrices?.[at] ?? none),
    totalHeldMw: pool.grid.reserves.map(({ name }) => named(statement.reserves, name)?.totalMw ?? none),
  };
  const lines = linesOf(
    market,
    party,
    own.pooled.map((at) => verdict.heldMw[at]),
  );
  const kinds = [
    ['contracts', 'contract'],
    ...(statement.rule === 'prices'
      ? ([
          ['ties', 'tie'],
          ['reserves', 'reserve'],
        ] as const)
      : []),
  ] as const;
  const wrong = kinds.flatMap(([key, kind]) =>
    lines[key].flatMap(({ name, cents }) => {
      const [due, said] = [
        toDollars(sum(cents)),
        named<{ name: string; payment: number }>(statement[key], name)?.payment ?? 0,
      ];
      // Prices are written to six decimals, and an hourly pool rounds each hour.
      if (Math.abs(due - said) <= 1 + 1e-6 * Math.abs(due)) return [];
      return [
        {
          holds: false,
          message: `The payment for ${kind} ${quote(name)} comes to ${dollars(due)}, not ${dollars(said)}.`,
        },
      ];
    }),
  );
  return wrong.length > 0
    ? wrong
    : [{ holds: true, message: 'Each payment follows from the flows, the prices and the contracts.' }];
}
