import { gzipSync } from 'node:zlib';
import * as hdf5 from 'h5wasm';
import { describe, expect, it } from 'vitest';
import { readCase } from '../../../shared/formats/read-case.ts';
import { zipOf } from './other-tools.ts';
import { fileOf, needShared, refusal, sharedFile } from './samples.ts';

const { FS } = await hdf5.ready;

/** The variables as `export_to_netcdf` names them. */
function netcdf(change = (_file) => {}) {
  const file = new hdf5.File('made.nc', 'w');
  file.create_attribute('network_pypsa_version', '1.1.2');
  const variables = {
    snapshots: new BigInt64Array([0n, 1n]),
    snapshots_objective: new Float64Array([2, 2]),
    buses_i: ['a, north'],
    loads_i: ['town'],
    loads_bus: ['a, north'],
    loads_t_p_set_i: ['town'],
    generators_i: ['coal', 'gas'],
    generators_bus: ['a, north', 'a, north'],
    generators_p_nom: new Float64Array([100, 60]),
    generators_marginal_cost: new Float64Array([1.125, Number.NaN]),
    generators_committable: new Int8Array([1, 0]),
  };
  for (const [name, data] of Object.entries(variables)) file.create_dataset({ name, data });
  file.create_dataset({ name: 'loads_t_p_set', data: new Float64Array([70, 90]), shape: [2, 1] });
  change(file);
  file.close();
  return FS.readFile('made.nc');
}

describe("PyPSA's netCDF file", () => {
  it('gives the same case as its folder, gzipped or not', async () => {
    const folder = zipOf({
      'network.csv': 'name,pypsa_version\nn,1.1.2',
      'snapshots.csv': ',objective\n0,2\n1,2',
      'buses.csv': 'name\n"a, north"',
      'loads.csv': 'name,bus\ntown,"a, north"',
      'loads-p_set.csv': ',town\n0,70\n1,90',
      'generators.csv':
        'name,bus,p_nom,marginal_cost,committable\ncoal,"a, north",100,1.125,True\ngas,"a, north",60,,False',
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
