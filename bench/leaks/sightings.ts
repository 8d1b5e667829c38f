/** What each observer can note of each party, from just the items that it is sent. */
import { mean, range, sum } from 'd3-array';
import { changesFor } from '../../shared/protocol/changes.ts';
import type { Decision } from '../../shared/protocol/decision.ts';
import type { Epoch, TerminalPrices } from '../../shared/protocol/epoch.ts';
import type { Items } from '../../shared/protocol/items.ts';
import { TerminalLayout } from '../../shared/protocol/layout.ts';
import { MemoryStore } from '../../shared/protocol/memory-store.ts';
import type { Others } from '../../shared/protocol/others.ts';
import type { Key } from '../../shared/protocol/ports.ts';
import type { Terms } from '../../shared/protocol/terms.ts';

/** Each knows all that those before it know. */
export const OBSERVERS = ['market', 'neighbour', 'neighbour on AWS', 'coordinator'] as const;
export type Observer = (typeof OBSERVERS)[number];

/** One look at a party over a run's horizon. Its thermal output is its export and its load, less its renewables. */
export interface Sighting {
  outputMw: number[];
  /** The capacity of its running units. */
  runningMw?: number[];
  prices?: number[];
  cost?: number;
}

/** By run, in order. */
export type Sightings = Sighting[][];

export const noSightings = (parties: number) =>
  Object.fromEntries(OBSERVERS.map((observer) => [observer, range(parties).map((): Sightings => [])])) as Record<
    Observer,
    Sightings[]
  >;

type Seen = ReturnType<typeof noSightings>;

/** Follows one run. Every observer is granted each party's exact load less renewables, by party and step. */
export class Watch {
  private readonly store = new MemoryStore();
  private readonly layout: TerminalLayout;
  private readonly steps: number[];
  private readonly last: Partial<Items> = {};
  private readonly runningMw: (number[] | undefined)[] = [];
  private version = 0;

  constructor(
    private readonly terms: Terms,
    private readonly netLoadMw: number[][],
    private readonly seen: Seen,
  ) {
    this.layout = new TerminalLayout(terms);
    this.steps = range(terms.seams.steps);
    for (const parties of Object.values(seen)) for (const runs of parties) runs.push([]);
  }

  async see(key: Key, value: unknown): Promise<void> {
    await this.store.put(key, ++this.version, value);
    Object.assign(this.last, { [key.name]: value });
    const { decision, screeningRequest, epoch, publication, report } = this.last;
    const party = key.region ?? -1;
    if (key.name === 'decision' && decision) this.seeDecision(decision);
    if (!epoch) return;
    if (key.name === 'screeningRequest' && screeningRequest?.anglesRad)
      this.seeAngles(epoch, screeningRequest.anglesRad);
    if (key.name === 'report' && report) this.seeResponse(party, report.bound);
    if (key.name !== 'publication' || publication?.epochId !== epoch.id || !publication.contribution) return;
    const own = this.totals(epoch, [party], publication.contribution.mw, publication.spareMw);
    if (`${own.runningMw}` === `${this.runningMw[party]}`) return;
    this.runningMw[party] = own.runningMw;
    this.note('neighbour on AWS', party, { ...own, prices: this.epochPrices(epoch, party) });
    const [latest] = (await this.store.get([{ ...key, shelf: 'report', name: 'report' }])) as Items['report'][];
    if (latest?.valid && latest.cost > 0) this.note('coordinator', party, { ...own, cost: latest.cost });
    await this.seeSums(key.runId, epoch, party);
  }

  private note(observer: Observer, party: number, sighting: Sighting): void {
    this.seen[observer][party].at(-1)?.push(sighting);
  }

  private outputOf(party: number, tieMw: (tie: number, step: number) => number): number[] {
    const { ties, boundary } = this.terms.seams;
    const sign = (tie: number) =>
      Number(boundary[ties[tie].from].party === party) - Number(boundary[ties[tie].to].party === party);
    return this.steps.map((t) => this.netLoadMw[party][t] + sum(ties, (_, tie) => sign(tie) * tieMw(tie, t)));
  }

