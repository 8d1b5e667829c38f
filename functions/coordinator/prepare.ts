import { bucket, ports } from '#platform/ports.ts';
import { logger } from '#platform/telemetry.ts';
import { openRun } from '../../shared/coordinator/open.ts';
import { InputError, NoScheduleError } from '../../shared/errors.ts';
import { DEFAULT_SETTINGS } from '../../shared/grid/default-settings.ts';
import { seamsOf } from '../../shared/grid/public-grid.ts';
import { basisOf } from '../../shared/operations/staleness.ts';
import { amendSeams } from '../../shared/parties/seams-file.ts';
import { convene, type Handover } from '../../shared/pool/convene.ts';
import { standIn } from '../../shared/pool/holding.ts';
import { termsOf } from '../../shared/pool/invitation.ts';
import { enrol } from '../../shared/region/iterate.ts';
import { loadForecasts } from '../catalog/grid-files.ts';
import { existingGrid, type GridRecord, grids } from '../catalog/grids.ts';
import { headings } from '../catalog/plans.ts';
import { type RunRecord, runObject, runs, workIdOf } from '../catalog/runs.ts';
import { decode } from '../codec.ts';
import { factsOf } from '../runs/freshness.ts';
import { storeInput } from '../runs/input.ts';
import { endRun } from '../runs/lifecycle.ts';
import { limitsFor } from '../runs/limits.ts';
import { lostClaim } from '../runs/plan-claim.ts';
import type { Step } from '../runs/step.ts';
import { loadPoolInput, loadSeams, type PoolInput, store } from './pool.ts';
import { waitsItsTurn } from './requests.ts';
import { COORDINATOR } from './role.ts';
import { refusalsOf } from './versions.ts';
import { wakeUps } from './wake-ups.ts';

/** Opens a run on the seams, stands in for the parties that are held, and wakes the others. */
export async function prepare({ runId }: Step): Promise<Step> {
  const run = await runs.get(runId);
  if (run?.status !== 'running') return { runId, next: 'end' };
  if (await waitsItsTurn(run)) {
    // Ever longer pauses keep the execution's history short.
    return { runId, next: 'wait', waitSeconds: Math.ceil(2 + (Date.now() - run.startedMs) / 30_000) };
  }
  if (run.queued) await runs.change(runId, (stored) => stored && { ...stored, queued: undefined });
  const input = await inputOf(run).catch(async (error) => {
    if (!(error instanceof NoScheduleError || error instanceof InputError)) throw error;
    const message = [error.message, ...(await refusalsOf(run.held ?? []))].join(' ');
    await endRun(COORDINATOR, runId, { status: 'failed', message });
  });
  if (!input) return { runId, next: 'end' };

  const workId = workIdOf(run);
  const { seams: file, settings } = termsOf(input.invitation);
  const shared = amendSeams(file, settings);
  const seams = seamsOf(shared);
  await openRun(
    workId,
    { seams, settings, warm: input.warm },
    { ...ports, store },
    limitsFor(settings, seams.parties.length),
  );
  const held = input.holdings.flatMap((holding, party) => (holding ? [party] : []));
  await Promise.all(
    input.holdings.map((holding, region) =>
      holding
        ? enrol(workId, region, standIn(seams, region, holding, shared.grid), { ...ports, store })
        : wakeUps(seams.parties, held).send([{ runId: workId, region, sequence: 1 }]),
    ),
  );
  logger.info('prepared', { runId, regions: seams.parties.length, held: held.length });
  const current = await runs.get(runId);
  if (current?.status === 'running') return { runId, workId, held, next: 'monitor' };
  await COORDINATOR.stopRegions(current ?? run);
  return { runId, next: 'end' };
}

/** Made once for each attempt: a retry must open the very same terms. */
async function inputOf(run: RunRecord): Promise<PoolInput | undefined> {
  if (run.inputKey !== undefined) return loadPoolInput(run);
  const { runId, held = [] } = run;
  const stored = await grids.get(run.grid);
  const lost = lostClaim(stored, runId);
  if (lost) {
    await endRun(COORDINATOR, runId, { status: lost });
    return undefined;
  }
  const record = existingGrid(run.grid, stored);
  const { startMs, outages, options } = record;
  const [seams, forecasts, last] = await Promise.all([loadSeams(record), loadForecasts(record), handoverOf(record)]);
  const convened = convene({
    ...{ runId, workId: workIdOf(run), held, softened: Boolean(run.softened) },
    ...{ seams, startMs, nowMs: record.studyHourMs ?? Date.now(), forecasts, outages, last },
    settings: { ...DEFAULT_SETTINGS, ...options.settings },
    horizonHours: options.horizonHours,
  });
  convened.invitation.warnings.unshift(...(await refusalsOf(held)));
  const input = { ...convened, basis: basisOf(factsOf(record)) };
  const inputKey = await storeInput(runId, input);
  await runs.change(runId, (current) => current && { ...current, inputKey });
  return input;
}

/** It numbers the ties and the parties as its own seams did, so it is no use once those are replaced. */
async function handoverOf({ planRunId, files }: GridRecord): Promise<Handover | undefined> {
  if (planRunId === undefined || (await headings.get(planRunId))?.basis.caseId !== files.case) return undefined;
  return decode(await bucket.get(runObject(planRunId, 'handover'))) as Handover;
}
