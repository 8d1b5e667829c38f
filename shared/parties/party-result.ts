import { InputError } from '../errors.ts';
import { type CaseExtras, type InputFile, textOf } from '../formats/input-file.ts';
import { LIMITS, refuseAbove } from '../formats/limits.ts';
import { listNames, quote, within } from '../formats/messages.ts';
import { NameIndex } from '../formats/names.ts';
import { eachNamed, memberOf, sectionOf } from '../formats/records.ts';
import { finite, nonNegative, perStep, type Reader, referenceTo } from '../formats/values.ts';
import type { Case } from '../grid/case.ts';
import { exportsMw, lossRowOf, type OwnGrid, ownTies, type PublicGrid, tiesOf } from '../grid/public-grid.ts';
import type { Steps } from '../grid/scenarios.ts';
import { expected, horizonOf, scenarioCount, stepName } from '../grid/scenarios.ts';
import type { Table } from '../grid/schedule.ts';
import type { Solution, TieTrade } from '../grid/solution.ts';
import { meanCase } from '../grid/stack.ts';
import { windowOf } from '../grid/window.ts';
import { readSolved, writeResult } from '../results/result-file.ts';
import { flattened } from '../results/scenarios.ts';
import { PARTY_KEYS, PRICE_KEY, RESERVE_SECTIONS } from '../results/sections.ts';
import { readSummary } from '../results/summary.ts';
import { verifyResult } from '../results/verify.ts';
import type { Verdict } from '../verify/check.ts';
import { rounded, type Violation } from '../verify/violation.ts';
import { byName, type Document, documentOf } from './documents.ts';
import { aloneCase, readPartyFile } from './party-file.ts';
import { parseSeams, type SeamsFile, seamsDocument, seamsWindow } from './seams-file.ts';

/** A party, with all that its result says of the rest of the grid. */
export interface Surroundings {
  seams: SeamsFile;
  party: number;
  own: OwnGrid;
  /** As `sourceFlowsMw` gives it. Only the party's own ties need a row. */
  tieFlowMw: Table;
  /** By own line: its overflow after any contingency. */
  overflowMw: Table;
}

/** The case that a party's schedule is checked, tabulated and drawn on. */
export function viewOf({
  seams,
  party,
  own,
  tieFlowMw,
  overflowMw,
}: Omit<Surroundings, 'seams'> & { seams: PublicGrid }): Case {
  const exportMw = own.grid.buses.map(() => new Array<number>(own.grid.steps).fill(0));
  for (const tie of ownTies(seams, party)) {
    for (const [step, mw] of exportsMw(seams.grid, tieFlowMw, tie).entries())
      exportMw[own.boundary[tie.end]][step] += mw;
  }
  return { ...aloneCase(own), outside: { exportMw, overflowMw } };
}

/** What leaves over each tie, valued at the price of the party's own end. */
export function tradesOf({ seams, party, own, tieFlowMw }: Surroundings, prices: Table): TieTrade[] {
  return ownTies(seams, party).map(({ name, neighbour, tie, end, share }) => {
    const bus = own.boundary[end];
    const exportMw = exportsMw(seams.grid, tieFlowMw, { tie, share });
    return { name, neighbour, bus, exportMw, revenue: exportMw.map((mw, step) => mw * prices[bus][step]) };
  });
}

/** With scenarios, as expected. */
export const revenueOf = (all: Steps, trades: readonly TieTrade[]): number =>
  trades.flatMap(({ revenue }) => expected(all, revenue)).reduce((sum, dollars) => sum + dollars, 0);

/** Each with the row of its loss in `Surroundings.tieFlowMw`. */
export const lossyTies = (seams: PublicGrid, party: number) =>
  ownTies(seams, party).flatMap(({ name, tie, isSource }) => {
    const row = lossRowOf(seams.grid, tie);
    return row === undefined ? [] : [{ name, tie, row, isSource }];
  });

/** An ordinary result for the party's own elements, with the seams, so that it can be checked with no other file. */
export function writePartyResult(around: Surroundings, solution: Solution, fileSeams = around.seams): string {
  return writeResult(viewOf(around), solution, (document) => addPartyKeys(document, around, solution, fileSeams));
}