  private busesOf(party: number): number[] {
    return range(this.layout.busCount(party)).map((bus) => this.layout.firstTerminal[party] + bus);
  }

  private terminalPrices({ system, congestion }: TerminalPrices, party: number): number[] {
    const at = (t: number, bus: number) => t * this.layout.size + bus;
    return this.steps.map(
      (t) => mean(this.busesOf(party), (bus) => system[at(t, bus)] + (congestion[at(t, bus)] ?? 0)) ?? 0,
    );
  }

  private epochPrices({ constraints, shapes, prices }: Epoch, party: number): number[] {
    const found = this.steps.map(() => 0);
    for (const [i, { step, shape }] of constraints.entries())
      found[step] += prices[i] * (mean(this.busesOf(party), (bus) => shapes[shape].factors[bus]) ?? 0);
    return found;
  }

  private totals(epoch: Epoch, parties: number[], partMw: Float64Array, spareMw?: Float64Array): Sighting {
    const outputMw = this.steps.map((t) => sum(parties, (party) => this.netLoadMw[party][t]));
    const heldMw = this.steps.map((t) => spareMw?.[t] ?? 0);
    for (const [i, { subject, step }] of epoch.constraints.entries()) {
      if (subject.kind === 'balance') outputMw[step] += partMw[i];
      if (subject.kind === 'reserve') heldMw[step] += partMw[i];
    }
    return { outputMw, runningMw: outputMw.map((mw, t) => mw + heldMw[t]) };
  }

  private seeDecision({ agreement }: Decision): void {
    const count = this.terms.seams.ties.length;
    for (const party of agreement ? this.layout.regions : []) {
      const outputMw = this.outputOf(party, (tie, t) => agreement?.tieFlowMw[t * count + tie] ?? 0);
      this.note('market', party, { outputMw, prices: agreement && this.terminalPrices(agreement.prices, party) });
    }
  }

  /** The angles give every tie's flow. */
  private seeAngles(epoch: Epoch, anglesRad: Float64Array): void {
    const { ties, boundary } = this.terms.seams;
    const tieMw = (tie: number, t: number) => {
      const { susceptance, from, to, phaseShiftRad } = ties[tie];
      return (
        susceptance * (anglesRad[t * boundary.length + from] - anglesRad[t * boundary.length + to] - phaseShiftRad)
      );
    };
    for (const party of this.layout.regions)
      this.note('neighbour', party, { outputMw: this.outputOf(party, tieMw), prices: this.epochPrices(epoch, party) });
  }

  /** The next party watches this one, through the sum over all but itself. */
  private async seeSums(runId: string, epoch: Epoch, party: number): Promise<void> {
    const { regions } = this.layout;
    const watcher = (party + 1) % regions.length;
    const changes = await changesFor(watcher, runId, undefined, { store: this.store });
    const others = changes.find(({ name }) => name === 'others')?.value as Others | undefined;
    if (others?.epochId !== epoch.id) return;
    const rest = regions.filter((other) => other !== watcher);
    this.note('neighbour', party, this.totals(epoch, rest, others.contribution.mw, others.spareMw));
  }

  /** Its best answer to prices of the coordinator's own choosing. */
  private seeResponse(party: number, bound: Items['report']['bound']): void {
    const { boundRequest } = this.last;
    if (!bound || !('term' in bound) || !bound.response || bound.boundId !== boundRequest?.id) return;
    const buses = this.layout.busCount(party);
    const outputMw = bound.response.terminalMw.map((mw, t) => this.netLoadMw[party][t] + sum(mw.subarray(0, buses)));
    this.note('coordinator', party, { outputMw, prices: this.terminalPrices(boundRequest.prices, party) });
  }
}
