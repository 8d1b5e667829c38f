import { describe, expect, it } from 'vitest';
import { readCase } from '../../../shared/formats/read-case.ts';
import { fileOf, MATPOWER, readMatpower, refusal, triangle } from './samples.ts';

const withProfile = (profile) => readMatpower(MATPOWER, { profile });
const withUnits = (units, profile = 'load\n160\n160') => readMatpower(MATPOWER, { profile, units });

describe('a load profile', () => {
  // The case's loads are 40 and 120 MW, and the second of those buses has a shunt of 5 MW.
  it.each([
    ['for the system', 'hour,load\n1,80\n2,1200.5'],
    ['with no times', 'Load (MW)\n80\n1200,5'],
    ['as factors', 'hour,factor\n0,50%\n1,7.503125'],
    ['with a column for each bus', 'hour,20,Bus 35\n1,20,60\n2,300.125,900.375'],
    ['with a row for each bus', 'hour,bus,load\n1,20,20\n2,20,300.125\n1,35,60\n2,35,900.375'],
    ['with semicolons and decimal commas', 'hour;load\r\n1;80,0\r\n2;1.200,5\r\n'],
    ['with a title, spaces and empty rows', 'Load, Monday\n\n HOUR , Load_MW ,\n,,\n1,80,\n\n2,"1,200.5",\n,,'],
    ['in UTF-16 with tabs', Buffer.from('\uFEFFhour\tload\n1\t80\n2\t1200.5', 'utf16le')],
    ['across a change of the clocks', 'time,load\n2030-03-31T01:00+01:00,80\n2030-03-31T03:00+02:00,1200.5'],
    ['with a column of remarks', 'hour,load,Remarks\n1,80,\n2,1200.5,peak'],
    ['across midnight', 'time,load\n01/02/2030 11:00 PM,80\n02/02/2030 12:00 AM,1200.5'],
    ['in kW', 'hour,Load [kW]\n1,80000\n2,1200500'],
    ['in GW, with no brackets', 'hour,load_gw\n1,0.08\n2,1.2005'],
    ['in percent of the case', 'hour,load %\n1,50\n2,750.3125'],
    ['with a unit for each bus', 'hour,20 (%),35 (kW)\n1,50,60000\n2,750.3125,900375'],
    ['with a row of units', 'hour,load\nh,kW\n1,80000\n2,1200500'],
    ['with a row of units that could be a header', 'time,load\n(min),[MW]\n0,80\n60,1200.5'],
    ['with units in its cells', 'hour,load\n1,80 MW\n2,1.2005GW'],
    ['with an index of row numbers', ',hour,load\n4,1,80\n9,2,1200.5'],
    ['with an index read back by pandas', ',Unnamed: 0,load\n0,0,80\n1,1,1200.5'],
    ['with an index of times', ',20,35\n2030-01-01 23:00:00,20,60\n2030-01-02,300.125,900.375'],
    ['by snapshot', 'snapshot,load\n2030-01-01 00:00:00+00,80\n2030-01-01 01:00:00+00,1200.5'],
    ['by area, as RTS-GMLC has it', 'Year,Month,Day,Period,1,2\n2020,1,31,24,20,60\n2020,2,1,1,300.125,900.375'],
    ['as local clocks go back', 'time,load\n2030-11-03 01:00,80\n2030-11-03 01:00,1200.5'],
    ['as local clocks go forward', 'date,time,load\n2030-03-31,01:00,80\n2030-03-31,03:00,1200.5'],
  ])('is read %s', async (_, profile) => {
    const { buses, stepMinutes } = await withProfile(profile);
    expect(stepMinutes).toBe(60);
    expect(buses.flatMap(({ loadMw }) => loadMw)).toEqual(
      [0, 0, 20, 300.125, 65, 905.375].map((mw) => expect.closeTo(mw, 9)),
    );
  });

  it.each([
    ['Year,Month,Day,Period,load\n2020,1,1,288,80\n2020,1,2,1,80', 5, 80],
    ['year,month,day,hour,minute,load\n2020,1,1,23,30,80\n2020,1,2,0,0,80', 30, 80],
    ['time (s),load (MWh)\n0,20\n900,20', 15, 80],
    ['time,load\n2030-10-27 02:45,80\n2030-10-27 02:00,80\n2030-10-27 02:15,80', 15, 80],
  ])('takes its step from %j', async (profile, stepMinutes, totalMw) => {
    const grid = await withProfile(profile);
    expect([grid.stepMinutes, grid.buses[1].loadMw[1] * 4]).toEqual([stepMinutes, totalMw]);
  });

  it.each([
    ['factor\n70\n90', /90 times.*write 70%/],
    ['year,month,day,hour,load\n2030,1,1,23,80\n2030,1,3,0,80', /do not follow each other.*line 3/],
    ['load\n0.8', /0.005 times.*"factor"/],
    ['hour,20\n1,40000', /1000 times.*kW/],
  ])('warns of a likely mistake in %j', async (profile, warning) => {
    expect((await withProfile(profile)).warnings).toContainEqual(expect.stringMatching(warning));
  });

  it('leaves other buses at their load, and says so', async () => {
    const { buses, warnings } = await withProfile('hour,35\n1,10\n2,20');
    expect(buses[1].loadMw).toEqual([40, 40]);
    expect(warnings).toContainEqual(expect.stringMatching(/leaves out.*"20"/));
  });

  it('scales costs and ramps to its step', async () => {
    const { stepMinutes, thermal } = await withUnits('unit,ramp\ng2,60', 'time,load\n00:00,80\n00:15,90');
    expect(stepMinutes).toBe(15);
    expect(thermal[1]).toMatchObject({ rampUpMw: 15, rampDownMw: 15, minUpSteps: 4, startups: [{ cost: 100 }] });
    expect(thermal[1].curve[0].cost).toEqual([75, 275, 650]);
  });

  it.each([
    ['hour,lod\n1,80', 'unknown column "lod"; did you mean "load"?'],
    ['hour,load,demand\n1,80,80', 'column "load" is defined twice'],
    ['hour,load\n1,80\n2,', 'line 3, column "load": it is missing'],
    ['hour,load\n1,80\n2,n/a', 'line 3, column "load": expected a number, found "n/a"'],
    ['hour,load\n1,80,5', 'line 2: "5" is in a column that has no header'],
    ['hour;load\n1;1.200', 'line 2, column "load": "1.200" could be 1.2 or 1200'],
    ['hour,load\n1,"1,200"', 'line 2, column "load": "1,200" could be 1200 or 1.2'],
    ['hour,load\n1,80\n2,80\n4,80', 'line 4: this step is 120 minutes after the last'],
    ['hour,load\n1,80\n1,80', 'line 3: this time is given twice'],
    ['hour,36\n1,80', 'unknown bus 36'],
    ['hour,bus,load\n1,20,1\n2,20,1\n1,35,1', 'bus 35 has no row for step 2'],
    ['hour,load\n1,"80\n2,90', 'from line 2 on, a quote is misplaced, or never closed'],
    ['time,load\n47484,80\n47484.04167,80', 'line 2, column "time": 47484 looks like a date'],
    ['hour,20\n1,80\nTotal,80', 'line 3, column "hour": expected a number, found "Total"'],
    ['hour,load (hp)\n1,80', 'line 2, column "load (hp)": the unit "hp" is unknown; use one of MW, kW, GW'],
    ['hour,factor [MW]\n1,80', 'line 2, column "factor [MW]": the unit "MW" does not fit here'],
    ['hour,load\nh,MVA\n1,80', 'line 3, column "load": the unit "MVA" is unknown'],
    ['hour,load (MW)\nh,kW\n1,80', 'column "load (MW)" has the unit "kW" in the row below it'],
    [',load\n0,80\n15,80', '"15" is in a column that has no header'],
    ['time,load\n2030-06-05 01:00,8\n2030-06-05 02:00,8\n2030-06-05 04:00,8', 'line 4: this step is 120 minutes'],
    ['time,load\n01:00,8\n02:00,8\n02:00,8', 'line 4: this time is given twice; if that is a clock change'],
    ['1,80\n2,90', 'no header was found'],
  ])('refuses %j', async (profile, message) => {
    expect(await refusal(() => withProfile(profile))).toContain(`loads.csv: ${message}`);
  });

  it("gives a native case its loads, by the buses' names", async () => {
    const read = (text) => readCase(fileOf(triangle()), { profile: fileOf(text, 'loads.csv') });
    const loads = async (text) => (await read(text)).buses.map(({ loadMw }) => loadMw);
    expect(await loads('hour,B\n1,5\n2,6\n3,7')).toEqual([
      [0, 0, 0],
      [5, 6, 7],
      [90, 120, 60],
    ]);
    expect((await loads('factor\n1\n0.5\n2'))[2]).toEqual([90, 45, 180]);
    expect(await refusal(() => read('minute,c\n0,1\n30,2'))).toMatch(/^loads\.csv: its steps have 30 minutes/);
    expect(await refusal(() => read('load\n1'))).toMatch(/^case\.json: unit "wind".*length 3/);
  });
});

