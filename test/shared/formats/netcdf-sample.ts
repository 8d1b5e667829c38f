import * as hdf5 from 'h5wasm';

const { FS } = await hdf5.ready;

/** The variables as `export_to_netcdf` names them. */
export function netcdf(change = (_file) => {}) {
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
    generators_marginal_cost: new Float64Array([1.125, 30]),
    generators_committable: new Int8Array([1, 0]),
  };
  for (const [name, data] of Object.entries(variables)) file.create_dataset({ name, data });
  file.create_dataset({ name: 'loads_t_p_set', data: new Float64Array([70, 90]), shape: [2, 1] });
  change(file);
  file.close();
  return FS.readFile('made.nc');
}
