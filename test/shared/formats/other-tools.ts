import { zipSync } from 'fflate';
import { readCase } from '../../../shared/formats/read-case.ts';
import { fileOf } from './samples.ts';

export const series = (...values) => ({ data_type: 'time_series', values });

/** Two half-hour steps. Coal at 20 $/MWh fills the line and the DC branch, 70 MW, and gas at 50 $/MWh does the rest. */
export const egret = () => ({
  system: { time_keys: ['0:00', '0:30'], time_period_length_minutes: 30, baseMVA: 100, reference_bus: 'a' },
  elements: {
    bus: { a: { base_kv: 230, area: 'west' }, b: { area: 'east' } },
    load: { town: { bus: 'b', p_load: series(80, 100), q_load: 12 } },
    branch: { ab: { from_bus: 'a', to_bus: 'b', reactance: 0.1, resistance: 0.01, rating_long_term: 50 } },
    dc_branch: { cable: { from_bus: 'a', to_bus: 'b', rating_long_term: 20 } },
    generator: {
      coal: {
        generator_type: 'thermal',
        bus: 'a',
        area: 'west',
        p_min: 20,
        p_max: 100,
        ramp_up_60min: 60,
        ramp_down_60min: 120,
        initial_status: 4,
        initial_p_output: 60,
        fuel_cost: 2,
        p_fuel: {
          data_type: 'fuel_curve',
          values: [
            [20, 200],
            [100, 1000],
          ],
        },
      },
      gas: { generator_type: 'renewable', bus: 'b', p_max: 60, p_cost: 50 },
    },
  },
});

export const EGRET_COST = (2 * 70 * 20 + (10 + 30) * 50) / 2;

export function readEgret(change = (_elements, _system) => {}) {
  const document = egret();
  change(document.elements, document.system);
  return readCase(fileOf(document));
}

/** Coal at 20 $/MWh sends 50 MW over the line, and 20 MW into a link that delivers 18. Gas at 50 $/MWh does the rest. */
export const pypsa = () => ({
  'network.csv': 'name,pypsa_version,srid\nTwo,1.3.0,4326',
  'snapshots.csv':
    ',snapshot,objective,stores,generators\n0,2030-01-01 00:00:00,1.0,1.0,1.0\n1,2030-01-01 01:00:00,1.0,1.0,1.0',
  'buses.csv': 'name,v_nom,x,y,country\na,200.0,9.1,52.3,DE\nb,200.0,4.9,52.4,NL',
  'loads.csv': 'name,bus,p_set\ntown,b,0.0\nmill,b,10.0',
  'loads-p_set.csv': ',town\n0,70.0\n1,90.0',
  'lines.csv': 'name,bus0,bus1,x,s_nom,s_max_pu\nab,a,b,40.0,100.0,0.5',
  'links.csv': 'name,bus0,bus1,p_nom,efficiency\ncable,a,b,20.0,0.9',
  'generators.csv':
    'name,bus,p_nom,p_min_pu,marginal_cost,committable,stand_by_cost\ncoal,a,100.0,0.2,20.0,True,30.0\ngas,b,60.0,0.0,50.0,False,0.0',
});

export const PYPSA_COST = 2 * (70 * 20 + 30) + (12 + 32) * 50;

export function zipOf(files, folder = '', level = 6) {
  const entries = Object.entries(files).filter(([, text]) => text !== undefined);
  return zipSync(Object.fromEntries(entries.map(([name, text]) => [folder + name, Buffer.from(text)])), { level });
}

export const readPypsa = (changed = {}) => readCase(fileOf(zipOf({ ...pypsa(), ...changed }, '', 0), 'net.zip'));

/** A table with a column for each key of any row. */
export function csvOf(rows) {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  return [columns, ...rows.map((row) => columns.map((column) => row[column] ?? ''))].join('\n');
}
