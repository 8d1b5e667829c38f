import { buildCase, randomEnds, seeded } from '../grid/build.ts';

function randomUnit(random, steps) {
  const min = random.int(5, 30);
  const on = random() < 0.6;
  return {
    bus: random.int(0, 4),
    min,
    max: min + random.int(20, 70),
    price: random(10, 60),
    minUpSteps: random.int(1, 5),
    minDownSteps: random.int(1, 5),
    rampUpMw: random.int(10, 50),
    rampDownMw: random.int(10, 50),
    startupLimitMw: min + random.int(0, 20),
    shutdownLimitMw: min + random.int(0, 20),
    initialSteps: (on ? 1 : -1) * random.int(1, 5),
    startups: [1, 3].map((delaySteps) => ({ delaySteps, cost: delaySteps * 80 })),
    fixed: new Array(steps).fill(null).with(-1, random() < 0.3 ? random() < 0.5 : null),
  };
}

/** Four buses, four lumpy units and a store with a target, of which something trips. */
export function randomReplay(seed, { names = ['g0', 'l1', 's0', 'g2'], loops = 1 } = {}) {
  const random = seeded(seed);
  const steps = 6;
  const grid = buildCase({
    steps,
    stepMinutes: seed % 3 === 0 ? 30 : 60,
    loads: [0, 1, 2, 3].map(() => Array.from({ length: steps }, () => random(10, 50))),
    lines: randomEnds(random, 4, loops).map((ends) => [...ends, random(1, 5), { normal: random(30, 90) }]),
    thermal: [0, 1, 2, 3].map(() => randomUnit(random, steps)),
    storage: [{ bus: 2, initialLevelMwh: 20, lastMinLevelMwh: 30, loss: 0.02, efficiency: 0.9 }],
  });
  const outages = [{ name: names[seed % names.length], hour: random.int(0, 5) }];
  return { grid, hours: 7, horizonHours: random.int(1, 4), outages };
}