function addPartyKeys(document: Document, around: Surroundings, solution: Solution, fileSeams: SeamsFile): void {
  const { seams, party, own, tieFlowMw, overflowMw } = around;
  // No party knows what a pooled reserve lacks.
  for (const { shortfallKey } of RESERVE_SECTIONS) {
    for (const { name } of seams.grid.reserves) sectionOf(document, shortfallKey).delete(name);
  }
  const overflows = [...byName(own.grid.lines, (_, line) => overflowMw[line])].filter(([, row]) => row.some(Boolean));
  const cents = (dollars: number) => Math.round(dollars * 100) / 100;
  document.set(
    PARTY_KEYS.flow,
    byName(ownTies(seams, party), ({ tie }) => tieFlowMw[tie]),
  );
  const lossy = lossyTies(seams, party);
  if (lossy.length > 0)
    document.set(
      PARTY_KEYS.loss,
      byName(lossy, ({ row }) => tieFlowMw[row]),
    );
  document.set(
    PARTY_KEYS.revenue,
    byName(tradesOf(around, solution.prices), ({ revenue }) => revenue.map(cents)),
  );
  document.set(PARTY_KEYS.overflow, new Map(overflows));
  document.set(PARTY_KEYS.seams, seamsDocument(fileSeams));
}

/** A study's result has the seams that the party's file fits, another number of steps, and the mean of any scenarios. */
export function overSteps(given: Pick<Surroundings, 'seams' | 'own'>, steps: number, isMean: boolean) {
  const mean = <Holder extends { grid: Case }>(holder: Holder) =>
    isMean ? { ...holder, grid: meanCase(holder.grid) } : holder;
  const [seams, own] = [mean(given.seams), mean(given.own)];
  if (steps === horizonOf(seams.grid)) return { seams, own };
  refuseAbove(LIMITS.cells, steps * (own.grid.buses.length + own.grid.lines.length), 'elements times steps');
  return { seams: seamsWindow(seams, 0, steps), own: { ...own, grid: windowOf(own.grid, 0, steps) } };
}

/** What a party's result says without its case. */
export interface PartyResult extends Pick<Surroundings, 'seams' | 'party' | 'tieFlowMw'> {
  file: InputFile;
  /** With any scenarios end to end. */
  document: Document;
  /** Of one scenario. */
  steps: number;
  meanOfScenarios: boolean;
}

/** Undefined for the result of a whole grid. */
export function openPartyResult(file: InputFile): PartyResult | undefined {
  return within(file.name, () => {
    const text = textOf(file);
    // The result of a large grid takes seconds to parse.
    if (!/"seams"/i.test(text)) return undefined;
    const written = documentOf(text);
    if (memberOf(written, PARTY_KEYS.seams) === undefined) return undefined;
    const seams = within(quote(PARTY_KEYS.seams), () => parseSeams(memberOf(written, PARTY_KEYS.seams)));
    const { steps: horizon = horizonOf(seams.grid), meanOfScenarios = false } = within('"Summary"', () =>
      readSummary(memberOf(written, 'Summary')),
    );
    const document = meanOfScenarios ? written : flattened(written, seams.grid);
    const steps = horizon * (meanOfScenarios ? 1 : scenarioCount(seams.grid));
    const readParty = referenceTo(NameIndex.of('party', seams.partition));
    const party = within('"Summary": "party"', () => readParty(memberOf(sectionOf(document, 'Summary'), 'party')));
    refuseAbove(LIMITS.steps, steps, 'steps');
    const tieFlowMw = rowsOf(document, PARTY_KEYS.flow, NameIndex.of('tie', tiesOf(seams.grid)), { steps }, finite);
    const missing = ownTies(seams, party).flatMap(({ name, tie }) => (tieFlowMw[tie] ? [] : [name]));
    if (missing.length > 0) throw new InputError(`"${PARTY_KEYS.flow}" lacks ${listNames(missing)}`);
    const lossMw = rowsOf(document, PARTY_KEYS.loss, NameIndex.of('tie', seams.grid.lines), { steps }, finite);
    for (const { name, tie, row } of lossyTies(seams, party)) {
      if (!lossMw[tie]) throw new InputError(`"${PARTY_KEYS.loss}" lacks ${quote(name)}`);
      tieFlowMw[row] = lossMw[tie];
    }
    return { file, document, seams, party, tieFlowMw, steps: horizon, meanOfScenarios };
  });
}

/** By element, with a hole for each that the section leaves out. */
function rowsOf(
  document: Document,
  key: string,
  names: NameIndex,
  { steps }: Pick<Case, 'steps'>,
  entry: Reader<number>,
): Table {
  const rows: Table = [];
  within(quote(key), () =>
    eachNamed(names.kind, sectionOf(document, key), (row, name) => {
      rows[names.indexOf(name)] = perStep(steps, entry)(row);
    }),
  );
  return rows;
}

