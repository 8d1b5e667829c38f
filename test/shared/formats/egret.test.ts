import { describe, expect, it } from 'vitest';
import { readCase } from '../../../shared/formats/read-case.ts';
import { writeCase } from '../../../shared/formats/write-case.ts';
import { optimumByMps } from '../engine/engine.ts';
import { EGRET_COST, egret, readEgret, series } from './other-tools.ts';
import { fileOf, refusal } from './samples.ts';

const coal = (keys) => (elements) => Object.assign(elements.generator.coal, keys);
const line = (keys) => (elements) => Object.assign(elements.branch.ab, keys);
const add = (kind, named) => (elements) => Object.assign(elements, { [kind]: { ...elements[kind], ...named } });
const battery = { bus: 'b', energy_capacity: 40, max_charge_rate: 10, max_discharge_rate: 12 };

describe("Egret's data, in half-hour steps", () => {
  it('has its hourly figures scaled to the step, and its defaults', async () => {
    const grid = await readEgret();
    expect(grid).toMatchObject({ steps: 2, stepMinutes: 30, balancePenalty: [5e5, 5e5], warnings: [] });
    expect(grid.buses[1]).toEqual({ name: 'b', loadMw: [80, 100], area: 'east' });
    expect(grid.lines[0]).toMatchObject({ susceptance: 1000, overflowPenalty: [Infinity, Infinity] });
    expect(grid.dcLines[0]).toMatchObject({ minMw: [-20, -20], maxMw: [20, 20] });
    expect(grid.profiled[0]).toMatchObject({ maxMw: [60, 60], cost: [25, 25] });
    expect(grid.thermal[0].curve[0]).toEqual({ mw: [20, 100], cost: [200, 1000] });
    expect(grid.thermal[0]).toMatchObject({ rampUpMw: 30, startupLimitMw: 35, shutdownLimitMw: 50, initialSteps: 8 });
  });

  it('cuts a quadratic into two segments, on a range that may vary', async () => {
    const p_cost = { data_type: 'cost_curve', cost_curve_type: 'polynomial', values: { 0: 40, 2: 0.5 } };
    const { thermal } = await readEgret(
      coal({ p_fuel: null, p_cost, p_max: series(100, 20), non_fuel_no_load_cost: 60 }),
    );
    expect(thermal[0].curve).toEqual([
      { mw: [20, 60, 100], cost: [150, 950, 2550] },
      { mw: [20], cost: [150] },
    ]);
  });

  it('prices the fuel of each start-up category', async () => {
    const startup_fuel = [
      [1, 100],
      [4, 300],
    ];
    const { thermal } = await readEgret(coal({ startup_fuel, non_fuel_startup_cost: 5, shutdown_cost: 9 }));
    expect(thermal[0].shutdownCost).toBe(9);
    expect(thermal[0].startups).toEqual([
      { delaySteps: 2, cost: 205 },
      { delaySteps: 8, cost: 605 },
    ]);
  });

  it('shares a distributed load, adds shunts, and keeps a priced load apart', async () => {
    const grid = await readEgret((elements) => {
      const bus = { data_type: 'load_distribution_factor', values: { a: 0.25, b: 0.75 } };
      add('load', { spread: { bus, p_load: 40 }, pump: { bus: 'a', p_load: 7, p_price: 30 } })(elements);
      add('load', { idle: { bus: 'a', p_load: 99, in_service: false } })(elements);
      add('shunt', { s: { bus: 'a', shunt_type: 'fixed', gs: 2, bs: 19 } })(elements);
    });
    expect(grid.buses.flatMap(({ loadMw }) => loadMw)).toEqual([12, 12, 110, 130]);
    expect(grid.flexibleLoads).toMatchObject([{ name: 'pump', demandMw: [7, 7], revenue: [15, 15] }]);
  });

  it('keeps a transformer, a planned outage and an interface through a conversion', async () => {
    const grid = await readEgret((elements) => {
      line({ branch_type: 'transformer', transformer_tap_ratio: 1.25, planned_outage: series(false, true) })(elements);
      add('interface', { tie: { lines: ['ab'], line_orientation: [-1], minimum_limit: -40, violation_penalty: 8 } })(
        elements,
      );
    });
    expect(grid.lines[0]).toMatchObject({ susceptance: 800, tripped: [false, true] });
    expect(grid.interfaces).toMatchObject([{ lines: [{ weight: -1 }], lowerMw: [-40, -40], overflowPenalty: [4, 4] }]);
    expect(await readCase(fileOf(writeCase(grid)))).toEqual(grid);
  });

  it('has storage begin and end half full, and leak from the second step on', async () => {
    const { storage } = await readEgret(add('storage', { s: { ...battery, retention_rate_60min: 0.25 } }));
    expect(storage[0]).toMatchObject({ initialLevelMwh: 20, lastMinLevelMwh: 20, lossFactor: [0, 0.5] });
    expect(storage[0].allowSimultaneous).toEqual([false, false]);
  });

  it("nests an area's spinning reserve in the system's, and that in the non-spinning", async () => {
    const { reserves, thermal } = await readEgret((elements, system) => {
      Object.assign(system, { spinning_reserve_requirement: 8, non_spinning_reserve_requirement: series(4, 6) });
      add('area', { west: { spinning_reserve_requirement: 3 } })(elements);
      coal({ spinning_cost: 6, fast_start: true, non_spinning_capacity: 25 })(elements);
    });
    expect(reserves).toMatchObject([
      { name: 'spinning', parent: 1, amountMw: [8, 8], shortfallPenalty: [1e5, 1e5] },
      { name: 'non-spinning', kind: 'non-spinning', amountMw: [12, 14] },
      { name: 'spinning, area west', parent: 0, amountMw: [3, 3] },
    ]);
    expect(thermal[0]).toMatchObject({ reserves: [2, 1], nonSpinningMw: 25 });
    expect(thermal[0].offers[0]).toEqual({ cost: [3, 3], limitMw: [10, 10] });
  });

  it('is an optimal power flow where it has no times', async () => {
    const grid = await readEgret((elements, system) => {
      Object.assign(system, { time_keys: undefined, time_period_length_minutes: undefined });
      elements.load.town.p_load = 80;
    });
    expect(grid).toMatchObject({ steps: 1, thermal: [{ mustRun: [true], rampUpMw: Infinity }] });
  });

  it('never sheds to save money in a power flow, where a renewable has a curve too', async () => {
    const grid = await readEgret((elements, system) => {
      Object.assign(system, { time_keys: undefined, time_period_length_minutes: undefined, load_mismatch_cost: 30 });
      elements.load.town.p_load = 80;
      elements.generator.gas.p_cost = { cost_curve_type: 'polynomial', values: { 1: 3e6 } };
    });
    expect(await optimumByMps(grid)).toBeCloseTo(70 * 20 + 10 * 3e6, 1);
  });

  it.each([
    [{ baseMVA: 7 }, [1e6, 5e5, 1e5, 2e5, 1.5e5]],
    [{ load_mismatch_cost: 4000, regulation_penalty_price: 9 }, [4000, 2000, 400, 800, 600]],
    [{ reserve_shortfall_cost: 6, spinning_reserve_penalty_price: 0 }, [1e6, 5e5, 6, 0, 1.5e5]],
    [{ contingency_flow_violation_cost: 8, non_spinning_reserve_penalty_price: 2 }, [1e6, 8, 1e5, 2e5, 2]],
  ])('with %j, has each penalty that is not given as a share of that for shedding', async (given, perMwh) => {
    const { balancePenalty, lines, reserves } = await readEgret((elements, system) => {
      const amounts = { reserve_requirement: 1, spinning_reserve_requirement: 1, non_spinning_reserve_requirement: 1 };
      Object.assign(system, amounts, given);
      line({ rating_emergency: 60 })(elements);
      add('contingency', { c: { branch_contingency: 'ab' } })(elements);
    });
    const penalties = [balancePenalty, lines[0].overflowPenalty, ...reserves.map((one) => one.shortfallPenalty)];
    expect(penalties.map(([perStep]) => 2 * perStep)).toEqual(perMwh);
  });

  it('starts a dear unit sooner than shed 1 MW', async () => {
    const peaker = { generator_type: 'thermal', bus: 'b', p_max: 9, initial_status: -1, initial_p_output: 0 };
    const grid = await readEgret((elements) => {
      elements.generator.gas.p_max = 29;
      add('generator', { peaker: { ...peaker, startup_cost: 90_000, p_cost: { values: [[0, 0]] } } })(elements);
    });
    // Once on, the peaker's 9 MW are free in both steps.
    expect(await optimumByMps(grid)).toBeCloseTo(EGRET_COST - 9 * 50 + 90_000);
  });

  it('clears virtual offers and bids at their prices', async () => {
    const virtual = (bus, p_min, p_max, p_cost) => ({ generator_type: 'virtual', bus, p_min, p_max, p_cost });
    const grid = await readEgret(add('generator', { inc: virtual('b', 0, 4, 35), dec: virtual('a', -6, 0, 45) }));
    expect(await optimumByMps(grid)).toBeCloseTo(EGRET_COST - 4 * (50 - 35) - 6 * (45 - 20));
  });

  it.each([
    [{ discharge_efficienty: 0.8 }, 0.8, []],
    [{ discharge_efficiency: 1 }, 1, []],
    [{ discharge_efficiency: 0.7 }, 0.7, [/applied here, while Egret itself reads only .*"s"/]],
    [{ discharge_efficiency: 0.7, discharge_efficienty: 0.8 }, 0.8, [/gave way .*"s"/]],
  ])('discharges storage with %j at %d', async (keys, efficiency, told) => {
    const { storage, warnings } = await readEgret(add('storage', { s: { ...battery, ...keys } }));
    expect([storage[0].discharge.efficiency[0], warnings]).toEqual([
      efficiency,
      told.map((one) => expect.stringMatching(one)),
    ]);
  });

  it('rounds a delay of two and a half steps to two', async () => {
    const { thermal } = await readEgret(
      coal({
        startup_cost: [
          [0, 1],
          [1.25, 9],
        ],
      }),
    );
    expect(thermal[0].startups.map(({ delaySteps }) => delaySteps)).toEqual([1, 2]);
  });

  it.each([
    [coal({ p_max: series(100, 90, 80) }), /beyond its "time_keys" were skipped/],
    [coal({ generator_type: undefined }), /Egret leaves them out: "coal"/],
    [coal({ Shutdown_Cost: 5 }), /Egret itself skips.*"Shutdown_Cost"/],
    [coal({ startup_cost: 5, startup_fuel: 7 }), /"startup_fuel" gave way.*"coal"/],
    [coal({ p_fuel: null }), /output is free.*"coal"/],
    [coal({ startup_curv: [5] }), /were skipped: "startup_curv"/],
    [add('shunt', { s: { bus: 'a', shunt_type: 'variable', gs: 2 } }), /only a shunt of the type "fixed".*"s"/],
    [(elements) => Object.assign(elements, { branch: {} }), /each bus balances by itself/],
  ])('warns of difference %#', async (change, warning) => {
    expect((await readEgret(change)).warnings).toContainEqual(expect.stringMatching(warning));
  });

  it('warns of a key that it does not read', async () => {
    expect((await readEgret(coal({ co2_rate: 0.9, pg: 70 }))).warnings).toEqual([
      expect.stringMatching(/: "co2_rate"\.$/),
    ]);
  });

  it('lists each such key once, however many elements have it', async () => {
    const { warnings } = await readEgret(({ bus, load }) => {
      for (const element of [bus.a, bus.b, load.town]) Object.assign(element, { county: 1, grid_code: 2 });
    });
    expect(warnings).toEqual([expect.stringMatching(/: "county", "grid_code"\.$/)]);
  });

  it("passes over Python's NaN where it changes nothing, and refuses it elsewhere", async () => {
    const withNaN = (key) =>
      readCase(fileOf(JSON.stringify(egret()).replace(new RegExp(`"${key}":\\d+`), `"${key}":NaN`)));
    expect(await withNaN('q_load')).toEqual(await readEgret());
    expect(await refusal(() => withNaN('ramp_up_60min'))).toMatch(/"coal": "ramp_up_60min".*found NaN/);
  });

  it('names every feature that is not modelled, with its element', async () => {
    const message = await refusal(() =>
      readEgret((elements) => {
        add('storage', { s: { ...battery, ramp_up_input_60min: 4 } })(elements);
        add('fuel_supply', { pipe: { fuel_supply_type: 'instantaneous', fuel_available: 9 } })(elements);
        coal({ startup_curve: [5], fuel_supply: 'pipe', startup_fuel: 3 })(elements);
      }),
    );
    expect(message).toMatch(/curves: "coal".*storage: "s".*fuel supply.*"coal"/);
    expect(message).not.toMatch(/Flexible/);
  });

  it.each([
    [coal({ min_up_tme: 3 }), 'generator "coal": unknown key "min_up_tme"; did you mean "min_up_time"?'],
    [coal({ p_max: series(100) }), 'generator "coal": "p_max": the list has length 1, but the number of steps is 2'],
    [coal({ fuel_cost: null }), 'generator "coal": "p_fuel" needs a "fuel_cost"'],
    [line({ reactance: 0 }), 'branch "ab": "reactance": expected a number other than 0'],
    [add('load', { l: { bus: 'c', p_load: 1 } }), 'load "l": "bus": unknown bus "c"'],
    [add('storages', { s: battery }), '"elements": unknown kind "storages"; did you mean "storage"?'],
  ])('refuses fault %#', async (change, message) => {
    expect(await refusal(() => readEgret(change))).toContain(`case.json: ${message}`);
  });
});

