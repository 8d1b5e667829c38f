import { clockTime } from '../../shared/operations/time.ts';
import { withPlanFacts } from '../../shared/report/occasion.ts';
import { checkOutputs, writeOutput } from '../files/write.ts';
import { loadCaseWithResult } from '../parties/files.ts';
import type { Service } from '../remote/service.ts';
import { note } from '../terminal/print.ts';
import { ZONE } from './words.ts';

export interface DocumentFlags {
  out?: string;
  case?: string;
  report?: string;
  xlsx?: string;
  start?: string;
}

type RunName = { runId: string; grid: string };

export function checkDocuments(flags: DocumentFlags): void {
  checkOutputs({ '--out': flags.out, '--case': flags.case, '--report': flags.report, '--xlsx': flags.xlsx }, []);
  if (flags.start !== undefined) clockTime(flags.start, '--start');
}

/** Writes those of a run's files that were asked for. `text` is its result, or its plan. */
export async function writeDocuments(
  service: Service,
  run: RunName,
  text: string,
  flags: DocumentFlags,
): Promise<void> {
  if (flags.out !== undefined) writeOutput(flags.out, text);
  if (flags.case !== undefined) writeOutput(flags.case, await service.text('getCase', { runId: run.runId }));
  if (flags.report !== undefined) writeOutput(flags.report, await reportOf(service, run, text));
  if (flags.xlsx !== undefined) {
    const { writeControlRoom } = await import('../control-room.ts');
    const { grid, solution, file } = await solvedIn(service, run.runId, text);
    await writeControlRoom(flags.xlsx, grid, solution, flags.start, withPlanFacts({}, file));
  }
  const written = [flags.out, flags.case, flags.report, flags.xlsx].filter((path) => path !== undefined);
  if (written.length > 0) note(`Wrote ${written.join(', ')}.`);
}

/** Drawn here and not by the API, so that it is in this machine's time. */
export async function reportOf(service: Service, { runId, grid: name }: RunName, resultText: string): Promise<string> {
  const { renderReport } = await import('../../shared/report/render.ts');
  const { grid, solution, file } = await solvedIn(service, runId, resultText);
  return renderReport(grid, solution, withPlanFacts({ name, zone: ZONE }, file));
}

async function solvedIn(service: Service, runId: string, resultText: string) {
  const solvedCase = Buffer.from(await service.text('getCase', { runId }));
  const { file, solved } = await loadCaseWithResult(solvedCase, Buffer.from(resultText), {});
  return { ...solved(), file };
}
