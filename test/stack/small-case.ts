const LOAD_MW = [60, 90, 120, 150, 150, 120, 90, 60];

function unit(bus: string, [leastMw, mostMw]: number[], dollarsPerMw: number, others: object) {
  return {
    Bus: bus,
    'Production cost curve (MW)': [leastMw, mostMw],
    'Production cost curve ($)': [leastMw * dollarsPerMw, mostMw * dollarsPerMw],
    'Initial status (h)': -4,
    'Initial power (MW)': 0,
    ...others,
  };
}

const ENDS = [
  [1, 2],
  [2, 3],
  [3, 4],
  [4, 5],
  [5, 6],
  [6, 1],
  [1, 4],
  [2, 5],
  [3, 6],
];

/** Six buses and eight hours. `peakerCost` is the price of the dearest unit, which only an outage calls on. */
export function smallCase(peakerCost = 40) {
  const lines = ENDS.map(([from, to], index) => [
    `l${index + 1}`,
    { 'Source bus': `b${from}`, 'Target bus': `b${to}`, 'Susceptance (S)': 10 },
  ]);
  const bus = (share: number) => ({ 'Load (MW)': LOAD_MW.map((mw) => mw * share) });
  return {
    Parameters: { Version: '0.4', 'Time horizon (h)': LOAD_MW.length },
    Buses: { b1: bus(0), b2: bus(0.5), b3: bus(0), b4: bus(0.25), b5: bus(0), b6: bus(0.25) },
    Generators: {
      base: unit('b1', [20, 100], 10, {
        'Initial status (h)': 4,
        'Initial power (MW)': 60,
        'Ramp up limit (MW)': 35,
        'Ramp down limit (MW)': 35,
      }),
      middle: unit('b3', [10, 80], 20, { 'Minimum uptime (h)': 4 }),
      peaker: unit('b5', [10, 90], peakerCost, {}),
    },
    'Transmission lines': Object.fromEntries(lines),
  };
}

export const SMALL_REGIONS = { west: ['b1', 'b2'], centre: ['b3', 'b4'], east: ['b5', 'b6'] };

/** `base` gives 700 MWh at $10, and `middle` the other 140 MWh at $20. */
export const SMALL_OPTIMUM = 700 * 10 + 140 * 20;

/** Loose thresholds halve a run's iterations, and it still passes through all four phases. */
export const LOOSE = { alpha: 20, beta: 20, gap: 0.2 };
