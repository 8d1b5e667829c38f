import type { Write } from '../../shared/protocol/batch.ts';
import type { News } from '../../shared/protocol/calls.ts';
import { keyText, MemoryStore } from '../../shared/protocol/memory-store.ts';
import type { Message, Queue } from '../../shared/protocol/ports.ts';
import type { Publication } from '../../shared/protocol/publication.ts';

/** One run's store and queue at the coordinator. */
export class Relay extends MemoryStore implements Queue {
  /** By region: the last message for it. */
  readonly wakes: News['wake'][] = [];

  constructor(
    readonly runId: string,
    private readonly nextCursor: () => number,
    items: readonly Write[] = [],
  ) {
    super(items);
  }

  get all(): Write[] {
    return [...this.items.values()];
  }

  async send(messages: readonly Message[]): Promise<void> {
    for (const { region, sequence } of messages) this.wakes[region] = { cursor: this.nextCursor(), sequence };
  }

  /** The version of the region's state on which its last publication rests. Undefined if it has published nothing. */
  versionOf(region: number): number | undefined {
    const found = this.items.get(keyText({ runId: this.runId, shelf: 'public', name: 'publication', region }));
    return (found?.value as Publication | undefined)?.reportId;
  }
}
