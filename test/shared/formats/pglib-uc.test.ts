import { expect, it } from 'vitest';
import { readCase } from '../../../shared/formats/read-case.ts';
import { fileOf, pglibUc, refusal } from './samples.ts';

it('gives each unit a bus on a chain, with a share of the demand', async () => {
  const grid = await readCase(fileOf(pglibUc()));
  expect(grid.buses).toEqual([
    { name: 'steam', loadMw: [30, 45] },
    { name: 'sun', loadMw: [30, 45] },
  ]);
  expect(grid.lines).toMatchObject([{ from: 0, to: 1, normalLimitMw: [Infinity, Infinity] }]);
  expect(grid.profiled).toEqual([{ name: 'sun', bus: 1, minMw: [0, 5], maxMw: [30, 40], cost: [0, 0] }]);
  expect(grid.reserves).toEqual([
    { name: 'r1', kind: 'spinning', amountMw: [5, 5], shortfallPenalty: [Infinity, Infinity] },
  ]);
});

it('holds a start and a stop to the ramp limits above the minimum output', async () => {
  const [steam] = (await readCase(fileOf(pglibUc()))).thermal;
  expect(steam).toMatchObject({
    startupLimitMw: 20 + 30,
    shutdownLimitMw: 40,
    initialSteps: -7,
    minUpSteps: 3,
    reserves: [0],
  });
});

it.each([
  [(document) => document.demand.pop(), '"demand": the list has length 1'],
  [
    (document) => Object.assign(document.thermal_generators.steam, { must_ran: 1 }),
    'unit "steam": unknown key "must_ran"',
  ],
  [
    (document) => document.thermal_generators.steam.piecewise_production.pop(),
    'unit "steam": "piecewise_production" must run',
  ],
  [
    (document) => Object.assign(document.renewable_generators, { steam: document.renewable_generators.sun }),
    'unit "steam" is defined twice',
  ],
])('refuses fault %#', async (change, message) => {
  const document = pglibUc();
  change(document);
  expect(await refusal(() => readCase(fileOf(document)))).toContain(`case.json: ${message}`);
});
