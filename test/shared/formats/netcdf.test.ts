import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { readCase } from '../../../shared/formats/read-case.ts';
import { netcdf } from './netcdf-sample.ts';
import { zipOf } from './other-tools.ts';
import { fileOf, needShared, refusal, sharedFile } from './samples.ts';

describe("PyPSA's netCDF file", () => {
  it('gives the same case as its folder, gzipped or not', async () => {
    const folder = zipOf({
      'network.csv': 'name,pypsa_version\nn,1.1.2',
      'snapshots.csv': ',objective\n0,2\n1,2',
      'buses.csv': 'name\n"a, north"',
      'loads.csv': 'name,bus\ntown,"a, north"',
      'loads-p_set.csv': ',town\n0,70\n1,90',
      'generators.csv':
        'name,bus,p_nom,marginal_cost,committable\ncoal,"a, north",100,1.125,True\ngas,"a, north",60,30,False',
    });
    const expected = await readCase(fileOf(folder));
    expect(expected.thermal[0].curve[0].cost).toEqual([0, 225]);
    for (const bytes of [netcdf(), gzipSync(netcdf())]) expect(await readCase(fileOf(bytes))).toEqual(expected);
  });

  it('is refused if it is cut off, has scenarios, or would unpack to too much', async () => {
    const refused = (bytes) => refusal(() => readCase(fileOf(bytes, 'net.nc')));
    expect(await refused(netcdf().subarray(0, 2000))).toMatch(/^net\.nc: this netCDF file is damaged/);
    expect(await refused(netcdf((file) => file.create_dataset({ name: 'scenario', data: ['low'] })))).toContain(
      'scenarios',
    );
    const huge = (file) =>
      file
        .create_dataset({ name: 'buses_x', data: new Float64Array(1), shape: [1], maxshape: [null], chunks: [1] })
        .resize([2 ** 30]);
    expect(await refused(netcdf(huge))).toContain('too many values');
  });

  it('as PyPSA wrote it has the elements of the folder that PyPSA wrote', async (context) => {
    needShared(context);
    const { zipOfFolder } = await import('../../../cli/files/folder.ts');
    const folder = await readCase(fileOf(await zipOfFolder('../shared/formats/pypsa/six-buses')));
    expect({ ...(await readCase(sharedFile('formats/pypsa/netcdf/six-buses.nc'))), warnings: [] }).toEqual({
      ...folder,
      warnings: [],
    });
  });
});
