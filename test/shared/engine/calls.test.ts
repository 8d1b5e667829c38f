import { describe, expect, it } from 'vitest';
import { MemoryStore } from '../../../shared/protocol/memory-store.ts';
import { iterateAndWrite } from '../../../shared/region/iterate.ts';
import { buildCase } from '../grid/build.ts';
import { highs, run } from './engine.ts';

describe("an invocation's calls", async () => {
  const grid = buildCase({
    steps: 3,
    loads: [60, 90],
    lines: [[0, 1, 500]],
    thermal: [10, 20].map((price, bus) => ({ bus, price })),
  });
  const writes = [];
  await run(grid, { replay: { observe: (access) => access.written && writes.push(access) } });

  /** Region 0's invocations from the write that `isLast` on. Each round holds the calls that were under way together. */
  async function resumed(isLast) {
    const store = new MemoryStore();
    const known = writes.slice(0, writes.findIndex(isLast) + 1);
    for (const [at, { key, value }] of known.entries())
      await store.put(key, key.region === undefined ? at : (value.publication?.sequence ?? value.sequence ?? 1), value);
    const cache = new Map();
    let { sequence } = known.findLast(({ key }) => key.name === 'publication' && key.region === 0).value;
    return async (isLost = () => false) => {
      const rounds = [];
      let waiting = 0;
      const call = async (name, work) => {
        if (waiting++ === 0) rounds.push([]);
        rounds.at(-1).push(name);
        await new Promise(setImmediate);
        waiting--;
        return isLost(name) || work();
      };
      const ports = {
        store: {
          get: (keys) => call('read', () => store.get(keys)),
          put: (key, ...rest) => call(key.name, () => store.put(key, ...rest)),
        },
        queue: { send: () => call('send', () => {}) },
        cache,
        now: () => 0,
        highs,
      };
      const { outcome } = await iterateAndWrite({ runId: 'replay', region: 0, sequence: ++sequence }, ports);
      return { outcome, rounds, store };
    };
  }
  const isFirstSweep = ({ key, value }) => key.name === 'orders' && value.stage === 'sweep';
  const newsFrom = async (store, region) => {
    const key = { runId: 'replay', shelf: 'public', name: 'publication', region };
    const [known] = await store.get([key]);
    await store.put(key, 1000, { ...known, revision: 99 });
  };

  it('are a read, the state and the next message, and it publishes beside that', async () => {
    const invoke = await resumed(isFirstSweep);
    await newsFrom((await invoke()).store, 1);
    const { outcome, rounds } = await invoke();
    expect(outcome).toBe('solved');
    expect(rounds.slice(0, 2)).toEqual([['read'], ['state']]);
    expect(rounds[2].slice(0, 2)).toEqual(['send', 'report']);
    expect(rounds.flat().slice(4)).toEqual(['publication']);
  });

  it('write no state when there is nothing to do', async () => {
    const invoke = await resumed(isFirstSweep);
    await invoke();
    expect(await invoke()).toMatchObject({ outcome: 'parked', rounds: [['read'], ['publication']] });
  });

  it('publish what the one before has stored, if that died after it sent its message', async () => {
    const invoke = await resumed(isFirstSweep);
    await invoke((name) => ['report', 'publication'].includes(name));
    const { rounds, store } = await invoke();
    expect(rounds.flat()).toEqual(['read', 'report', 'publication']);
    const [report] = await store.get([{ runId: 'replay', shelf: 'report', name: 'report', region: 0 }]);
    expect(report.iterations).toBe(1);
  });
});
