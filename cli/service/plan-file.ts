import { servedPlan } from '../../functions/api/plans.ts';
import { grids } from '../../functions/catalog/grids.ts';
import { headings, type PlanHeading } from '../../functions/catalog/plans.ts';
import { runs } from '../../functions/catalog/runs.ts';
import { doubtsOfPlan } from '../../functions/runs/freshness.ts';
import { POOL_GRID } from '../../shared/pool/seats.ts';
import { dollars } from '../../shared/report/format.ts';
import { benefitWords, savingWords } from '../../shared/report/statement-rows.ts';
import { writeOutput } from '../files/write.ts';
import { note, warningLine } from '../terminal/print.ts';

/** Keeps `--out` the plan in force, as the API gives it, and prints what is new. */
export class PlanFile {
  private written = '';
  private said = new Set<string>();

  constructor(private readonly path?: string) {}

  async refresh(): Promise<void> {
    const record = await grids.get(POOL_GRID);
    const [heading, run] = await Promise.all([
      headings.get(record?.planRunId ?? ''),
      runs.get(record?.replan?.runId ?? ''),
    ]);
    const doubts = heading ? doubtsOfPlan(heading, record) : [];
    const lines = [
      ...(heading ? linesOf(heading) : []),
      ...doubts.map((doubt) => warningLine(`The plan is stale. ${doubt}`)),
      ...(run?.message ? [warningLine(`Run ${run.runId} gave no plan here: ${run.message}`)] : []),
    ];
    const version = JSON.stringify([heading?.runId, !heading?.settlement, doubts]);
    if (heading && this.path !== undefined && version !== this.written) {
      const served = await servedPlan({ runId: heading.runId, grid: POOL_GRID }, record, false);
      writeOutput(this.path, `${await served.text()}\n`);
    }
    note(...lines.filter((line) => !this.said.has(line)));
    [this.written, this.said] = [version, new Set(lines)];
  }
}

function linesOf({ runId, from, cost, settlement }: PlanHeading): string[] {
  const made = `Plan from ${from}: cost ${dollars(cost)}, by run ${runId}.`;
  if (!settlement) return [made];
  const figures =
    'netCost' in settlement
      ? `Net cost ${dollars(settlement.netCost)}; ${benefitWords(settlement)}.`
      : savingWords(settlement.saving);
  return [made, `Settled from ${from}. ${figures}`];
}
