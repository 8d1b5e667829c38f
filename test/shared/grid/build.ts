import { seededRandom } from '../../../shared/random.ts';

/** Small cases for tests, written with single numbers where a value does not change. */
export function buildCase({ steps = 1, stepMinutes = 60, loads, lines = [], thermal = [], ...rest }) {
  const series = (value) => (Array.isArray(value) ? value : new Array(steps).fill(value));
  const direction = (maxMw, efficiency) => ({
    minMw: series(0),
    maxMw: series(maxMw),
    cost: series(0.01),
    efficiency: series(efficiency),
  });
  return {
    steps,
    stepMinutes,
    balancePenalty: series(1000),
    buses: loads.map((load, bus) => ({ name: `b${bus}`, loadMw: series(load) })),
    lines: lines.map(([from, to, susceptance = 1, { normal = Infinity, emergency = Infinity, ...more } = {}], at) => ({
      name: `l${at}`,
      from,
      to,
      susceptance,
      phaseShiftRad: 0,
      normalLimitMw: series(normal),
      emergencyLimitMw: series(emergency),
      overflowPenalty: series(5000),
      ...more,
    })),
    contingencies: (rest.contingencies ?? []).map((line) => ({ name: `c${line}`, line })),
    reserves: (rest.reserves ?? []).map((mw, at) => ({
      name: `r${at}`,
      kind: 'spinning',
      amountMw: series(mw),
      shortfallPenalty: series(Infinity),
    })),
    thermal: thermal.map(({ min = 0, max = 100, price = 10, must = false, fixed = null, ...more }, at) => ({
      name: `g${at}`,
      bus: 0,
      curve: series({ mw: [min, max], cost: [min * price, max * price] }),
      startups: [{ delaySteps: 1, cost: 0 }],
      shutdownCost: 0,
      nonSpinningMw: 0,
      minUpSteps: 1,
      minDownSteps: 1,
      rampUpMw: Infinity,
      rampDownMw: Infinity,
      startupLimitMw: Infinity,
      shutdownLimitMw: Infinity,
      initialSteps: 10,
      initialMw: more.initialSteps < 0 ? 0 : min,
      mustRun: series(must),
      fixedStatus: series(fixed),
      reserves: (rest.reserves ?? []).map((_, reserve) => reserve),
      ...more,
    })),
    profiled: (rest.profiled ?? []).map(({ min = 0, max }, at) => ({
      name: `w${at}`,
      bus: 0,
      minMw: series(min),
      maxMw: series(max),
      cost: series(0),
    })),
    flexibleLoads: [],
    dcLines: [],
    losses: [],
    energyLimits: [],
    interfaces: [],
    storage: (rest.storage ?? []).map(({ min = 0, max = 100, rate = 10, efficiency = 1, loss = 0, ...more }, at) => ({
      name: `s${at}`,
      bus: 0,
      minLevelMwh: series(min),
      maxLevelMwh: series(max),
      lastMinLevelMwh: 0,
      lastMaxLevelMwh: Infinity,
      initialLevelMwh: 0,
      cyclic: false,
      inflowMw: series(0),
      lossFactor: series(loss),
      allowSimultaneous: series(true),
      charge: direction(rate, efficiency),
      discharge: direction(rate, efficiency),
      ...more,
    })),
    warnings: [],
  };
}

/** Numbers in [low, high); `.int` gives whole ones. */
export function seeded(seed) {
  const next = seededRandom(seed);
  const random = (low = 0, high = 1) => low + (high - low) * next();
  return Object.assign(random, { int: (low, high) => Math.floor(random(low, high)) });
}

/** A random tree, and `extra` further lines that close loops. */
export function randomEnds(random, buses, extra) {
  const tree = Array.from({ length: buses - 1 }, (_, bus) => [random.int(Math.max(0, bus - 6), bus + 1), bus + 1]);
  const loops = Array.from({ length: extra }, () => {
    const from = random.int(0, buses);
    return [from, (from + random.int(1, Math.min(buses, 12))) % buses];
  });
  return [...tree, ...loops];
}
