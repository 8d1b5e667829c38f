import { join as joinPath } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { bundled, twoBuses } from '../cli/workspace.ts';

const { dist, workspace } = bundled();
const keys = workspace().path('keys');
let library: typeof import('../../cli/library.ts');
beforeAll(async () => {
  library = await import(pathToFileURL(joinPath(dist, 'index.js')).href);
});

test('the four verbs run a case as parties, from objects', async () => {
  const { split, coordinate, join, merge, verify } = library;
  const { seams, parties } = await split(twoBuses(), { regions: { west: ['a'], east: ['b'] } });
  const [joined, seen, results] = [[] as string[], [] as unknown[], [] as ReturnType<typeof join>[]];
  const outcome = await coordinate(seams, {
    keys,
    onJoin: (party) => joined.push(party),
    onListening(url) {
      for (const [name, own] of Object.entries(parties)) {
        results.push(join(url, own, { key: joinPath(keys, `${name}.key`), onProgress: ({ cost }) => seen.push(cost) }));
      }
    },
  });
  const [west, east] = await Promise.all(results);
  expect([joined.sort(), [...new Set(seen)]]).toEqual([['east', 'west'], [null]]);
  expect([outcome, west, east].map(({ Summary }) => Summary.cost)).toEqual(
    [4000, 2500, 1500].map((cost) => expect.closeTo(cost, -1)),
  );
  expect((await verify(parties.east, east)).valid).toBe(true);
  expect(await verify(twoBuses(), await merge(twoBuses(), [east, west]))).toMatchObject({ valid: true });
});

test('aborting a coordinator that is still waiting rejects with the reason', async () => {
  const { split, coordinate } = library;
  const { seams } = await split(twoBuses(), { regions: 2 });
  const controller = new AbortController();
  const onListening = () => controller.abort(new Error('enough'));
  await expect(coordinate(seams, { keys, signal: controller.signal, onListening })).rejects.toThrow('enough');
});

test.each([
  ['coordinate', () => library.coordinate({}, {} as never), /"keys": it is missing/],
  [
    'coordinate',
    () => library.coordinate({}, { keys, mode: 'central' as never }),
    /"mode": expected "async" or "sync"/,
  ],
  [
    'coordinate',
    () => library.coordinate({}, { keys, prot: 1 } as never),
    /unknown option "prot"; did you mean "port"/,
  ],
  ['join', () => library.join('http://127.0.0.1:1', {}, {} as never), /"key": it is missing/],
  ['merge', () => library.merge(twoBuses(), []), /no results/],
])('%s refuses a bad option', async (_, call, message) => {
  const error = await call().catch((thrown) => thrown);
  expect([error instanceof library.InputError, error.message]).toEqual([true, expect.stringMatching(message)]);
});
