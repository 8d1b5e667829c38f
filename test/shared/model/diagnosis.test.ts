import { expect, it } from 'vitest';
import { rejectInfeasible } from '../../../shared/model/diagnosis.ts';
import { A_TO_B, caseOf, line, OFF_BEFORE, store, unit } from '../resources/cases.ts';

const withUnit = (keys, sections = {}) => caseOf([0, 0, 0], { Generators: { g: unit(10, keys) }, ...sections });
const fixed = (...statuses) => ({ 'Commitment status': statuses });
const holding = (Reserves, keys = {}) =>
  withUnit({ 'Reserve eligibility': Object.keys(Reserves), ...keys }, { Reserves });
const asks = (mw, keys = {}) => ({ 'Amount (MW)': mw, ...keys });
const HARD = { 'Flow limit penalty ($/MW)': -1 };

it.each([
  [withUnit({ 'Must run?': true, ...fixed(null, false, null) }), /"g".* step 2.*fixed to off.*must run/],
  [
    withUnit({ 'Minimum downtime (h)': 3, ...fixed(true, false, true) }),
    /step 3.*off for 1 step at most.*downtime is 3 steps.*fixed to on/,
  ],
  [
    withUnit({ ...OFF_BEFORE, 'Minimum uptime (h)': 4, ...fixed(true, null, false) }),
    /step 3.*on for 2 steps at most.*uptime is 4 steps/,
  ],
  [
    withUnit({
      'Initial power (MW)': 100,
      'Ramp down limit (MW)': 30,
      'Shutdown limit (MW)': 20,
      ...fixed(null, null, false),
    }),
    /step 3.*cannot get below 40 MW.*shutdown limit is 20 MW/,
  ],
  [
    withUnit({ 'Production cost curve (MW)': [[0, 0, 90], 100], 'Ramp up limit (MW)': 10, 'Must run?': true }),
    /step 3.*from 20 MW it cannot ramp up to its minimum of 90 MW by 10 MW a step/,
  ],
  [
    withUnit(
      {},
      {
        'Storage units': {
          s: store({ 'Inflow (MW)': 10, 'Initial level (MWh)': 5, 'Last period minimum level (MWh)': 60 }),
        },
      },
    ),
    /"s" must hold at least 60 MWh after step 3, but from its initial 5 MWh it can reach only 35 MWh/,
  ],
  [
    withUnit({}, { 'Storage units': { s: store({ 'Initial level (MWh)': 200 }) } }),
    /"s" must hold at most 100 MWh after step 1.*cannot fall below 150 MWh/,
  ],
  [holding({ r: asks([0, 90, 0]) }, { min: 20 }), /Reserve "r" needs 90 MW in step 2.*at most 80/],
  [holding({ r: asks(30) }, { 'Reserve limit (MW)': { r: [30, 30, 25] } }), /"r" needs 30 MW in step 3.*at most 25/],
  [
    holding({ n: asks(30, { Type: 'non-spinning' }) }, { 'Non-spinning reserve capacity (MW)': 12 }),
    /"n" needs 30 MW.*at most 12/,
  ],
  [
    holding({ up: asks(60), down: asks(50, { Type: 'down' }) }),
    /Reserves "up", "down" together need 110 MW in step 1.*at most 100/,
  ],
  [
    withUnit(
      {},
      {
        'Transmission lines': {},
        'DC lines': { dc: { ...A_TO_B, 'Minimum flow (MW)': [0, 130, 0], 'Maximum flow (MW)': 200 } },
      },
    ),
    /"dc" must draw 130 MW in step 2 from the island of bus "a", which can supply at most 100 MW/,
  ],
  [
    withUnit(
      {},
      {
        'Transmission lines': { ab: line({ 'Normal flow limit (MW)': 40, ...HARD }) },
        Interfaces: { i: { Branches: { ab: 1 }, 'Net flow lower limit (MW)': [0, 0, 55], ...HARD } },
      },
    ),
    /Interface "i" must carry 55 MW in step 3, and its lines can carry at most 40 MW/,
  ],
])('names what is in conflict: %#', (grid, message) => {
  expect(() => rejectInfeasible(grid)).toThrow(
    expect.objectContaining({ status: 'infeasible', message: expect.stringMatching(message) }),
  );
});

it.each([
  ['a child that also serves its parent', holding({ child: asks(80, { Parent: 'all' }), all: asks(90) })],
  ['a reserve that is soft', holding({ r: asks(500, { 'Shortfall penalty ($/MW)': 9 }) })],
  // It rises to 20 MW first, and can then drop to 0 while holding 20 + 10.
  [
    'reserve that needs a higher output the step before',
    holding({ r: asks([0, 0, 30]) }, { 'Ramp up limit (MW)': 10 }),
  ],
  [
    'a cyclic store that must start full',
    withUnit(
      {},
      { 'Storage units': { s: store({ 'Cyclic?': true, 'Initial level (MWh)': 0, 'Minimum level (MWh)': 80 }) } },
    ),
  ],
])('does not call %s infeasible', (_, grid) => {
  expect(() => rejectInfeasible(grid)).not.toThrow();
});
