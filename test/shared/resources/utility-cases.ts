import { seeded } from '../grid/build.ts';
import { richCase } from './cases.ts';

/** A random small grid with every rule of a utility's day. All that could make it infeasible is soft. */
export function utilityCase(seed) {
  const grid = richCase(seed);
  const random = seeded(2000 + seed);
  const byStep = (make) => Array.from({ length: grid.steps }, make);
  const rules = [
    {
      isRegulation: true,
      responseMinutes: 15,
      durationMinutes: 15,
      rampFactor: [0, 1, 3][seed % 3],
      otherParents: [3],
    },
    { responseMinutes: 30, coversUnitLoss: true, shortfallPenalty: byStep(() => random(5, 60)) },
    { durationMinutes: 90 },
    {},
    { isRegulation: true, responseMinutes: 20, rampFactor: [2, 0.5, 1][seed % 3] },
    {},
  ];
  const holding = (holder) => ({ ...holder, reserves: [...rules.keys()].filter((k) => k === 1 || random() < 0.5) });
  const thermal = grid.thermal.map((unit) => {
    const { mw } = unit.curve[0];
    const regulation = {
      minMw: byStep(() => mw[0] + 3),
      maxMw: byStep(() => mw.at(-1) - 4),
      cost: byStep(() => 10 * random.int(0, 2)),
    };
    return unit.reserves.includes(0) && random() < 0.6 ? { ...unit, regulation } : unit;
  });
  const limitOn = ({ name, bus }, keys) => ({
    name: `use of ${name}`,
    units: [{ name, bus, perMwh: 8, perHourOn: 20 }],
    ...{ minimum: byStep(() => -Infinity), maximum: byStep(() => Infinity), elapsedSteps: 0, used: 0, ...keys },
  });
  const energyLimits = [
    limitOn(thermal[1], { minimum: byStep(() => 200 * grid.steps), periodSteps: grid.steps, penalty: 2 }),
    limitOn(thermal[2], { maximum: byStep(() => 500), periodSteps: 3, elapsedSteps: 1, used: 100, penalty: 5 }),
  ];
  const losses = grid.lines.flatMap(({ name, from, to, tripped }) => {
    const [flowMw, share] = [[0, 20, 60, 500], random(1e-4, 1e-3)];
    return random() < 0.5 ? [{ name, from, to, tripped, flowMw, lossMw: flowMw.map((mw) => share * mw * mw) }] : [];
  });
  return {
    ...grid,
    reserves: grid.reserves.map((reserve, k) => ({ ...reserve, ...rules[k] })),
    thermal,
    profiled: grid.profiled.map(holding),
    storage: grid.storage.map(holding),
    energyLimits,
    losses,
  };
}
