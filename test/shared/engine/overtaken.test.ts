import { describe, expect, it } from 'vitest';
import { keyText, MemoryStore } from '../../../shared/protocol/memory-store.ts';
import { iterateAndWrite } from '../../../shared/region/iterate.ts';
import { buildCase } from '../grid/build.ts';
import { highs, run } from './engine.ts';

describe("a link that reads its region's state, and orders that already follow from a later one", async () => {
  const grid = buildCase({
    steps: 3,
    loads: [60, 90],
    lines: [[0, 1, 500]],
    thermal: [10, 20].map((price, bus) => ({ bus, price })),
  });
  const writes = [];
  await run(grid, { replay: { observe: (access) => access.written && writes.push(access) } });
  const named = (name, region?) => writes.filter(({ key }) => key.name === name && key.region === region);
  const epoch = named('epoch')[1].value;
  const orders = named('orders').find(({ value }) => value.epochId === epoch.id);
  const early = named('state', 1).findLast(({ value }) => value.publication.screeningId < epoch.screeningIds[1]);

  /** Runs the link after `early` on the store as those orders left it, but for the writes that `isLost` names. */
  async function lateLink(isLost) {
    const store = new MemoryStore();
    for (const write of writes.slice(0, writes.indexOf(orders) + 1).filter((write) => !isLost(write)))
      await store.put(write.key, write.value.publication?.sequence ?? writes.indexOf(write), write.value);
    let reads = 0;
    const get = async (keys) =>
      (await store.get(keys)).map((value, at) =>
        keyText(keys[at]) === keyText(early.key) && reads++ === 0 ? early.value : value,
      );
    const message = { runId: early.key.runId, region: 1, sequence: early.value.publication.sequence + 1 };
    const queue = { send: () => Promise.reject(new Error('It forked the chain.')) };
    return iterateAndWrite(message, {
      store: { get, put: store.put.bind(store) },
      queue,
      cache: new Map(),
      now: () => 0,
      highs,
    });
  }

  it('is dropped, if a copy of it has stored that state', async () => {
    expect((await lateLink(() => false)).outcome).toBe('dropped');
  });

  it('fails, if none has', async () => {
    const isLater = (write) => write.key.region === 1 && writes.indexOf(write) > writes.indexOf(early);
    await expect(lateLink(isLater)).rejects.toThrow('names a screening report that region 1 has not made');
  });
});