// Coal gives 70 MW at 20 $/MWh in both half hours. Each MW that it must hold back costs 30 more, for an hour in all.
describe("Egret's further products and its fuel", () => {
  const all =
    (...changes) =>
    (elements, system) => {
      for (const change of changes) change(elements, system);
    };
  const asks = (keys) => (_, system) => Object.assign(system, keys);
  const agc = { agc_capable: true, ramp_agc: 1, p_max_agc: 68, agc_fixed_cost: 6, agc_marginal_cost: 2 };

  it.each([
    ['regulation, within its range', all(coal(agc), asks({ regulation_up_requirement: 4 })), 6 * 30 + 6 + 4 * 2],
    [
      'regulation beyond five minutes of its ramp',
      all(coal(agc), asks({ regulation_up_requirement: 6, regulation_penalty_price: 90 })),
      7 * 30 + 6 + 5 * 2 + 90,
    ],
    [
      'regulation that is fixed on',
      all(coal({ ...agc, fixed_regulation: 1 }), asks({ regulation_up_requirement: 0 })),
      2 * 30 + 6,
    ],
    [
      'flexible ramp beyond 20 minutes of its ramp',
      asks({ flexible_ramp_up_requirement: 25, flexible_ramp_penalty_price: 7 }),
      5 * 7,
    ],
    [
      'supplemental reserve on top of spinning',
      asks({
        spinning_reserve_requirement: 10,
        supplemental_reserve_requirement: 25,
        supplemental_reserve_penalty_price: 9,
      }),
      5 * 9,
    ],
    // Ten minutes' 10 MW take 30 MW of a half hour's ramp, so the first step stays at 60 MW and so does the second.
    [
      'reserve that takes its ramp',
      asks({ spinning_reserve_requirement: 10, reserve_ramping_constraints: true }),
      10 * 30,
    ],
    [
      "an area's spinning reserve, for its non-spinning too",
      add('area', { west: { spinning_reserve_requirement: 3, non_spinning_reserve_requirement: 2 } }),
      0,
    ],
    [
      'a fuel supply',
      all(
        coal({ fuel_supply: 'pipe' }),
        add('fuel_supply', { pipe: { fuel_supply_type: 'instantaneous', fuel_available: series(350, 300) } }),
      ),
      5 * 30,
    ],
  ])('%s', async (_, change, more) => {
    expect(await optimumByMps(await readEgret(change))).toBeCloseTo(EGRET_COST + more, 4);
  });
});
