import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Case } from '../shared/grid/case.ts';
import type { Solution } from '../shared/grid/solution.ts';
import { clockTime, hasOffset } from '../shared/operations/time.ts';
import { writeResult } from '../shared/results/result-file.ts';
import { TABLE_NAMES } from '../shared/results/table-names.ts';
import { checkFolder, checkOutputs, isFilePath, makeFolder, outputArrived, writeOutput } from './files/write.ts';
import type { ResultFlags } from './flags.ts';
import { note } from './terminal/print.ts';
import { summaryLines } from './terminal/summary.ts';

/** The files that a schedule goes to. Made before the solve, so that a bad path costs no time. */
export class ResultFiles {
  private readonly keepsResult: boolean;
  private readonly caseName: string;

  /** The first of the `inputs` is the case. `others` are the command's further outputs, by flag. */
  constructor(
    private readonly flags: ResultFlags,
    inputs: readonly unknown[],
    others: Record<string, string | undefined> = {},
  ) {
    this.caseName = basename(String(inputs[0]));
    const outputs = {
      '--out': flags.out,
      '--report': flags.report,
      '--trace': flags.trace,
      '--xlsx': flags.xlsx,
      ...others,
    };
    checkOutputs(outputs, inputs);
    if (flags.start !== undefined) clockTime(flags.start, '--start');
    if (flags.csv !== undefined) {
      checkFolder('--csv', flags.csv);
      checkTables(outputs, flags.csv, inputs);
    }
    this.keepsResult = flags.out !== undefined || !process.stdout.isTTY;
    if (!this.keepsResult) note('No result file will be kept: add --out FILE for one.');
  }

  /** Writes the result first, so that nothing after it can lose it, and ends on the summary. */
  async write(grid: Case, solution: Solution, resultText = writeResult(grid, solution)): Promise<void> {
    const { out, csv, report, trace, xlsx, start } = this.flags;
    if (this.keepsResult) writeOutput(out, resultText);
    if (csv !== undefined) await this.writeTables(csv, grid, solution);
    if (trace !== undefined) {
      const { traceTable } = await import('../shared/results/tables.ts');
      writeOutput(trace, traceTable(solution));
    }
    if (report !== undefined) {
      const { renderReport } = await import('../shared/report/render.ts');
      writeOutput(
        report,
        renderReport(grid, solution, { name: this.caseName, start: start && hasOffset(start) ? start : undefined }),
      );
    }
    if (xlsx !== undefined) {
      const [{ writeControlRoom }, { withPlanFacts }] = await Promise.all([
        import('./control-room.ts'),
        import('../shared/report/occasion.ts'),
      ]);
      await writeControlRoom(
        xlsx,
        grid,
        solution,
        start,
        withPlanFacts({}, { name: 'the result', bytes: Buffer.from(resultText) }),
      );
    }
    const written = [out, csv, trace, report, xlsx].filter((path) => path !== undefined);
    note(...summaryLines(solution.summary, written, solution.statements));
  }

  get hasMoreThanResult(): boolean {
    return (this.flags.csv ?? this.flags.report ?? this.flags.xlsx) !== undefined;
  }

  /** Before a settlement or a comparison, which may take a while or fail. `write` then replaces the file. */
  keepSchedule(resultText: string, compares = false): void {
    const { out } = this.flags;
    const isKept = out !== undefined && isFilePath(out);
    if (isKept) writeOutput(out, resultText);
    note(
      `${isKept ? `The schedule is in ${out}` : 'The schedule is decided'}. Working out ${compares ? 'what the scenarios were worth' : 'the cost alone, to settle it'}.`,
    );
  }

  /** After `write`: whether the result is in a file, or the reader of standard output has taken all of it. */
  async holdResult(): Promise<boolean> {
    if (this.flags.out !== undefined && this.flags.out !== '/dev/stdout') return true;
    return this.keepsResult && outputArrived();
  }

  private async writeTables(folder: string, grid: Case, solution: Solution): Promise<void> {
    const { resultTables } = await import('../shared/results/tables.ts');
    const tables = [...resultTables(grid, solution)].map(([name, text]) => ({ path: join(folder, name), text }));
    makeFolder(folder);
    for (const { path, text } of tables) writeOutput(path, text);
  }
}

/** A folder that is yet to be made holds no input, and no other output either. */
function checkTables(outputs: Record<string, string | undefined>, folder: string, inputs: readonly unknown[]): void {
  if (!existsSync(folder)) return;
  for (const name of TABLE_NAMES) checkOutputs({ ...outputs, '--csv': join(folder, name) }, inputs);
}