/** A party's result with its case. */
export type PartyFiles = PartyResult & Surroundings;

export async function withPartyFile(result: PartyResult, file: InputFile, extras: CaseExtras): Promise<PartyFiles> {
  const given = await readPartyFile(file, extras, result.seams, result.party);
  const { seams, own } = overSteps({ seams: result.seams, own: given }, result.steps, result.meanOfScenarios);
  const { lines, steps } = own.grid;
  const overflows = within(result.file.name, () =>
    rowsOf(result.document, PARTY_KEYS.overflow, NameIndex.of('line', lines), own.grid, nonNegative),
  );
  const none = new Array<number>(steps).fill(0);
  return { ...result, seams, own, overflowMw: lines.map((_, line) => overflows[line] ?? none) };
}

export function readPartySolved(files: PartyFiles): { grid: Case; solution: Solution } {
  const { grid, solution } = readSolved(files.file, viewOf(files));
  return { grid, solution: { ...solution, ties: tradesOf(files, solution.prices) } };
}

/** A party's result with the file of just the case that it solved, both as tieline wrote them. */
export async function readPartyFiles(file: InputFile, result: InputFile): Promise<PartyFiles> {
  const opened = openPartyResult(result);
  if (!opened) throw new InputError(`${result.name} is not a party's: it has no "${PARTY_KEYS.seams}"`);
  return withPartyFile(opened, file, {});
}

export const readPartyOutput = async (
  file: InputFile,
  result: InputFile,
): Promise<{ grid: Case; solution: Solution }> => readPartySolved(await readPartyFiles(file, result));

/** Judges all that one party can: its own rules, its balance with its tie flows, its own flows and its revenue. */
export function verifyPartyResult(files: PartyFiles): Verdict {
  const verdict = verifyResult(viewOf(files), files.file);
  const { solution } = readPartySolved(files);
  const violations = [...verdict.violations, ...(verdict.valid ? misreportedRevenue(files, solution) : [])];
  const warnings = [...verdict.warnings, uncheckedWarning(files, solution)];
  return { ...verdict, valid: violations.length === 0, violations, warnings };
}

function misreportedRevenue({ file, document, own }: PartyFiles, { summary, ties = [] }: Solution): Violation[] {
  const names = NameIndex.of('tie', ties);
  const reported = within(file.name, () => rowsOf(document, PARTY_KEYS.revenue, names, own.grid, finite));
  const miss = (element: string, step: number | null, place: string, said: number, actual: number): Violation[] => {
    const amount = Math.abs(said - actual);
    // Prices are written to six decimals.
    if (amount <= 0.01 + 1e-6 * Math.abs(actual) + (step === null ? 1 : 0)) return [];
    const message = `${place}: the file says ${rounded(said)}, but its flows at its "${PRICE_KEY}" give ${rounded(actual)}`;
    return [{ rule: 'reported value', element, step, amount, message }];
  };
  const total = revenueOf(own.grid, ties);
  return [
    ...ties.flatMap(({ name, revenue }, tie) =>
      (reported[tie] ?? [])
        .flatMap((said, t) =>
          miss(
            name,
            (t % horizonOf(own.grid)) + 1,
            `"${PARTY_KEYS.revenue}" of ${quote(name)}, ${stepName(own.grid, t)}`,
            said,
            revenue[t],
          ),
        )
        .slice(0, 1),
    ),
    ...miss('Summary', null, '"tieRevenue" of "Summary"', summary.tieRevenue ?? total, total),
  ];
}

function uncheckedWarning({ seams: { grid, partition }, party }: PartyFiles, { summary }: Solution): string {
  const unchecked = [
    'that the tie flows are those that the whole grid gives, and within their limits',
    ...(grid.losses.length > 0 ? ["the ties' losses"] : []),
    ...(grid.reserves.length > 0 ? ['that the pooled reserves are met'] : []),
    ...(grid.interfaces.length > 0 ? ['the shared interfaces'] : []),
    ...(summary.settings.contingencies === 'on' ? ['the flows after a contingency'] : []),
  ];
  return (
    `This is the part of party ${quote(partition[party].name)}, judged with its tie flows as given. ` +
    `One party alone cannot check ${unchecked.join('; nor ')}.`
  );
}
