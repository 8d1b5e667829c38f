import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { bundled, twoBuses } from './workspace.ts';

const { dist, workspace } = bundled();
const library = () => import(pathToFileURL(join(dist, 'index.js')).href);

test('it exports no more than it promises', async () => {
  expect(Object.keys(await library()).sort()).toEqual([
    'InputError',
    'NoScheduleError',
    'coordinate',
    'join',
    'merge',
    'solve',
    'split',
    'verify',
  ]);
});

test('it solves an object, reports progress, and verifies against a path', async () => {
  const { solve, verify } = await library();
  const names = new Set();
  const onProgress = ({ regions }) => names.add(regions.map((region) => region.name).join());
  const result = await solve(twoBuses(), { regions: { west: ['a'], east: ['b'] }, onProgress });
  expect(result.Summary.cost).toBeCloseTo(4000, -1);
  expect([...names]).toEqual(['west,east']);

  const path = workspace().path('case.json');
  expect(await verify(path, result)).toMatchObject({ valid: true, violations: [] });
  result['Thermal production (MW)'].cheap[0] = 201;
  expect((await verify(pathToFileURL(path), result)).violations).toContainEqual(
    expect.objectContaining({ rule: 'maximum output', element: 'cheap', step: 1, amount: 1 }),
  );
});

test.each([
  [{ gpa: 0.1 }, /gpa.*gap/],
  [{ outage: ['cheap'] }, /outage.*outages/],
  [{ outages: 'cheap' }, /outages/],
  [{ workers: 0 }, /workers/],
  [{ regions: 1.5 }, /1\.5/],
])('it refuses the options %j', async (options, message) => {
  const { solve, InputError } = await library();
  const error = await solve(twoBuses(), options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test('an abort settles on the best schedule so far, or rejects when nothing has begun', async () => {
  const { solve, verify } = await library();
  const example = workspace().path('example.json');
  const controller = new AbortController();
  const { signal } = controller;
  const result = await solve(example, { slowHalfSeconds: 0.3, gap: 0, signal, onProgress: () => controller.abort() });
  expect(result.Summary.status).toBe('time-limit');
  expect((await verify(example, result)).valid).toBe(true);
  await expect(solve(example, { signal })).rejects.toBe(signal.reason);
});

test('an error in the progress callback ends the run', async () => {
  const { solve } = await library();
  const onProgress = () => {
    throw new Error('mine');
  };
  await expect(solve(twoBuses(), { onProgress })).rejects.toThrow('mine');
});
