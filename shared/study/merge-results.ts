import { InputError } from '../errors.ts';
import type { InputFile } from '../formats/input-file.ts';
import { listNames, quote, within } from '../formats/messages.ts';
import { NameIndex } from '../formats/names.ts';
import { members, sectionOf } from '../formats/records.ts';
import { optional } from '../formats/values.ts';
import type { Case } from '../grid/case.ts';
import { ownTies } from '../grid/public-grid.ts';
import type { Solution, Summary, Trace } from '../grid/solution.ts';
import { type Document, fileOf } from '../parties/documents.ts';
import { lossyTies, openPartyResult, type PartyResult } from '../parties/party-result.ts';
import { PLAN_KEYS } from '../results/plan.ts';
import { readSolved } from '../results/result-file.ts';
import { nested } from '../results/scenarios.ts';
import { ALONE_KEY, PARTY_KEYS, RESERVE_PRICE_KEY, SETTLEMENT_KEY } from '../results/sections.ts';
import { readSummary, readTrace } from '../results/summary.ts';
import { verifyResult } from '../results/verify.ts';
import { readStatements } from '../settlement/read.ts';
import type { Statement } from '../settlement/statement.ts';

type Part = PartyResult & { summary: ReturnType<typeof readSummary>; trace?: Trace; statements?: Statement[] };

const INJECTION_KEY = 'Net injection (MW)';

/** What one party writes differently from a holder of the whole case, who works it out again. */
const isPartial = (key: string) =>
  ['Summary', 'Trace', 'Row prices', SETTLEMENT_KEY, ALONE_KEY, ...PLAN_KEYS, ...Object.values(PARTY_KEYS)].includes(
    key,
  ) || /(overflow|shortfall) \(MW\)$/.test(key);

/**
 * Joins the parties' results into that of the whole case, with the case as it was solved. Their costs, injections and
 * flows must be those that the whole case gives, so that the gap which they were told holds for it.
 */
export function mergeResults(
  grid: Case,
  caseName: string,
  files: readonly InputFile[],
): { grid: Case; solution: Solution } {
  const parts = oneForEachParty(files.map(openPart));
  requireEachBus(grid, caseName, parts);
  const summary = mergedSummary(parts);
  const tables = mergedTables(parts).set('Summary', summary);
  const layout = parts[0].meanOfScenarios ? { steps: 0 } : parts[0].seams.grid;
  const merged = fileOf(
    `the merged results, against ${caseName}`,
    nested(tables, layout, () => ({})),
  );
  const { valid, cost, violations, warnings } = verifyResult(grid, merged);
  if (!valid) {
    const count = violations.length > 1 ? ` (and ${violations.length - 1} more)` : '';
    throw new InputError(
      `${caseName}: the results are no valid schedule for this case: ${violations[0].message}${count}`,
    );
  }
  const solved = readSolved(merged, grid);
  const { gap } = summary;
  const told = [
    ...grid.warnings,
    ...summary.warnings,
    ...warnings.filter((line) => !line.startsWith('The result is judged')),
  ];
  return {
    grid: solved.grid,
    solution: {
      ...solved.solution,
      summary: {
        ...solved.solution.summary,
        lowerBound: gap === null ? null : cost - gap * Math.max(Math.abs(cost), 1),
        warnings: [...new Set(told)],
      },
      trace: mergedTrace(parts),
      statements: parts.every((part) => part.statements) ? parts.flatMap(withoutSalt) : undefined,
    },
  };
}

/** A salt is its party's to show. */
const withoutSalt = ({ statements = [] }: Part): Statement[] => statements.map(({ salt, ...statement }) => statement);

function openPart(file: InputFile): Part {
  const result = openPartyResult(file);
  if (!result) throw new InputError(`${file.name}: this is not a party's result, as \`tieline join\` writes it`);
  const { document } = result;
  return within(file.name, () => ({
    ...result,
    summary: within('"Summary"', () => readSummary(document.get('Summary'))),
    trace: within('"Trace"', () => optional(readTrace)(document.get('Trace'))),
    statements: within(quote(SETTLEMENT_KEY), () => optional(readStatements)(document.get(SETTLEMENT_KEY))),
  }));
}

