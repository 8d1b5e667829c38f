import { buildCase, randomEnds, seeded } from '../grid/build.ts';

/** What makes a grid awkward to share among regions. Each changes a plain grid in place. */
const FEATURES = {
  islands({ grid, random, addBus }) {
    const [lit, dark, far] = [addBus(20), addBus(5), addBus(15)];
    grid.lines.push({ ...grid.lines[0], name: 'spur', from: lit, to: far });
    grid.thermal.push({ ...grid.thermal[0], name: 'lone', bus: random() < 0.5 ? lit : far });
    if (random() < 0.5) grid.thermal.push({ ...grid.thermal[1], name: 'cut-off', bus: dark });
  },
  'phase shifters'({ grid, random }) {
    for (const line of grid.lines) if (random() < 0.4) line.phaseShiftRad = random(-0.08, 0.08);
  },
  outages({ grid, random, byStep }) {
    for (const line of grid.lines) if (random() < 0.3) line.tripped = byStep(() => random() < 0.4);
  },
  'parallel lines'({ grid, random }) {
    const twins = grid.lines.filter(() => random() < 0.4);
    grid.lines.push(...twins.map((line) => ({ ...line, name: `${line.name}b`, from: line.to, to: line.from })));
  },
  'negative susceptance'({ grid, random, addBus }) {
    // A series capacitor that cancels a third of a line's reactance.
    const [line, middle] = [grid.lines[random.int(0, grid.lines.length)], addBus(0)];
    grid.lines.push({ ...line, name: 'capacitor', from: middle, susceptance: -3 * line.susceptance });
    line.to = middle;
  },
  contingencies({ grid, random, byStep }) {
    for (const [at, line] of grid.lines.entries()) {
      const limitMw = random(35, 80);
      if (random() < 0.5) line.emergencyLimitMw = byStep(() => limitMw);
      if (random() < 0.6) grid.contingencies.push({ name: `c${at}`, line: at });
    }
  },
  interfaces({ grid, random, byStep }) {
    grid.interfaces = [1, 2, 3].map((count) => {
      const first = random.int(0, grid.lines.length - count + 1);
      const [limitMw, penalty] = [random(10, 50), random() < 0.5 ? 30 : 2000];
      return {
        name: `i${count}`,
        lines: Array.from({ length: count }, (_, at) => ({ line: first + at, weight: random() < 0.5 ? 1 : -0.5 })),
        lowerMw: byStep(() => (random() < 0.3 ? -Infinity : -limitMw)),
        upperMw: byStep(() => limitMw),
        overflowPenalty: byStep(() => penalty),
      };
    });
  },
  'DC lines'({ grid, random, byStep }) {
    grid.dcLines = [1, 0.95].map((efficiency, at) => ({
      name: `d${at}`,
      from: at,
      to: random.int(2, grid.buses.length),
      efficiency,
      minMw: byStep(() => (efficiency < 1 ? 0 : -25)),
      maxMw: byStep(() => 25),
      cost: byStep(() => at),
    }));
  },
  'hard limits'({ grid, random, byStep }) {
    for (const line of grid.lines) {
      if (random() < 0.6) line.overflowPenalty = byStep(() => Infinity);
      if (random() < 0.3) line.angleRangeRad = [random(-0.2, -0.05), random(0.05, 0.2)];
    }
  },
  'local reserves'({ grid, random, byStep, regionOf }) {
    grid.reserves = [Infinity, 40].map((penalty, at) => ({
      name: `r${at}`,
      kind: 'spinning',
      amountMw: byStep(() => random(3, 20)),
      shortfallPenalty: byStep(() => penalty),
    }));
    const homes = grid.thermal.slice(0, 2).map(({ bus }) => regionOf[bus]);
    for (const unit of grid.thermal) unit.reserves = [0, 1].filter((at) => homes[at] === regionOf[unit.bus]);
  },
  'regions without thermal units'({ grid, byStep, random, regionOf }) {
    for (const unit of grid.thermal) unit.bus = regionOf[unit.bus] === 0 ? unit.bus : 0;
    const flat = (value) => byStep(() => value);
    grid.profiled.push({ name: 'w', bus: 1, minMw: flat(0), maxMw: byStep(() => random(0, 60)), cost: flat(1) });
  },
};

export const FEATURE_NAMES = Object.keys(FEATURES);

/** A small grid with these features, or else with some by chance, in regions that need not be connected. */
export function awkwardCase(seed, features?) {
  const random = seeded(seed);
  const [steps, buses, regions] = [random.int(2, 5), random.int(5, 10), random.int(2, 4)];
  const byStep = (make) => Array.from({ length: steps }, make);
  const grid = buildCase({
    steps,
    loads: Array.from({ length: buses }, () => (random() < 0.7 ? byStep(() => random(10, 45)) : 0)),
    lines: randomEnds(random, buses, random.int(2, 5)).map(([from, to]) => [
      from,
      to,
      random(200, 900),
      { normal: random() < 0.4 ? random(30, 90) : Infinity },
    ]),
    thermal: Array.from({ length: random.int(5, 8) }, (_, at) => ({
      bus: random.int(0, buses),
      min: at < 2 ? 0 : random(0, 20),
      max: random(50, 110),
      price: random(10, 60),
      startups: [{ delaySteps: 1, cost: random(0, 200) }],
      initialSteps: random() < 0.5 ? 3 : -3,
    })),
  });
  const regionOf = grid.buses.map((_, bus) => (bus < regions ? bus : random.int(0, regions)));
  const addBus = (mw) => {
    regionOf.push(random.int(0, regions));
    return grid.buses.push({ name: `b${grid.buses.length}`, loadMw: byStep(() => mw) }) - 1;
  };
  const chosen = features ?? FEATURE_NAMES.filter(() => random() < 0.3);
  for (const name of chosen) FEATURES[name]({ grid, random, byStep, addBus, regionOf });
  const partition = Array.from({ length: regions }, (_, region) => ({
    name: `region-${region}`,
    buses: [...regionOf.keys()].filter((bus) => regionOf[bus] === region),
  }));
  return { grid, partition, features: chosen };
}
