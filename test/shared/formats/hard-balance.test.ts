import { describe, expect, it } from 'vitest';
import { readCase } from '../../../shared/formats/read-case.ts';
import { optimumByMps } from '../engine/engine.ts';
import { fileOf, pglibUc, readMatpower } from './samples.ts';

/** Bus 2 takes 1 MW from the one unit, at bus 1, over a branch unless there is a DC line. */
const matpower = (gencost, more = '') => `mpc.version = '2'; mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 1 0 0 0 1 1 0 230 1 1.1 0.9];
mpc.gen = [1 0 0 0 0 1 100 1 900 0];
mpc.branch = [1 2 0 0.1 0 0 0 0 0 0 ${more.includes('dcline') ? 0 : 1} -360 360];
mpc.gencost = [${gencost}];
${more}`;
const dcLine = (loss) => `mpc.dcline = [1 2 1 0 0 0 0 1 1 0 900 0 0 0 0 0 ${loss}];`;

describe('where the balance is hard in its own tool, the load is served', () => {
  it.each([
    ['a dear hour on', matpower('2 0 0 2 10 70000'), { units: 'unit,initial_status\n1,-5' }, 70_010],
    ['a dear DC line', matpower('2 0 0 2 10 0', `${dcLine(0)} mpc.dclinecost = [2 0 0 2 30000 0];`), {}, 30_010],
    ['a DC line that loses nearly all', matpower('2 0 0 2 50 0', dcLine(0.998)), {}, 500 * 50],
  ])('in MATPOWER, in spite of %s', async (_, text, tables, cost) => {
    expect(await optimumByMps(await readMatpower(text, tables))).toBeCloseTo(cost, 1);
  });

  it('in MATPOWER, in spite of a dear reserve', async () => {
    // The first unit holds the 5 MW for free only if it serves nothing. The second is on an island.
    const reserves = 'mpc.reserves.zones = [1 1]; mpc.reserves.req = 5; mpc.reserves.cost = [0; 40000];';
    const text = matpower('2 0 0 2 10 0; 2 0 0 2 0 0', reserves)
      .replace('900 0]', '5 0; 3 0 0 0 0 1 100 1 9 0]')
      .replace('0.9];', '0.9; 3 3 0 0 0 0 1 1 0 230 1 1.1 0.9];');
    expect(await optimumByMps(await readMatpower(text))).toBeCloseTo(40_010, 1);
  });

  const steady = (cost) => [{ mw: 1, cost }];
  it.each([
    ['no minimum times', { time_up_minimum: 0, time_down_minimum: 0, piecewise_production: steady(6e4) }, 6e4],
    [
      'start costs that fall',
      {
        startup: [
          { lag: 1, cost: 8e4 },
          { lag: 9, cost: 0 },
        ],
      },
      8e4,
    ],
    ['a unit that never stops', { ramp_shutdown_limit: 0, piecewise_production: steady(900) }, 24 * 900],
  ])('in pglib-uc, in spite of %s', async (_, keys, cost) => {
    const { steam } = pglibUc().thermal_generators;
    const range = { power_output_minimum: 1, power_output_maximum: 1, piecewise_production: steady(0) };
    const unit = { ...steam, ...range, time_up_minimum: 1, time_down_minimum: 1, startup: [], ...keys };
    // Only the first hour needs the unit. After it, a pump can take its output.
    const hours = (first, later) => [first, ...new Array(23).fill(later)];
    const pump = { power_output_minimum: hours(0, -1), power_output_maximum: hours(0, 0) };
    const document = {
      time_periods: 24,
      demand: hours(1, 0),
      thermal_generators: { unit },
      renewable_generators: { pump },
    };
    expect(await optimumByMps(await readCase(fileOf(document)))).toBeCloseTo(cost, 1);
  });
});