/** In the order of the seams. */
function oneForEachParty(parts: readonly Part[]): Part[] {
  const [first] = parts;
  if (!first) throw new InputError('there are no results to merge');
  const stranger = parts.find(({ summary }) => summary.runId !== first.summary.runId);
  if (stranger) {
    const runs = [first, stranger].map(({ file, summary }) => `${file.name} is of run ${quote(summary.runId ?? '')}`);
    throw new InputError(`the results are of different runs: ${runs.join(', and ')}`);
  }
  const byParty = first.seams.partition.map(({ name }, party) => {
    const [part, again] = parts.filter((part) => part.party === party);
    if (again)
      throw new InputError(`${part.file.name} and ${again.file.name} are both the result of party ${quote(name)}`);
    return part;
  });
  const missing = first.seams.partition.filter((_, party) => !byParty[party]).map(({ name }) => name);
  if (missing.length === 0) return byParty;
  throw new InputError(`there is no result of ${missing.length > 1 ? 'parties' : 'party'} ${listNames(missing)}`);
}

function requireEachBus(grid: Case, caseName: string, parts: readonly Part[]): void {
  const buses = NameIndex.of('bus', grid.buses);
  const given = new Set(
    parts.flatMap(({ file, document }) =>
      within(`${file.name} does not fit ${caseName}`, () =>
        [...sectionOf(document, INJECTION_KEY).keys()].map((name) => buses.indexOf(name)),
      ),
    ),
  );
  const missing = buses.names.filter((_, bus) => !given.has(bus));
  if (missing.length > 0) throw new InputError(`${caseName}: no party's result has bus ${listNames(missing)}`);
}

function mergedTables(parts: readonly Part[]): Document {
  const merged: Document = new Map();
  for (const { file, document } of parts) {
    const tables = new Map([...document].filter(([key, value]) => !isPartial(key) && value instanceof Map));
    within(file.name, () => addRows(merged, tables));
  }
  const { seams } = parts[0];
  // A party leaves its DC ties and its ties' losses out of a bus's injection, and the whole case counts them in.
  for (const bus of [...seams.grid.dcLines, ...seams.grid.losses].flatMap(({ from, to }) => [from, to])) {
    sectionOf(merged, INJECTION_KEY).delete(seams.grid.buses[bus].name);
  }
  for (const { party, tieFlowMw } of parts) {
    for (const { name, tie } of ownTies(seams, party).filter(({ share }) => share > 0)) {
      const key = tie < seams.grid.lines.length ? 'Line flow (MW)' : 'DC line flow (MW)';
      merged.set(key, sectionOf(merged, key).set(name, tieFlowMw[tie]));
    }
    for (const { name, row } of lossyTies(seams, party).filter(({ isSource }) => isSource))
      merged.set('Line loss (MW)', sectionOf(merged, 'Line loss (MW)').set(name, tieFlowMw[row]));
  }
  return merged;
}

/** Only the price of a pooled reserve is in several parties' results. */
function addRows(into: Document, rows: Document, section?: string): void {
  for (const [key, value] of rows) {
    if (value instanceof Map) {
      if (!into.has(key)) into.set(key, new Map());
      addRows(members(into.get(key)), value, section ?? key);
    } else if (!into.has(key)) into.set(key, value);
    else if (section !== RESERVE_PRICE_KEY) {
      throw new InputError(`"${section}": another party has a ${quote(key)} too; to merge, names must be unique`);
    }
  }
}

function mergedSummary(parts: readonly Part[]): Omit<Summary, 'cost'> {
  const summaries = parts.map(({ summary }) => summary);
  const { cost, party, tieRevenue, scenarios, ...first } = summaries[0];
  const softenedLimits = summaries.flatMap((summary) => summary.softenedLimits ?? []);
  return {
    ...first,
    seconds: Math.max(...summaries.map(({ seconds }) => seconds)),
    regions: summaries.flatMap(({ regions }) => regions),
    warnings: summaries.flatMap(({ warnings }) => warnings),
    outages: [...parts[0].seams.outages, ...summaries.flatMap(({ outages }) => outages)],
    softenedReserves: summaries.flatMap(({ softenedReserves }) => softenedReserves),
    ...(softenedLimits.length > 0 && { softenedLimits }),
    ...(summaries.some(({ openCycles }) => openCycles) && { openCycles: true }),
  };
}

function mergedTrace(parts: readonly Part[]): Trace | undefined {
  const traces = parts.flatMap(({ trace }) => trace ?? []);
  if (traces.length < parts.length) return undefined;
  return {
    regionBuses: traces.flatMap(({ regionBuses }) => regionBuses),
    convergence: traces[0].convergence,
    timeline: traces.flatMap(({ timeline }) => timeline),
    iterations: traces.every(({ iterations }) => iterations)
      ? traces.flatMap(({ iterations = [] }) => iterations)
      : undefined,
  };
}
