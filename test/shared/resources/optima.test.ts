import { describe, expect, it } from 'vitest';
import { toResultFile } from '../../../shared/results/result-file.ts';
import { verifyResult } from '../../../shared/results/verify.ts';
import { solve } from '../engine/engine.ts';
import { fileOf } from '../formats/samples.ts';
import { A_TO_B, caseOf, line, OFF_BEFORE, store, unit } from './cases.ts';

/** Cheap power at `a`, and a unit at 50 $/MW beside the load at `b`. */
const supplied = (loadMw, cheap, sections = {}, dear = {}) =>
  caseOf(loadMw, { Generators: { cheap: unit(10, cheap), dear: unit(50, { Bus: 'b', ...dear }) }, ...sections });

const holds = (...names) => ({ 'Reserve eligibility': names });
const reserve = (Type, amountMw, keys = {}) => ({ Type, 'Amount (MW)': amountMw, ...keys });
const soft = (penalty) => ({ 'Shortfall penalty ($/MW)': penalty });
const cable = (keys) => ({ 'Transmission lines': {}, 'DC lines': { cable: { ...A_TO_B, ...keys } } });
const lake = (keys) => ({ 'Storage units': { lake: store(keys) } });
const limited = (keys) => ({ 'Transmission lines': { ab: line(keys) } });
const virtual = (bid) => ({ 'Virtual transactions': { bid } });
const HARD = { 'Flow limit penalty ($/MW)': -1 };
const angles = (low, high) => ({ 'Minimum angle difference (rad)': low, 'Maximum angle difference (rad)': high });
const corridor = (keys) => ({
  'Transmission lines': { ab: line(), ba: line({ 'Source bus': 'b', 'Target bus': 'a', 'Susceptance (S)': 300 }) },
  Interfaces: { cut: { Branches: { ab: 1, ba: -2 }, ...keys } },
});
const quick = { ...OFF_BEFORE, min: 20, 'Non-spinning reserve capacity (MW)': 30 };

