import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../../../shared/errors.ts';
import { readCase } from '../../../shared/formats/read-case.ts';

export const SHARED = resolve(import.meta.dirname, '../../../../shared');
export const sharedFile = (path) => ({ name: path, bytes: readFileSync(resolve(SHARED, path)) });

export function needShared({ skip }) {
  skip(!existsSync(SHARED), 'skipped: ../shared, with the public cases and the referee, is absent');
}

/** A file from bytes, text, or a value to write as JSON. */
export function fileOf(content, name = 'case.json') {
  if (content instanceof Uint8Array) return { name, bytes: content };
  return { name, bytes: Buffer.from(typeof content === 'string' ? content : JSON.stringify(content)) };
}

/** The message of the input error that `read` must end in. */
export async function refusal(read) {
  try {
    await read();
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  throw new Error('the input was accepted');
}

/** A triangle of equal lines, over three hours, with one element of every kind. */
export const triangle = () => ({
  Parameters: { Version: '0.4', 'Time horizon (h)': 3 },
  Buses: { a: { 'Load (MW)': 0 }, b: { 'Load (MW)': 0 }, c: { 'Load (MW)': [90, 120, 60] } },
  Generators: {
    coal: {
      Bus: 'a',
      'Production cost curve (MW)': [20, 60, 100],
      'Production cost curve ($)': [400, 800, 1600],
      'Ramp up limit (MW)': 40,
      'Ramp down limit (MW)': 40,
      'Initial status (h)': 5,
      'Initial power (MW)': 70,
      'Reserve eligibility': ['spin'],
    },
    gas: {
      Bus: 'b',
      'Production cost curve (MW)': [10, 50],
      'Production cost curve ($)': [500, 2500],
      'Startup delays (h)': [1, 3, 4],
      'Startup costs ($)': [100, 200, 300],
      'Startup limit (MW)': 35,
      'Shutdown limit (MW)': 35,
      'Initial status (h)': -2,
      'Initial power (MW)': 0,
    },
    wind: { Bus: 'c', Type: 'Profiled', 'Minimum power (MW)': 2, 'Maximum power (MW)': [10, 10, 20], 'Cost ($/MW)': 1 },
  },
  'Price-sensitive loads': { pump: { Bus: 'c', 'Demand (MW)': 5, 'Revenue ($/MW)': 30 } },
  'Storage units': {
    battery: {
      Bus: 'c',
      'Maximum level (MWh)': 20,
      'Initial level (MWh)': 10,
      'Loss factor': 0.1,
      'Minimum charge rate (MW)': 2,
      'Maximum charge rate (MW)': 6,
      'Maximum discharge rate (MW)': 6,
      'Charge efficiency': 0.8,
      'Discharge efficiency': 0.5,
      'Charge cost ($/MW)': 2,
      'Discharge cost ($/MW)': 3,
      'Allow simultaneous charging and discharging': false,
    },
  },
  'Transmission lines': {
    ab: { 'Source bus': 'a', 'Target bus': 'b', 'Susceptance (S)': 100 },
    bc: { 'Source bus': 'b', 'Target bus': 'c', 'Susceptance (S)': 100 },
    ac: { 'Source bus': 'a', 'Target bus': 'c', 'Susceptance (S)': 100 },
  },
  Reserves: { spin: { Type: 'spinning', 'Amount (MW)': 10 } },
});

/** The triangle as a case, after `change` has edited its document. */
export function readTriangle(change = (_document) => {}) {
  const document = triangle();
  change(document);
  return readCase(fileOf(document));
}

const zeros = (rows) => Array.from({ length: rows }, () => [0, 0, 0]);

/** A valid schedule for the triangle. */
export const triangleSchedule = () => ({
  on: [
    [1, 1, 1],
    [0, 1, 0],
  ],
  thermalMw: [
    [80, 78, 50],
    [0, 30, 0],
  ],
  reserveMw: [[[10, 10, 10]], []],
  profiledMw: [[10, 10, 20]],
  flexibleMw: [[0, 0, 5]],
  chargeMw: [[0, 0, 5]],
  dischargeMw: [[0, 2, 0]],
  spillMw: [[0, 0, 0]],
  dcFlowMw: [],
  lossMw: [],
  shedMw: zeros(3),
  surplusMw: zeros(3),
});

/** Coal 1200 + 1160 + 700, gas 1500, its start after three hours off 200, wind 40, storage 16, revenue -150. */
export const TRIANGLE_COST = 4560 + 200 + 40 + 16 - 150;

export const MATPOWER = `function mpc = three
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
  10 3   0 0 0 0 1 1 0 230 1 1.1 0.9;
  20 2  40 0 0 0 1 1 0 230 1 1.1 0.9;
  35 1 120 0 5 0 2 1 0 230 1 1.1 0.9;
];
mpc.gen = [
  10 90 0 Inf -Inf 1 100 1 200 20;
  20  0 0 Inf -Inf 1 100 1 100 10;
];
mpc.branch = [
  10 20 0 0.1 0  0 0  0 0   0 1 -360 360;
  20 35 0 0.2 0 80 0 95 0   0 1 -360 360;
  10 35 0 0.1 0  0 0  0 1.25 -3 1 -360 360;
];
mpc.gencost = [
  2 300 0 3 0.02 10 50 0 0 0;
  1 100 0 3 20 500 50 1100 80 2000;
];
`;

export function readMatpower(text = MATPOWER, { profile, units } = {}) {
  return readCase(fileOf(text, 'grid.m'), {
    profile: profile === undefined ? undefined : fileOf(profile, 'loads.csv'),
    units: units === undefined ? undefined : fileOf(units, 'units.csv'),
  });
}

export const pglibUc = () => ({
  time_periods: 2,
  demand: [60, 90],
  reserves: [5, 5],
  thermal_generators: {
    steam: {
      name: 'steam',
      must_run: 0,
      power_output_minimum: 20,
      power_output_maximum: 100,
      ramp_up_limit: 30,
      ramp_down_limit: 50,
      ramp_startup_limit: 80,
      ramp_shutdown_limit: 40,
      time_up_minimum: 3,
      time_down_minimum: 2,
      power_output_t0: 0,
      unit_on_t0: 0,
      time_up_t0: 0,
      time_down_t0: 7,
      startup: [
        { lag: 2, cost: 1000 },
        { lag: 6, cost: 4000 },
      ],
      piecewise_production: [
        { mw: 20, cost: 500 },
        { mw: 100, cost: 2900 },
      ],
    },
  },
  renewable_generators: { sun: { name: 'sun', power_output_minimum: [0, 5], power_output_maximum: [30, 40] } },
});
