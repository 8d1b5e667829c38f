import { loadPlan } from '../../../functions/catalog/plans.ts';
import type { PoolPlan } from '../../../shared/pool/conclude.ts';
import { countedNotes, poolTotals } from '../../../shared/settlement/bookings.ts';
import type { PoolStatement } from '../../../shared/settlement/statement.ts';
import { keptRuns } from '../kept-runs.ts';

const TABLES = ['Tie flow (MW)', 'Boundary price ($/MW)', 'Reserve price ($/MW)'] as const;

type Tables = { [name: string]: Tables | number[] };

function append(into: Tables, tables: Tables, steps: number): void {
  for (const [name, value] of Object.entries(tables)) {
    into[name] ??= Array.isArray(value) ? [] : Object.create(null);
    if (Array.isArray(value)) (into[name] as number[]).push(...value.slice(0, steps));
    else append(into[name] as Tables, value, steps);
  }
}

/** The coordinator's side of a study's kept hours. It has no cost, since the parties report theirs for whole horizons. */
export async function studyOutcome(runId: string, hours: number) {
  const tables: Tables = {};
  const settled: PoolStatement[] = [];
  for (const run of await keptRuns(hours)) {
    const plan = await loadPlan<PoolPlan>(run.runId);
    append(tables, Object.fromEntries(TABLES.map((key) => [key, plan[key] ?? {}])), 60 / plan.stepMinutes);
    if (plan.Settlement) settled.push({ ...plan.Settlement, hours: plan.Settlement.hours?.slice(0, 1) });
  }
  const booked = settled.flatMap((statement) => statement.hours ?? []);
  const Settlement: PoolStatement = {
    formatVersion: 1,
    rule: settled.every(({ rule }) => rule === 'savings') ? 'savings' : 'prices',
    ...poolTotals({
      rows: booked.map((row) => ({ ...row, id: runId })),
      notes: countedNotes(settled.map(({ notes }) => notes)),
    }),
    missing: [...new Set(settled.flatMap(({ missing }) => missing))],
    digests: {},
    hours: booked,
  };
  return { Summary: { formatVersion: 1, runId, hours }, Settlement, ...tables };
}
