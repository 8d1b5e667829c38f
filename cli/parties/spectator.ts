import type { Progress, Trace } from '../../shared/grid/solution.ts';
import type { News } from '../../shared/protocol/calls.ts';
import type { Orders } from '../../shared/protocol/orders.ts';
import type { Publication } from '../../shared/protocol/publication.ts';
import { phaseOf } from '../../shared/protocol/stages.ts';
import type { Terms } from '../../shared/protocol/terms.ts';

/** What a party can see of a run's course, from the public items alone: the gap, and no cost. */
export class Spectator {
  readonly convergence: Trace['convergence'] = [];
  /** Since the first run that the party saw began, on the coordinator's clock. */
  startedAtMs?: number;
  seconds = 0;
  private orders?: Orders;
  private readonly regions: Progress['regions'];

  constructor(names: readonly string[]) {
    this.regions = names.map((name) => ({ name, iterations: 0 }));
  }

  /** Undefined until the run has begun. */
  follow({ changes, clockMs }: News): Progress | undefined {
    for (const { name, region = -1, value } of changes) {
      if (name === 'terms') this.startedAtMs ??= (value as Terms).startedAtMs;
      if (name === 'orders') this.orders = value as Orders;
      if (name === 'publication' && region in this.regions) {
        this.regions[region] = { ...this.regions[region], iterations: (value as Publication).iterations };
      }
    }
    if (!this.orders || this.startedAtMs === undefined) return undefined;
    const { stage, residualMw, gap, epochId } = this.orders;
    const phase = phaseOf(stage);
    const seconds = (clockMs - this.startedAtMs) / 1000;
    const last = this.convergence.at(-1);
    if (epochId > 0 && (last?.phase !== phase || last.residualMw !== residualMw)) {
      this.convergence.push({ seconds, phase, residualMw, cost: null, bound: null });
    }
    this.seconds = seconds;
    return { phase, residualMw, seconds, cost: null, lowerBound: null, gap, regions: [...this.regions] };
  }

  /** The fewest iterations of any party over the most. */
  get asynchrony(): number {
    const iterations = this.regions.map((region) => region.iterations);
    return Math.min(...iterations) / Math.max(...iterations, 1);
  }
}
