import { splitFiles } from '../../cli/parties/files.ts';
import { readCase } from '../../shared/formats/read-case.ts';
import type { StepOutage } from '../../shared/grid/solution.ts';
import { verifyResult } from '../../shared/results/verify.ts';
import type { PoolFiles } from './pool.ts';
import type { Json } from './template.ts';

export async function poolFilesOf(wholeCase: string | object, regions: string | object): Promise<PoolFiles> {
  const { seams, parties } = await splitFiles(wholeCase, { regions });
  return { seams: Buffer.from(seams), parties: parties.map(({ name, text }) => ({ name, bytes: Buffer.from(text) })) };
}

const DECISIONS = ['Is on', 'Thermal production (MW)', 'Load curtail (MW)', 'Surplus (MW)'];

/**
 * What the parties would really have done, each following its own newest plan, as one schedule from the case's first
 * hour. For cases of thermal units alone, in hourly steps.
 */
export class Followed {
  readonly outages: StepOutage[] = [];
  private readonly tables: Record<string, Record<string, number[]>> = Object.fromEntries(
    DECISIONS.map((key) => [key, {}]),
  );

  constructor(
    private readonly wholeCase: object,
    private readonly startMs: number,
  ) {}

  follow(plan: Json): void {
    const firstStep = (Date.parse(plan.from) - this.startMs) / 3_600_000;
    for (const key of DECISIONS) {
      for (const [name, row] of Object.entries<number[]>(plan[key])) {
        this.tables[key][name] = [...(this.tables[key][name] ?? []).slice(0, firstStep), ...row];
      }
    }
  }

  /** The checker's verdict by the whole case, as far as every party has a plan. */
  async verdict() {
    const steps = Math.min(...Object.values(this.tables['Load curtail (MW)']).map(({ length }) => length));
    const cut = (rows: Record<string, number[]>) =>
      Object.fromEntries(Object.entries(rows).map(([name, row]) => [name, row.slice(0, steps)]));
    const outages = this.outages.map((outage) => ({ ...outage, untilStep: Math.min(outage.untilStep, steps) }));
    const result = {
      Summary: { steps, outages },
      ...Object.fromEntries(DECISIONS.map((key) => [key, cut(this.tables[key])])),
    };
    const fileOf = (name: string, value: object) => ({ name, bytes: Buffer.from(JSON.stringify(value)) });
    return verifyResult(await readCase(fileOf('case', this.wholeCase)), fileOf('the plans', result));
  }
}
