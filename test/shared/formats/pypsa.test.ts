import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { readCase } from '../../../shared/formats/read-case.ts';
import { pypsa, readPypsa, zipOf } from './other-tools.ts';
import { fileOf, refusal } from './samples.ts';

const everyFile = (change) => Object.fromEntries(Object.entries(pypsa()).map(([name, text]) => [name, change(text)]));
const weighted = (hours) => ({ 'snapshots.csv': pypsa()['snapshots.csv'].replaceAll('1.0', hours) });
const release = (version) => ({ 'network.csv': `name,pypsa_version\nTwo,${version}` });
/** A table of one component at bus a. */
const one = (list, keys) => ({ [`${list}.csv`]: `name,bus,${Object.keys(keys)}\nu,a,${Object.values(keys)}` });
const committable = (keys) => one('generators', { p_nom: 100, p_min_pu: 0.2, committable: 'True', ...keys });

describe('a PyPSA network', () => {
  it('is translated with its defaults', async () => {
    const grid = await readPypsa();
    expect(grid).toMatchObject({ steps: 2, stepMinutes: 60, warnings: [] });
    expect(grid.buses[1]).toEqual({ name: 'b', loadMw: [80, 100], area: 'NL' });
    expect(grid.lines).toMatchObject([{ susceptance: 1000, normalLimitMw: [50, 50] }]);
    expect(grid.dcLines).toMatchObject([{ minMw: [0, 0], maxMw: [20, 20], efficiency: 0.9 }]);
    expect(grid.profiled).toMatchObject([{ name: 'gas', maxMw: [60, 60], cost: [50, 50] }]);
    expect(grid.thermal[0]).toMatchObject({ initialSteps: 1, minUpSteps: 1, rampUpMw: Infinity });
    expect(grid.thermal[0].curve[0]).toEqual({ mw: [20, 100], cost: [430, 2030] });
  });

  it.each([
    [
      'by a spreadsheet',
      everyFile(
        (text) =>
          `\uFEFF${text
            .replaceAll(',', ';')
            .replace(/(\d)\.(\d+)(?![.\d])(?<!1\.3\.0)/g, '$1,$2')
            .replaceAll('True', 'TRUE')
            .replaceAll('\n', '\r\n')}`,
      ),
    ],
    ['in UTF-16', everyFile((text) => Buffer.from(`\uFEFF${text}`, 'utf16le'))],
    ['with its columns sorted and retyped', { 'loads.csv': 'Bus,Name,P Set\nb,town,0\nb,mill,10' }],
    ['with its series out of order', { 'loads-p_set.csv': ',town\n1,90\n0,70' }],
    [
      'by an older release',
      {
        'snapshots.csv': 'name,weightings\n2030-01-01 00:00:00,1\n2030-01-01 01:00:00,1',
        'loads-p_set.csv': 'name,town\n2030-01-01 00:00:00,70\n2030-01-01 01:00:00,90',
      },
    ],
    [
      'once solved',
      {
        'generators-p.csv': ',coal\n0,70\n1,70',
        'buses-marginal_price.csv': ',a\n0,20\n1,20',
        'sub_networks.csv': 'name\n0',
      },
    ],
  ])('reads the same when saved %s', async (_, files) => {
    expect(await readPypsa(files)).toEqual(await readPypsa());
  });

  it('is found in a folder of the zip, beside what macOS adds', async () => {
    const zip = zipOf({ ...pypsa(), '__MACOSX/._buses.csv': '\0', 'meta.json': '{}' }, 'My grid/');
    expect(await readCase(fileOf(zip))).toEqual(await readPypsa());
  });

  it('takes impedances from standard types and from its own', async () => {
    const { lines } = await readPypsa({
      'line_types.csv': 'name,x_per_length\nmine,0.5',
      'lines.csv': 'name,bus0,bus1,type,length,num_parallel\n1,a,b,Al/St 240/40 4-bundle 380.0,100,2\n2,a,b,mine,40,1',
      'transformers.csv':
        'name,bus0,bus1,type,x,s_nom,tap_ratio,tap_position,phase_shift\n1,a,b,,0.1,250,1.25,0,90\nt,a,b,100 MVA 220/110 kV,,,,2,',
    });
    expect(lines.map(({ name }) => name)).toEqual(['1', '2', 'transformer 1', 't']);
    const expected = [200 ** 2 / 12.3, 2000, 2000, 100 / (0.11997 * 1.03)];
    expect(lines.map(({ susceptance }) => susceptance)).toEqual(expected.map((value) => expect.closeTo(value, 1)));
    expect(lines[2].phaseShiftRad).toBeCloseTo(Math.PI / 2, 9);
  });

  it('counts times and ramps in snapshots, and weighs only the running costs', async () => {
    const keys = {
      marginal_cost: 20,
      start_up_cost: 500,
      shut_down_cost: 70,
      min_up_time: 3,
      ramp_limit_up: 0.1,
      p_init: 40,
    };
    const grid = await readPypsa({ ...weighted('0.25'), ...committable(keys) });
    expect(grid).toMatchObject({ stepMinutes: 15, warnings: [expect.stringMatching(/no lowest output/)] });
    expect(grid.thermal[0]).toMatchObject({ minUpSteps: 3, rampUpMw: 10, initialMw: 40, shutdownCost: 70 });
    expect([grid.thermal[0].curve[0].cost, grid.thermal[0].startups[0].cost]).toEqual([[100, 500], 500]);
  });

  it('lets a generator that only has ramps begin anywhere', async () => {
    const { thermal } = await readPypsa(one('generators', { p_nom: 100, ramp_limit_up: 0.1 }));
    expect(thermal[0]).toMatchObject({
      mustRun: [true, true],
      initialSteps: -1,
      startupLimitMw: Infinity,
      rampUpMw: 10,
    });
  });

  it.each([
    ['1.3.0', committable({ ramp_limit_up: 0.3 }), 'set no lowest output at a start or a stop'],
    ['1.0.7', committable({ ramp_limit_start_up: 0.5 }), 'may pass over a start-up or shutdown limit'],
    ['1.3.0', committable({ start_up_cost: -5 }), 'negative start-up or shutdown cost'],
    ['0.20.0', committable({ initial_status: 0 }), 'and not initial_status'],
    ['0.14.1', committable({ up_time_before: 0 }), 'and not up_time_before'],
    ['0.14.1', committable({ min_up_time: 2 }), 'eases minimum times'],
    ['0.20.0', one('generators', { p_nom: 9, p_set: 5 }), "a generator's p_set fixes nothing"],
    ['1.1.2', one('stores', { e_nom: 9, p_set: 5 }), "a store's p_set fixes nothing"],
    ['1.1.2', one('stores', { e_nom: 9, e_set: 5 }), 'a static e_set fixes nothing'],
    ['1.3.0', one('stores', { e_nom: 9, e_min_pu: -1, standing_loss: 0.1 }), 'may spill a little'],
    ['1.3.0', one('generators', { p_nom: 9, ramp_limit_up: 0.1, up_time_before: 0 }), 'starts from 0 MW'],
    ['1.1.2', { 'loads.csv': 'name,bus,sign\ntown,b,1' }, "a load's sign is not read"],
    ['1.3.0', { 'lines.csv': 'name,bus0,bus1,x,active\nl,a,b,1,False' }, 'ends of an inactive branch'],
    ['1.3.0', { 'buses.csv': 'name,carrier\na,AC\nb,heat' }, 'another carrier than electricity'],
    [
      '1.3.0',
      { 'generators-p_nom.csv': ',gas\n0,1\n1,2' },
      'cannot vary in time were not read: "generators-p_nom.csv"',
    ],
    ['1.3.0', { 'loads-p_set.csv': ',twon\n0,70\n1,90' }, 'no load was not read, though it may mean "town": "twon"'],
    ['1.3.0', one('generators', { turbines: 4 }), `none of PyPSA's attributes is not read: "generators.csv: turbines"`],
    ['1.3.0', { 'network.csv': 'name,_linearized_uc\nn,1' }, 'fractional commitments'],
  ])('says what differs in release %s, case %#', async (version, files, warning) => {
    expect((await readPypsa({ ...release(version), ...files })).warnings.join()).toContain(warning);
  });

  it('holds to a static set point in release 1.1 only beside a series', async () => {
    const generators = { ...release('1.1.2'), 'generators.csv': 'name,bus,p_nom,p_set\nu,a,50,20\nv,a,50,' };
    expect((await readPypsa(generators)).profiled[0].minMw).toEqual([0, 0]);
    expect((await readPypsa({ ...generators, 'generators-p_set.csv': ',v\n0,1\n1,2' })).profiled[0].minMw).toEqual([
      20, 20,
    ]);
  });

  it.each([
    ['AC', 3, [1, 0.5], undefined],
    ['DC', 3, [1 / 3, 1 / 6], undefined],
    ['power', 3, [1 / 3, 1 / 6], /^As in PyPSA, flows divide by resistance/],
    ['power', 0, [1, 0.5], /routes them freely/],
  ])(
    'divides flows as the carrier %s of the first bus has it, with a resistance of %i',
    async (carrier, r, susceptances, warning) => {
      const { lines, warnings } = await readPypsa({
        'buses.csv': `name,carrier\na,${carrier}\nb,AC`,
        'lines.csv': `name,bus0,bus1,x,r\n1,a,b,1,${r}\n2,b,a,2,${2 * r}`,
      });
      expect(lines.map(({ susceptance }) => susceptance)).toEqual(susceptances);
      expect(warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
    },
  );

  it.each([
    ['1.3.0', { initialSteps: 1, fixedStatus: [false, null] }],
    ['1.4.0', { initialSteps: -2, fixedStatus: [null, null] }],
  ])('reads a down time beside the default up time as release %s does', async (version, unit) => {
    const { thermal } = await readPypsa({
      ...release(version),
      ...committable({ down_time_before: 2, min_down_time: 3 }),
    });
    expect(thermal[0]).toMatchObject(unit);
  });

  it('turns a sign into power at the bus, and holds to set points', async () => {
    const { profiled } = await readPypsa({
      'generators.csv': 'name,bus,p_nom,sign,marginal_cost\nshed,a,9000,0.001,2\npump,a,30,-1,-40',
      'generators-p_set.csv': ',pump\n0,\n1,12',
    });
    expect(profiled).toMatchObject([
      { maxMw: [9, 9], cost: [2000, 2000] },
      { minMw: [-30, -12], maxMw: [0, -12], cost: [40, 40] },
    ]);
  });

  it('scales storage to snapshots that are longer than a step', async () => {
    const keys = {
      p_nom: 10,
      max_hours: 6,
      state_of_charge_initial: 20,
      standing_loss: 0.5,
      inflow: 3,
      marginal_cost: 4,
    };
    const { storage, warnings } = await readPypsa({ ...weighted('2'), ...one('storage_units', keys) });
    expect(storage[0]).toMatchObject({
      maxLevelMwh: [30, 30],
      initialLevelMwh: 10,
      lossFactor: [0, 0.75],
      inflowMw: [3, 3],
    });
    expect(storage[0]).toMatchObject({ charge: { maxMw: [10, 10], cost: [0, 0] }, discharge: { cost: [8, 8] } });
    expect(warnings.join()).toMatch(/carry its weight.*divided by the snapshots' 2 hours/);
  });

  it('has a store pay for what it gives, and earn for what it takes', async () => {
    const { storage } = await readPypsa(one('stores', { e_nom: 50, e_cyclic: 'True', marginal_cost: 3 }));
    expect(storage[0]).toMatchObject({
      cyclic: true,
      charge: { maxMw: [50, 50], cost: [-3, -3] },
      discharge: { cost: [3, 3] },
    });
  });

  it('warns of a gap in a series', async () => {
    const { buses, warnings } = await readPypsa({ 'loads-p_set.csv': ',town\n0,70\n1,n/a' });
    expect([buses[1].loadMw, warnings]).toEqual([
      [80, 10],
      ['In loads-p_set.csv, an empty p_set was read as 0: "town".'],
    ]);
  });

  it('warns of a column that looks misspelled, and of a stray file', async () => {
    const { warnings } = await readPypsa({
      ...one('generators', { marginal_cots: 9, owner: 'x' }),
      'generator.csv': 'name\ng',
    });
    expect(warnings).toEqual([
      expect.stringMatching(/"generator.csv"/),
      expect.stringMatching(/"marginal_cost".*marginal_cots/),
    ]);
  });

  it.each([
    [one('generators', { p_nom_extendable: 'True' }), 'Extendable capacity (p_nom_extendable) in generators.csv: "u"'],
    [{ 'lines.csv': 'name,bus0,bus1,x,s_nom_extendable\nl,a,b,1,True' }, '(s_nom_extendable) in lines.csv: "l"'],
    [committable({ p_nom: 'inf' }), '("u"), column "p_nom": a committable unit needs a finite capacity'],
    [one('generators', { p_nom: 'inf', p_min_pu: 0.1 }), 'column "p_nom": snapshot 1: it is infinite'],
    [one('stores', { e_nom: 5, e_set: 6 }), 'column "e_set": snapshot 1: 6 is outside the limits'],
    [one('storage_units', { efficiency_store: 90 }), 'column "efficiency_store": expected a fraction'],
    [{ 'links.csv': 'name,bus0,bus1,p_nom,p_init,ramp_limit_down\nk,a,b,10,15,1' }, 'A ramp limit in links.csv: "k"'],
    [{ 'snapshots.csv': undefined }, 'snapshots.csv is missing'],
    [{ 'scenarios.csv': 'scenario,weight\nwet,1' }, "scenarios.csv: PyPSA's own scenarios are not read"],
    [
      { 'links.csv': 'name,bus0,bus1,bus2\nchp,a,b,a' },
      'Sector coupling (a link of more than two buses) in links.csv: "chp"',
    ],
    [{ 'global_constraints.csv': 'name,type\nco2,other' }, 'A global constraint in global_constraints.csv: "co2"'],
    [one('stores', { e_sum_max: 50 }), 'A limit on energy (e_sum_max) in stores.csv: "u"'],
    [{ 'generators-marginal_cost-pw.csv': 'name,coal' }, 'Piecewise costs'],
    [{ 'snapshots.csv': ',period,timestep\n0,2030,1\n1,2040,1' }, 'snapshots.csv: investment periods are not modelled'],
    [{ 'loads-p_set.csv': ',town\n0,70' }, 'loads-p_set.csv: it has 1 rows, but the number of snapshots is 2'],
    [{ 'loads.csv': 'name,bus\ntown,c' }, 'loads.csv: line 2 ("town"), column "bus": unknown bus "c"'],
    [
      one('generators', { p_nom: 'big' }),
      'generators.csv: line 2 ("u"), column "p_nom": expected a number, found "big"',
    ],
    [{ 'buses.csv': 'name\na\nb\na' }, 'buses.csv: line 2: "a" is defined twice'],
    [one('generators', { 'p_nom (kW)': 5 }), 'columns carry no unit'],
    [{ 'lines.csv': '' }, 'lines.csv: the file is empty'],
    [{ 'buses.csv': undefined }, 'this has no buses.csv'],
  ])('refuses fault %#', async (files, message) => {
    const refused = await refusal(() => readPypsa(files));
    expect(refused).toMatch(/^net\.zip: /);
    expect(refused).toContain(message);
  });

  it.each([0, 6])('is refused when an entry, packed at level %i, is larger than it declares', async (level) => {
    const zip = Buffer.from(zipSync({ 'buses.csv': Buffer.from('name\na\nb\n') }, { level }));
    zip.writeUInt32LE(7, zip.indexOf('PK\x01\x02') + 24);
    expect(await refusal(() => readCase(fileOf(zip)))).toContain('"buses.csv" is larger than the 7 bytes that the zip');
  });

  it('is refused when its zip is cut off', async () => {
    expect(await refusal(() => readCase(fileOf(zipOf(pypsa()).slice(0, 500))))).toMatch(/damaged, cut off/);
  });
});
