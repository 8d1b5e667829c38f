/** A study: one run for each hour, with every party, as fast as they go. */
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { getGrid } from '../../../functions/catalog/grids.ts';
import { headings } from '../../../functions/catalog/plans.ts';
import { getRun } from '../../../functions/catalog/runs.ts';
import { COORDINATOR } from '../../../functions/coordinator/role.ts';
import { endRun } from '../../../functions/runs/lifecycle.ts';
import { withdrawClaim } from '../../../functions/runs/plan-claim.ts';
import { replan } from '../../../functions/runs/replan.ts';
import { events } from '../../../functions/server/event-bus.ts';
import { wake } from '../../../functions/server/topics.ts';
import { NoScheduleError } from '../../../shared/errors.ts';
import { listNames } from '../../../shared/formats/messages.ts';
import { HOUR_MS } from '../../../shared/operations/time.ts';
import { POOL_GRID } from '../../../shared/pool/seats.ts';
import { note } from '../../terminal/print.ts';
import type { PlanFile } from '../plan-file.ts';
import type { Seats } from './seats.ts';

const LOOK_MS = 20;

export class Study {
  constructor(
    private readonly seats: Seats,
    private readonly planFile: PlanFile,
    private readonly patienceMs: number,
  ) {}

  /** Goes on from the last plan that every party has a part of. */
  async run(hours: number): Promise<void> {
    for (;;) {
      const { startMs, planRunId = '' } = await getGrid(POOL_GRID);
      const plan = await headings.get(planRunId);
      const isWhole = plan !== undefined && !plan.held?.length;
      if (isWhole) await this.awaitSettlement(planRunId);
      const hour = plan ? (Date.parse(plan.from) - startMs) / HOUR_MS + Number(isWhole) : 0;
      if (hour >= hours) return;
      await this.plan(hour, startMs + hour * HOUR_MS);
    }
  }

  /** A run that a party leaves is called off, and made again when that party is back. */
  private async plan(hour: number, studyHourMs: number): Promise<void> {
    await this.gather();
    const runId = await replan(COORDINATOR, POOL_GRID, { runId: randomUUID(), kind: 'hourly' }, (record) => ({
      ...record,
      studyHourMs,
    }));
    let run = await getRun(runId);
    for (; run.status === 'running'; run = await getRun(runId)) {
      const isLeft = this.seats.awayFor(this.patienceMs).length > 0;
      if (isLeft && (await withdrawClaim(run))) await endRun(COORDINATOR, runId, { status: 'cancelled' });
      else await events.next(10 * LOOK_MS);
    }
    const cause = run.held?.length
      ? `Party ${listNames(run.held)} cannot plan it, and has said why on its own machine.`
      : run.message;
    if (cause) throw new NoScheduleError(`The run at hour ${hour} has no schedule. ${cause}`, 'failed');
    await this.planFile.refresh();
  }

  private async gather(): Promise<void> {
    for (let said = ''; ; await sleep(LOOK_MS)) {
      const away = this.seats.awayFor(0);
      if (away.length === 0) return;
      if (away.join() !== said) note(`Waiting for ${listNames(away)}.`);
      said = away.join();
    }
  }

  /** The parties that claimed first are waiting for the last, and are told at once. */
  private async awaitSettlement(runId: string): Promise<void> {
    while ((await getRun(runId)).settlement !== 'stored') {
      await this.gather();
      await sleep(LOOK_MS);
    }
    await Promise.all(this.seats.parties.map((party) => wake(party, { settle: 0 })));
    await this.planFile.refresh();
  }
}
