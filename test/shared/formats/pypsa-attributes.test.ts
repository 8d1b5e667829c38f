import { describe, expect, it } from 'vitest';
import { ATTRIBUTES } from '../../../shared/formats/pypsa/attributes.ts';
import { csvOf, readPypsa } from './other-tools.ts';

const dispatched = { bus: 'a', p_nom: 50 };
const branch = { bus0: 'a', bus1: 'b', x: 2, r: 1, s_nom: 40 };

/** The first row of each table is the one that is changed. */
const ROWS = {
  network: [{ pypsa_version: '1.4.0' }],
  snapshots: [{}, {}],
  buses: [{ name: 'a' }, { name: 'b' }],
  loads: [{ bus: 'b', p_set: 7 }],
  generators: [{ ...dispatched, committable: 'True' }],
  links: [{ bus0: 'a', bus1: 'b', p_nom: 50 }],
  storage_units: [{ ...dispatched, inflow: 1 }],
  stores: [{ bus: 'a', e_nom: 50 }],
  lines: [branch, { ...branch, type: 'line_types0', length: 3 }],
  transformers: [branch, { ...branch, type: 'transformer_types0', tap_position: 2 }],
  line_types: [{ x_per_length: 1, r_per_length: 1 }],
  transformer_types: [{ s_nom: 9, vsc: 9, tap_step: 1 }],
  global_constraints: [{ type: 'transmission_volume_expansion_limit' }],
  processes: [{ active: 'False' }],
};

const DC = { buses: { carrier: 'DC' } };
const CAPPED = {
  global_constraints: { type: 'operational_limit', carrier_attribute: 'gas' },
  generators: { carrier: 'gas' },
};
const TYPED = (list) => ({ [list]: { type: `${list.slice(0, -1)}_types0`, length: 3 } });

/** What else must be set for an attribute to have an effect. `second` is for a table's second row. */
const SETTINGS = {
  'network.pypsa_version': { lines: { v_ang_max: 9 } },
  'snapshots.snapshot': {
    files: { 'loads-p_set.csv': ',loads0\nlate,5\n1,6' },
    second: { snapshots: { snapshot: 'late' } },
  },
  'buses.area': { second: { buses: { area: 'x' } } },
  'buses.zone': { second: { buses: { zone: 'x' } } },
  'buses.country': { second: { buses: { country: 'x' } } },
  'links.p_init': { links: { ramp_limit_down: 1, p_max_pu: 0.5, p_min_pu: -0.4 } },
  'links.ramp_limit_start_up': { links: { p_max_pu: 2 } },
  'links.ramp_limit_shut_down': { links: { p_max_pu: 2 } },
  'links.up_time_before': { links: { ramp_limit_up: 1 }, network: { pypsa_version: '1.3.0' } },
  'lines.r': DC,
  'snapshots.generators': { generators: { e_sum_max: 9 } },
  'global_constraints.carrier_attribute': CAPPED,
  'global_constraints.sense': CAPPED,
  'global_constraints.constant': CAPPED,
  'transformers.r': DC,
  'line_types.r_per_length': DC,
  'lines.length': TYPED('lines'),
  'lines.num_parallel': TYPED('lines'),
  'transformers.num_parallel': { transformers: { type: 'transformer_types0' } },
  'transformers.tap_position': { transformers: { type: 'transformer_types0' } },
};

/** The case, or the refusal. */
function outcome({ second, files, ...changes } = {}) {
  const tables = Object.entries(ROWS).map(([list, rows]) => {
    const changed = rows.map((row, at) => ({
      name: `${list}${at}`,
      ...row,
      ...(at === 0 ? changes[list] : second?.[list]),
    }));
    return [`${list}.csv`, csvOf(changed)];
  });
  return readPypsa({ ...Object.fromEntries(tables), 'loads-p_set.csv': undefined, ...files }).catch(String);
}

/** Gaps in the other rows are no effect of the attribute. */
const essence = (read) =>
  JSON.stringify(read.warnings ? { ...read, warnings: read.warnings.filter((one) => !/an empty/.test(one)) } : read);

describe.each(Object.entries(ATTRIBUTES))(
  "of the attributes in PyPSA's %s",
  (list, { fixed, varying, refused, idle }) => {
    const numbered = (attribute) => attribute.replace('#', '2');
    const refusedOnes = Object.values(refused).flatMap(Object.entries);

    it('each has one fate', () => {
      const all = [...fixed, ...varying, ...refusedOnes.map(([attribute]) => attribute), ...idle];
      expect(all.filter((attribute, at) => all.indexOf(attribute) !== at)).toEqual([]);
    });

    it('each that is read changes the case, or its warnings, or refuses it', async () => {
      const unread = [];
      for (const attribute of [...fixed, ...varying].map(numbered)) {
        const settings = SETTINGS[`${list}.${attribute}`] ?? {};
        const before = essence(await outcome(settings));
        const differs = async (value) =>
          essence(await outcome({ ...settings, [list]: { ...settings[list], [attribute]: value } })) !== before;
        if (!((await differs(0.5)) || (await differs(0)) || (await differs(-40)) || (await differs(1))))
          unread.push(attribute);
      }
      expect(unread).toEqual([]);
    });

    it('each that may vary is read from its series, and any other series is told of', async () => {
      for (const attribute of [...fixed, ...varying].map(numbered)) {
        const file = `${list}-${attribute}.csv`;
        const read = await outcome({ files: { [file]: `,${list}0\n0,oops\n1,oops` } });
        expect(varying.includes(attribute) ? read : read.warnings.join()).toContain(file);
      }
    });

    it('each that is refused is named, and each that is idle changes nothing', async () => {
      const refusal = await outcome({
        [list]: Object.fromEntries(refusedOnes.map(([one, usual]) => [one, usual === false ? 1 : 0.5])),
      });
      for (const [attribute] of refusedOnes) expect(refusal).toContain(`(${attribute}) in ${list}.csv: "${list}0"`);
      const plain = await outcome();
      expect(plain.steps).toBe(2);
      expect(await outcome({ [list]: Object.fromEntries(idle.map((one) => [numbered(one), 1])) })).toEqual(plain);
    });
  },
);
