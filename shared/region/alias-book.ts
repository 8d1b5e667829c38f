import type { WeightedLines } from '../admm/overloads.ts';
import { lossyFlowPoint } from '../model/region.ts';
import type { FlowSubject } from '../protocol/epoch.ts';
import { linesName } from './interior.ts';
import type { Aliases } from './state.ts';
import type { Territory } from './territory.ts';

/** Gives a region's lines and flows the numbers by which others know them, in the order that they come up. */
export class AliasBook {
  readonly aliases: Aliases;
  private readonly flowIds: Map<string, number>;
  private readonly elementIds: Map<number, number>;

  constructor(
    private readonly territory: Territory,
    { flows, elements }: Aliases,
  ) {
    this.aliases = { flows: [...flows], elements: [...elements] };
    this.flowIds = new Map(
      flows.map(({ interior, lines, chosen }, id) => [`${interior} ${chosen} ${linesName(lines)}`, id]),
    );
    this.elementIds = new Map(elements.map((element, id) => [element, id]));
  }

  flow(lines: WeightedLines, step: number, chosen?: number): number {
    const interior = this.territory.interiors[step].id;
    const name = `${interior} ${chosen} ${linesName(lines)}`;
    const id =
      this.flowIds.get(name) ??
      this.aliases.flows.push({ interior, lines, ...(chosen !== undefined && { chosen }) }) - 1;
    this.flowIds.set(name, id);
    return id;
  }

  element(line: number): number {
    const id = this.elementIds.get(line) ?? this.aliases.elements.push(line) - 1;
    this.elementIds.set(line, id);
    return id;
  }

  /** The public form of a limit on `line` that weighs these visible lines. */
  subject(line: number, lines: WeightedLines, step: number): FlowSubject {
    const { region, party, visible } = this.territory;
    const firstTie = party.grid.lines.length;
    const isTie = (other: number) => other >= firstTie && other < visible.lines.length;
    const own = lines.filter((part) => !isTie(part.line));
    return {
      kind: 'flow',
      element: isTie(line)
        ? { kind: 'tie', index: line - firstTie }
        : { kind: 'own', region, index: this.element(line) },
      ties: lines
        .filter((part) => isTie(part.line))
        .map((part) => ({ tie: part.line - firstTie, weight: part.weight })),
      flows: [{ region, flow: this.flow(own, step), weight: 1 }],
    };
  }

  /** The public form of the difference between a lossy line's flow and the one that the region chooses. */
  lossSubject(index: number, step: number): FlowSubject {
    const { region, party, own, lossyLines } = this.territory;
    const line = lossyLines[index];
    const tie = line - party.grid.lines.length;
    const flow = this.flow(tie < 0 ? [{ line, weight: 1 }] : [], step, lossyFlowPoint(own, index));
    return {
      kind: 'flow',
      element: { kind: 'loss', region, index },
      ties: tie < 0 ? [] : [{ tie, weight: 1 }],
      flows: [{ region, flow, weight: 1 }],
    };
  }

  /** The reverse of `subject`, for a line; undefined for an interface or a loss, and where another region has a part. */
  stateOf({ element, ties, flows }: FlowSubject): { line: number; outaged: number } | undefined {
    const { region, party } = this.territory;
    const firstTie = party.grid.lines.length;
    if (element.kind === 'interface' || element.kind === 'loss' || flows.length !== 1 || flows[0].region !== region)
      return undefined;
    const line = element.kind === 'tie' ? firstTie + element.index : this.aliases.elements[element.index];
    if (element.kind === 'own' && line >= firstTie) return undefined;
    const parts = [
      ...this.aliases.flows[flows[0].flow].lines.map((part) => part.line),
      ...ties.map(({ tie }) => firstTie + tie),
    ];
    return { line, outaged: parts.find((other) => other !== line) ?? -1 };
  }
}
