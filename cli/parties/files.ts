import type { InputFile } from '../../shared/formats/input-file.ts';
import { isHdf5, isZip, textOf } from '../../shared/formats/input-file.ts';
import { formatJson } from '../../shared/formats/json-write.ts';
import { within } from '../../shared/formats/messages.ts';
import type { Case } from '../../shared/grid/case.ts';
import type { Solution } from '../../shared/grid/solution.ts';
import { readAloneCase, whoseResult } from '../../shared/parties/alone-result.ts';
import { writePartyFile } from '../../shared/parties/party-file.ts';
import {
  openPartyResult,
  readPartySolved,
  verifyPartyResult,
  withPartyFile,
} from '../../shared/parties/party-result.ts';
import { parseSeams, seamsDocument } from '../../shared/parties/seams-file.ts';
import { readSolved } from '../../shared/results/result-file.ts';
import { verifyResult } from '../../shared/results/verify.ts';
import { termsByLoad } from '../../shared/settlement/terms.ts';
import { mergeResults } from '../../shared/study/merge-results.ts';
import { divideCase } from '../../shared/study/split.ts';
import type { Verdict } from '../../shared/verify/check.ts';
import { readSource, type Source } from '../files/read.ts';
import { loadCase, loadExtras, loadPartition, type StudySources } from '../study.ts';

/** The texts of the seams file and of each party's file, with what reading the case warned of. */
export async function splitFiles(source: Source, sources: StudySources) {
  const grid = await loadCase(source, sources);
  const { shared, owns } = divideCase(grid, await loadPartition(grid, sources.regions));
  const seams = seamsDocument({ ...shared, outages: [], settlement: termsByLoad(owns) });
  within('the seams of these regions', () => parseSeams(seams));
  return {
    shared,
    seams: formatJson(seams),
    parties: owns.map((own, party) => ({ name: shared.partition[party].name, text: writePartyFile(shared, own) })),
    warnings: grid.warnings,
  };
}

/** Any cases that lead the results are further scenarios. */
export async function mergeFiles(source: Source, results: readonly Source[], sources: StudySources) {
  const files = await Promise.all(results.map((result, at) => readSource(result, `result ${at + 1}`)));
  const cases = Math.max(files.findIndex(isResult), 0);
  const grid = await loadCase(cases > 0 ? [source, ...results.slice(0, cases)] : source, sources);
  return mergeResults(grid, typeof source === 'string' ? source : 'case', files.slice(cases));
}

const isResult = (file: InputFile): boolean =>
  !isZip(file.bytes) && !isHdf5(file.bytes) && within(file.name, () => /"(summary|is on)"/i.test(textOf(file)));

/** A result with its case, be that a whole grid or one party's file. */
export interface CaseWithResult {
  file: InputFile;
  verify(): Verdict;
  solved(): { grid: Case; solution: Solution };
}

/** The result is opened first, because a party's file can only be read with the seams that its result holds. */
export async function loadCaseWithResult(
  source: Source,
  result: Source,
  sources: StudySources,
): Promise<CaseWithResult> {
  const file = await readSource(result, 'result');
  const part = openPartyResult(file);
  if (!part) {
    const whose = whoseResult(file);
    const grid = whose
      ? await readAloneCase(await readSource(source, 'case'), await loadExtras(sources), whose)
      : await loadCase(source, sources);
    return { file, verify: () => verifyResult(grid, file), solved: () => readSolved(file, grid) };
  }
  const files = await withPartyFile(part, await readSource(source, 'case'), await loadExtras(sources));
  return { file, verify: () => verifyPartyResult(files), solved: () => readPartySolved(files) };
}