describe('a units table', () => {
  it('sets what it gives, and states the defaults for the rest', async () => {
    const header = 'Unit;Bus;Ramp up limit (MW);ramp_down;min_up;min_down;startup_cost;initial_status;must_run';
    const { thermal, warnings } = await withUnits(`${header}\n2;20;30,5;;3;2;75;-4;no`);
    expect(thermal[1]).toMatchObject({ rampUpMw: 30.5, rampDownMw: Infinity, minUpSteps: 3, minDownSteps: 2 });
    expect(thermal[1]).toMatchObject({ initialSteps: -4, initialMw: 0, startups: [{ cost: 75 }] });
    expect(thermal[0]).toMatchObject({
      mustRun: [false, false],
      initialSteps: 24,
      initialMw: 90,
      startups: [{ cost: 300 }],
    });
    expect(warnings.join('\n')).toMatch(/no row in the units table: "g1"[\s\S]*minimum times of 1 h/);
  });

  // g1 has a maximum of 200 MW.
  it.each([
    ['unit,ramp (%)\ng1,20', { rampUpMw: 40, rampDownMw: 40 }],
    ['unit,ramp_up [MW/min],ramp_down (%/min)\ng1,2,0.5', { rampUpMw: 120, rampDownMw: 60 }],
    ['unit,ramp_kw_per_min,startup_limit\ng1,500,25%', { rampUpMw: 30, startupLimitMw: 50 }],
    [
      'unit,min_up,min_down,initial_power\n-,min,days,GW\ng1,180,2,0.1',
      { minUpSteps: 3, minDownSteps: 48, initialMw: 100 },
    ],
    ['unit,startup_cost ($)\ng1,"$1,200"', { startups: [{ cost: 1200 }] }],
    ['unit;startup_cost\ng1;1.200,50 €', { startups: [{ cost: 1200.5 }] }],
    ['name,unit,source,ramp\nFoo,g1,EIA,20', { rampUpMw: 20 }],
    [',ramp\ng1,20', { rampUpMw: 20 }],
  ])('converts %j', async (units, data) => {
    expect((await withUnits(units)).thermal[0]).toMatchObject(data);
  });

  it.each([
    ['unit,min_up\ng3,1', 'line 2, column "unit": unknown unit "g3"'],
    ['unit,min_up\ng1,1\n1,2', 'line 3: unit "g1" is defined twice'],
    ['unit,bus\ng1,20', 'line 2: unit "g1" is at bus 10, not at bus 20'],
    ['unit,min_up\ng1,-1', 'line 2, column "min_up": expected a number of 0 or more'],
    ['unit,Ramp upp (kW)\ng1,1', 'unknown column "Ramp upp (kW)"; did you mean "ramp_up"?'],
    ['unit,min_up (%)\ng1,1', 'line 2, column "min_up (%)": the unit "%" does not fit here; use one of h, min'],
    [',ramp\n0,1\n1,2', 'the column "unit" is missing'],
  ])('refuses %j', async (units, message) => {
    expect(await refusal(() => withUnits(units))).toContain(`units.csv: ${message}`);
  });
});
