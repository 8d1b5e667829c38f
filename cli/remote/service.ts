import type { z } from 'zod';
import { describePool, type PoolStatus } from '../../shared/api/pool-status.ts';
import { type Operation, ROUTES } from '../../shared/api/routes.ts';
import type { ApiClient, Call } from './client.ts';

export type AnswerTo<Name extends Operation> = (typeof ROUTES)[Name]['answer'] extends { schema: infer Schema }
  ? z.infer<Schema>
  : unknown;

/** The most entries that every paged route gives at once. */
const PAGE_SIZE = 100;

/** The API's routes, by the names of their operations. */
export class Service {
  constructor(readonly api: ApiClient) {}

  call<Name extends Operation>(name: Name, names?: Call['names'], call?: Call): Promise<AnswerTo<Name>> {
    return this.api.json(ROUTES[name].method, ROUTES[name].path, { ...call, names });
  }

  /** A document, just as it was served. */
  text(name: Operation, names?: Call['names'], call?: Call): Promise<string> {
    return this.api.text(ROUTES[name].method, ROUTES[name].path, { ...call, names });
  }

  pool(grid: string): Promise<PoolStatus> {
    return this.api.json(describePool.method, describePool.path, { names: { grid } });
  }

  grids() {
    return this.pages('listGrids', {}, Infinity, (page) => page.grids);
  }

  runs(grid: string, most: number) {
    return this.pages('listRuns', { grid }, most, (page) => page.runs);
  }

  /** No further page is read after one with a plan that `isEnough`. */
  plans(grid: string, most: number, isEnough?: (plan: AnswerTo<'listPlans'>['plans'][number]) => boolean) {
    return this.pages('listPlans', { grid }, most, (page) => page.plans, isEnough);
  }

  private async pages<Name extends 'listGrids' | 'listRuns' | 'listPlans', Entry>(
    name: Name,
    names: Call['names'],
    most: number,
    entriesOf: (page: AnswerTo<Name>) => Entry[],
    isEnough: (entry: Entry) => boolean = () => false,
  ): Promise<Entry[]> {
    const entries: Entry[] = [];
    let nextToken: string | undefined;
    do {
      const limit = Math.min(most - entries.length, PAGE_SIZE);
      const page = await this.call(name, names, { query: { limit, nextToken } });
      entries.push(...entriesOf(page));
      ({ nextToken } = page as { nextToken?: string });
    } while (nextToken && entries.length < most && !entries.some(isEnough));
    return entries;
  }
}
