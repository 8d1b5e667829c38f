import { expect, it } from 'vitest';
import { writeMps } from '../../../shared/model/mps.ts';
import { centralProgram } from '../../../shared/study/central-program.ts';
import { buildCase } from '../grid/build.ts';
import { awkwardCase, FEATURE_NAMES } from './awkward-case.ts';
import { optimumByMps, solve } from './engine.ts';
import { randomCase } from './random-case.ts';

it('holds the constant of a unit that must run', async () => {
  const grid = buildCase({ loads: [70], thermal: [{ min: 50, price: 10, must: true }] });
  expect(await optimumByMps(grid)).toBeCloseTo(700, 6);
});

// Central mode screens shift factors, where the file has every limit in angles, so each checks the other.
it.each([
  ...FEATURE_NAMES.map((name, seed) => [name, awkwardCase(seed, [name]).grid]),
  ...[1, 2, 3, 4].map((seed) => [`the units of seed ${seed}`, randomCase(seed).grid]),
])("the MPS file's optimum is central mode's, with %s", async (_, grid) => {
  const { summary } = await solve(grid, { mode: 'central', gap: 0 });
  expect(summary.cost / (await optimumByMps(grid))).toBeCloseTo(1, 6);
});

it('refuses more contingency limits than a file can hold', () => {
  const lines = Array.from({ length: 300 }, () => [0, 1, 1, { emergency: 50 }]);
  const grid = buildCase({ steps: 12, loads: [0, 10], lines, contingencies: [...lines.keys()] });
  expect(() => writeMps(centralProgram(grid))).toThrow(/1,080,000 limits.*--contingencies off/);
});
