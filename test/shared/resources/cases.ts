import { Warnings } from '../../../shared/formats/messages.ts';
import { readNative } from '../../../shared/formats/ucjl/read.ts';
import { randomCase } from '../engine/random-case.ts';
import { seeded } from '../grid/build.ts';

/** A thermal unit at bus `a` with a straight cost, on before the first step. */
export const unit = (price, { min = 0, max = 100, ...keys } = {}) => ({
  Bus: 'a',
  'Production cost curve (MW)': [min, max],
  'Production cost curve ($)': [min * price, max * price],
  'Initial status (h)': 10,
  'Initial power (MW)': min,
  ...keys,
});

export const OFF_BEFORE = { 'Initial status (h)': -10, 'Initial power (MW)': 0 };

export const store = (keys = {}) => ({
  Bus: 'a',
  'Maximum level (MWh)': 100,
  'Maximum charge rate (MW)': 0,
  'Maximum discharge rate (MW)': 50,
  'Charge cost ($/MW)': 0,
  'Discharge cost ($/MW)': 0,
  ...keys,
});

export const A_TO_B = { 'Source bus': 'a', 'Target bus': 'b' };
export const line = (keys = {}) => ({ ...A_TO_B, 'Susceptance (S)': 100, ...keys });

/** Two buses and a line, with `loadMw` by step at `b`. */
export const documentOf = (loadMw, sections = {}) => ({
  Parameters: { 'Time horizon (h)': loadMw.length },
  Buses: { a: { 'Load (MW)': 0 }, b: { 'Load (MW)': loadMw } },
  'Transmission lines': { ab: line() },
  ...sections,
});

export const caseOf = (loadMw, sections = {}) => readNative(documentOf(loadMw, sections), new Warnings());

/** A random small grid with every further resource and kind of reserve. All its reserves are soft. */
export function richCase(seed) {
  const { grid } = randomCase(seed);
  const random = seeded(1000 + seed);
  const byStep = (make) => Array.from({ length: grid.steps }, make);
  const bus = () => random.int(0, grid.buses.length);
  const reserves = ['spinning', 'spinning', 'non-spinning', 'non-spinning', 'down', 'down'].map((kind, at) => ({
    name: `r${at}`,
    kind,
    amountMw: byStep(() => random(0, 25)),
    shortfallPenalty: byStep(() => random(20, 300)),
    parent: [1, 2, undefined, 2, 5, undefined][at],
  }));
  const thermal = grid.thermal.map((own) => {
    const held = [...reserves.keys()].filter(() => random() < 0.6);
    const offer = () => ({
      cost: byStep(() => random(-1, 6)),
      limitMw: byStep(() => (random() < 0.6 ? random(0, 20) : Infinity)),
    });
    const offers = random() < 0.7 ? held.map(offer) : undefined;
    return { ...own, reserves: held, offers, shutdownCost: random(0, 300), nonSpinningMw: random(0, 30) };
  });
  const way = () => ({
    minMw: byStep(() => 0),
    maxMw: byStep(() => 15),
    cost: byStep(() => 1),
    efficiency: byStep(() => 0.9),
  });
  const loss = [0, 0.01, 0.4][random.int(0, 3)];
  const lake = {
    ...{ name: 'lake', bus: bus(), cyclic: random() < 0.7, initialLevelMwh: 10, charge: way(), discharge: way() },
    ...{ minLevelMwh: byStep(() => 0), maxLevelMwh: byStep(() => 30), lastMinLevelMwh: 0, lastMaxLevelMwh: Infinity },
    ...{ lossFactor: byStep(() => loss), inflowMw: byStep(() => random(0, 25)), allowSimultaneous: byStep(() => true) },
  };
  const cable = {
    ...{ name: 'cable', from: 0, to: grid.buses.length - 1, efficiency: 0.95 },
    ...{ minMw: byStep(() => -random(0, 20)), maxMw: byStep(() => random(0, 20)), cost: byStep(() => random(-1, 2)) },
  };
  return { ...grid, reserves, thermal, storage: [...grid.storage, lake], dcLines: [cable] };
}
