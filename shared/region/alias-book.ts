import type { WeightedLines } from '../admm/overloads.ts';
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
    this.flowIds = new Map(flows.map(({ interior, lines }, id) => [`${interior} ${linesName(lines)}`, id]));
    this.elementIds = new Map(elements.map((element, id) => [element, id]));
  }

  flow(lines: WeightedLines, step: number): number {
    const interior = this.territory.interiors[step].id;
    const name = `${interior} ${linesName(lines)}`;
    const id = this.flowIds.get(name) ?? this.aliases.flows.push({ interior, lines }) - 1;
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

  /** The reverse, for a line; undefined for an interface, and where another region has a part. */
  stateOf({ element, ties, flows }: FlowSubject): { line: number; outaged: number } | undefined {
    const { region, party } = this.territory;
    const firstTie = party.grid.lines.length;
    if (element.kind === 'interface' || flows.length !== 1 || flows[0].region !== region) return undefined;
    const line = element.kind === 'tie' ? firstTie + element.index : this.aliases.elements[element.index];
    if (element.kind === 'own' && line >= firstTie) return undefined;
    const parts = [
      ...this.aliases.flows[flows[0].flow].lines.map((part) => part.line),
      ...ties.map(({ tie }) => firstTie + tie),
    ];
    return { line, outaged: parts.find((other) => other !== line) ?? -1 };
  }
}
