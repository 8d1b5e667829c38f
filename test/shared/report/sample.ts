import { readCase } from '../../../shared/formats/read-case.ts';
import { DEFAULT_SETTINGS } from '../../../shared/grid/default-settings.ts';

export const PLAIN = { cheap: 'cheap', dear: 'dear', line: 'tie', west: 'west', east: 'east' };

const unit = (bus, maxMw, price, initialHours) => ({
  Bus: bus,
  'Production cost curve (MW)': [0, maxMw],
  'Production cost curve ($)': [0, maxMw * price],
  'Initial status (h)': initialHours,
  'Initial power (MW)': 0,
});

/**
 * Two buses over three hours. The cheap unit sends 50, 100 and 110 MW over a 100 MW line, the dear one adds 20 and
 * 30 MW in the last two hours, and 5 MW is shed in the last. The cost is 260 x 10 + 50 x 30 + 5 x 1000 + 10 x 5000.
 */
export async function sample(names = PLAIN, edit = (_json) => {}) {
  const json = {
    Parameters: { Version: '0.4', 'Time horizon (h)': 3 },
    Buses: { a: { 'Load (MW)': 0 }, b: { 'Load (MW)': [50, 120, 145] } },
    Generators: { [names.cheap]: unit('a', 200, 10, 1), [names.dear]: unit('b', 30, 30, -1) },
    'Transmission lines': {
      [names.line]: { 'Source bus': 'b', 'Target bus': 'a', 'Susceptance (S)': 10, 'Normal flow limit (MW)': 100 },
    },
  };
  edit(json);
  const grid = await readCase({ name: 'sample', bytes: new TextEncoder().encode(JSON.stringify(json)) });
  const byUnit = (cheap, dear) => grid.thermal.map(({ name }) => (name === names.cheap ? cheap : dear));
  const none = [0, 0, 0];
  const schedule = {
    on: byUnit([1, 1, 1], [0, 1, 1]),
    thermalMw: byUnit([50, 100, 110], [0, 20, 30]),
    reserveMw: [[], []],
    profiledMw: [],
    flexibleMw: [],
    chargeMw: [],
    dischargeMw: [],
    shedMw: [none, [0, 0, 5]],
    surplusMw: [none, none],
  };
  const region = (name, iterations) => ({
    name,
    iterations,
    computeSeconds: 1,
    communicationSeconds: 0,
    idleSeconds: 1,
  });
  const summary = {
    formatVersion: 1,
    status: 'converged',
    cost: 59_100,
    lowerBound: 14_775,
    gap: 0.75,
    seconds: 2,
    asynchrony: 0.5,
    regions: [region(names.west, 2), region(names.east, 1)],
    warnings: [`Something was assumed about ${names.dear}`],
    settings: DEFAULT_SETTINGS,
    outages: [],
    softenedReserves: [],
  };
  const point = (seconds, phase, residualMw) => ({ seconds, phase, residualMw, cost: null, bound: null });
  const trace = {
    regionBuses: [['a'], ['b']],
    convergence: [point(0.5, 'relax', 40), point(1, 'commit', 4), point(1.5, 'dispatch', 0.5), point(2, 'settle', 0)],
    timeline: [
      [
        [0, 0.5],
        [1, 1.5],
      ],
      [[0, 1]],
    ],
  };
  return {
    grid,
    solution: {
      schedule,
      prices: [
        [10, 10, 10],
        [10, 30, 1000],
      ],
      summary,
      trace,
    },
  };
}
