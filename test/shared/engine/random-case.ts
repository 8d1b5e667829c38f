import { buildCase, randomEnds, seeded } from '../grid/build.ts';

/** A small grid that uses every rule by chance. Shedding keeps it feasible, and one flexible unit its reserve. */
export function randomCase(seed) {
  const random = seeded(seed);
  const chance = (share) => random() < share;
  const [steps, buses] = [random.int(2, 7), random.int(3, 9)];
  const byStep = (make) => Array.from({ length: steps }, make);
  const lines = randomEnds(random, buses, random.int(1, 4)).map(([from, to]) => {
    const normal = chance(0.4) ? random(25, 90) : Infinity;
    const tripped = chance(0.05) ? { tripped: byStep(() => chance(0.5)) } : {};
    return [
      from,
      to,
      random(200, 900),
      { normal, emergency: 1.3 * normal, phaseShiftRad: chance(0.1) ? random(-0.02, 0.02) : 0, ...tripped },
    ];
  });
  const unit = () => {
    const [min, width, price, base] = [random(0, 40), random(10, 40), random(10, 50), random(0, 300)];
    const mw = [min, min + width, min + 2 * width];
    const cost = [base + min * price, base + mw[1] * price, base + mw[1] * price + width * price * random(1, 1.6)];
    const initialSteps = random.int(1, 5) * (chance(0.5) ? 1 : -1);
    const limit = (low) => (chance(0.5) ? low + random(5, 40) : Infinity);
    const warm = random(0, 400);
    return {
      bus: random.int(0, buses),
      curve: byStep(() => ({ mw, cost })),
      initialSteps,
      minUpSteps: random.int(1, 4),
      minDownSteps: random.int(1, 4),
      rampUpMw: limit(5),
      rampDownMw: limit(5),
      startupLimitMw: limit(min),
      shutdownLimitMw: limit(min),
      initialMw: initialSteps > 0 ? random(min, mw[2]) : 0,
      startups: [
        { delaySteps: 1, cost: warm },
        { delaySteps: 3, cost: warm + random(0, 400) },
      ],
      ...(chance(0.1) ? { tripped: byStep(() => chance(0.3)) } : {}),
    };
  };
  const grid = buildCase({
    steps,
    loads: Array.from({ length: buses }, () => (chance(0.7) ? byStep(() => random(5, 250 / buses + 15)) : 0)),
    lines,
    contingencies: lines.flatMap((_, line) => (chance(0.2) ? [line] : [])),
    reserves: chance(0.7) ? [random(0, 30)] : [],
    thermal: [
      { bus: random.int(0, buses), min: 5, max: 60, price: 90 },
      ...Array.from({ length: random.int(3, 8) }, unit),
    ],
    profiled: chance(0.5) ? [{ max: byStep(() => random(0, 80)) }] : [],
    storage: chance(0.3)
      ? [{ bus: random.int(0, buses), efficiency: 0.9, initialLevelMwh: 20, allowSimultaneous: byStep(() => false) }]
      : [],
  });
  if (chance(0.3)) {
    grid.flexibleLoads.push({
      name: 'd',
      bus: random.int(0, buses),
      demandMw: byStep(() => 20),
      revenue: byStep(() => random(10, 80)),
    });
  }
  return { grid, regions: random.int(2, Math.min(buses, 4) + 1) };
}