// Each optimum is worked out beside its case.
const CASES = {
  'a shutdown that pays': [supplied([60], {}, {}, { min: 20, 'Shutdown cost ($)': 500 }), 500 + 60 * 10],
  'a shutdown that does not': [supplied([60], {}, {}, { min: 20, 'Shutdown cost ($)': 900 }), 20 * 50 + 40 * 10],
  'down reserve above the minimum': [
    supplied([60], {}, { Reserves: { d: reserve('Down', 15) } }, { min: 10, ...holds('d') }),
    25 * 50 + 35 * 10,
  ],
  // It came from 50 MW, so output less reserve is at least 30.
  'down reserve within the ramp': [
    supplied(
      [60],
      {},
      { Reserves: { d: reserve('down', 15) } },
      { 'Initial power (MW)': 50, 'Ramp down limit (MW)': 20, ...holds('d') },
    ),
    45 * 50 + 15 * 10,
  ],
  'non-spinning reserve up to its capacity': [
    supplied([60], {}, { Reserves: { n: reserve('Non-spinning', 40, soft(7)) } }, { ...quick, ...holds('n') }),
    60 * 10 + 10 * 7,
  ],
  'no non-spinning reserve while on': [
    supplied([130], {}, { Reserves: { n: reserve('non-spinning', 40, soft(7)) } }, { ...quick, ...holds('n') }),
    100 * 10 + 30 * 50 + 40 * 7,
  ],
  // The 20 MW that the cheap unit has spare, and the 30 of the idle one, make the parent's 50.
  'a child that counts toward its parent': [
    supplied(
      [80],
      holds('s'),
      { Reserves: { s: reserve('spinning', 5, { Parent: 'n' }), n: reserve('non-spinning', 50, soft(30)) } },
      { ...quick, ...holds('n') },
    ),
    80 * 10,
  ],
  'a shortfall that does not': [
    supplied([100], holds('s'), {
      Reserves: { s: reserve('spinning', 10, { Parent: 'p', ...soft(3) }), p: reserve('spinning', 10, soft(4)) },
    }),
    100 * 10 + 10 * 3 + 10 * 4,
  ],
  'the cost and limit of a reserve': [
    supplied(
      [50],
      { ...holds('s'), 'Reserve cost ($/MW)': { s: 1 }, 'Reserve limit (MW)': { s: 10 } },
      { Reserves: { s: reserve('spinning', 25) } },
      { ...holds('s'), 'Reserve cost ($/MW)': { s: 4 } },
    ),
    50 * 10 + 10 * 1 + 15 * 4,
  ],
  'a shortfall penalty by step': [
    supplied([100, 100], holds('s'), { Reserves: { s: reserve('spinning', 10, soft([5, -1])) } }),
    100 * 10 + 10 * 5 + 90 * 10 + 10 * 50,
  ],
  // Of 60 MWh that come in the first hour, 20 are used, 25 kept and 15 spilled.
  'inflow and spill': [
    supplied([20, 140], {}, lake({ 'Inflow (MW)': [60, 0], 'Maximum level (MWh)': 25 })),
    100 * 10 + 15 * 50,
  ],
  'a cyclic store, which uses water before it comes': [
    supplied([140, 50], {}, lake({ 'Inflow (MW)': [0, 30], 'Cyclic?': true, 'Initial level (MWh)': 0 })),
    150 * 10 + 10 * 50,
  ],
  // From 30 MWh, half is left to give in the first hour, and the inflow then refills it.
  'a cyclic store with losses': [
    supplied([140, 0], {}, lake({ 'Inflow (MW)': [0, 30], 'Cyclic?': true, 'Loss factor': 0.5 })),
    100 * 10 + 25 * 50,
  ],
  'a cyclic store in one step': [supplied([140], {}, lake({ 'Inflow (MW)': 30, 'Cyclic?': true })), 100 * 10 + 10 * 50],
  'an INC': [
    supplied([130], {}, virtual({ Type: 'INC', Bus: 'b', 'Offer price ($/MW)': 30, 'Maximum quantity (MW)': 20 })),
    100 * 10 + 20 * 30 + 10 * 50,
  ],
  'a DEC': [
    supplied([70], {}, virtual({ Type: 'DEC', Bus: 'b', 'Bid price ($/MW)': 25, 'Maximum quantity (MW)': 40 })),
    100 * 10 - 30 * 25,
  ],
  // It takes room on the line that is worth 40 $/MW, and bids 45.
  'a UTC': [
    supplied(
      [80],
      {},
      {
        ...limited({ 'Normal flow limit (MW)': 60 }),
        ...virtual({
          Type: 'UTC',
          'Source bus': 'a',
          'Sink bus': 'b',
          'Bid price ($/MW)': 45,
          'Maximum quantity (MW)': 15,
        }),
      },
    ),
    45 * 10 + 35 * 50 - 15 * 45,
  ],
  'a DC line between islands, with losses': [
    supplied([80], {}, cable({ 'Maximum flow (MW)': 50, Efficiency: 0.9, 'Cost ($/MW)': 2 })),
    50 * 12 + 35 * 50,
  ],
  'a DC line run backwards': [
    supplied([80], {}, cable({ 'Source bus': 'b', 'Target bus': 'a', 'Maximum flow (MW)': 50, 'Cost ($/MW)': 2 })),
    50 * 10 - 50 * 2 + 30 * 50,
  ],
  'a DC line that must carry': [
    supplied([80], {}, cable({ 'Minimum flow (MW)': 20, 'Maximum flow (MW)': 50, 'Cost ($/MW)': 45 })),
    20 * 55 + 60 * 50,
  ],
  'a line out of service': [supplied([80, 80], {}, limited({ 'Out of service?': [false, true] })), 80 * 10 + 80 * 50],
  // Only the limit from source to target is in the way: 100 MW/rad x 0.3 rad.
  'an angle limit': [supplied([80], {}, limited(angles(-0.1, 0.3))), 30 * 10 + 50 * 50],
  'an angle limit against the line': [
    supplied([80], {}, limited({ ...angles(-0.1, 0.3), 'Source bus': 'b', 'Target bus': 'a' })),
    10 * 10 + 70 * 50,
  ],
  'an angle limit that forces a flow': [
    caseOf([80], { Generators: { far: unit(50), near: unit(10, { Bus: 'b' }) }, ...limited(angles(0.2, 1)) }),
    20 * 50 + 60 * 10,
  ],
  // Shedding at 1,000 $/MW is all that is left, since the limit cannot be bought off.
  'a hard limit': [
    supplied([150], {}, limited({ 'Normal flow limit (MW)': 30, ...HARD })),
    30 * 10 + 100 * 50 + 20 * 1000,
  ],
  'a limit that is hard in one step': [
    supplied([80, 80], {}, limited({ 'Normal flow limit (MW)': 30, 'Flow limit penalty ($/MW)': [5, -1] })),
    80 * 10 + 50 * 5 + 30 * 10 + 50 * 50,
  ],
  // The second line carries three quarters of the flow, against its direction: 1/4 + 2 x 3/4 of 40 MW make 70.
  'an interface': [supplied([80], {}, corridor({ 'Net flow upper limit (MW)': 70, ...HARD })), 40 * 10 + 40 * 50],
  'an interface that is cheap to overload': [
    supplied([80], {}, corridor({ 'Net flow upper limit (MW)': 70, 'Flow limit penalty ($/MW)': 4 })),
    80 * 10 + 70 * 4,
  ],
};

describe.each([{ mode: 'central' }, { mode: 'async', regions: 2 }])('in %o', (settings) => {
  it.each(Object.entries(CASES))('finds the optimum for %s', async (_, [grid, optimum]) => {
    const solution = await solve(grid, settings);
    // Several regions end on a balanced iterate, which is within the gap but need not be a vertex.
    const { cost } = solution.summary;
    expect(cost).toBeGreaterThan(optimum - 0.005);
    expect(cost).toBeLessThan(optimum + 0.005 + (settings.regions ? 4e-4 * Math.abs(optimum) : 0));
    expect(solution.summary.lowerBound).toBeLessThanOrEqual(optimum + 1e-4);
    const verdict = verifyResult(grid, fileOf(toResultFile(grid, solution)));
    expect([verdict.violations, verdict.cost]).toEqual([[], expect.closeTo(cost, 2)]);
  });
});

it('prices each reserve by its own requirement, and by the hour', async () => {
  // The parent is short, at 4 $/MW. A MW of the child costs 7 $ and earns those 4, so its own price is 3.
  const grid = caseOf([50, 50], {
    Parameters: { 'Time horizon (h)': 1, 'Time step (min)': 30 },
    Generators: { g: unit(10, { ...holds('child'), 'Reserve cost ($/MW)': { child: 7 } }) },
    Reserves: { child: reserve('spinning', 10, { Parent: 'parent' }), parent: reserve('spinning', 30, soft(4)) },
  });
  const result = toResultFile(grid, await solve(grid, { mode: 'central' }));
  expect(result['Reserve price ($/MWh)']).toEqual({ child: [6, 6], parent: [8, 8] });
  expect(result['Price ($/MWh)'].b).toEqual([20, 20]);
});
