import type { Series } from '../../grid/case.ts';
import { NameIndex } from '../names.ts';
import type { NativeSection } from '../native-keys.ts';
import { eachNamed, members } from '../records.ts';
import { compact } from '../ucjl/schema.ts';
import { finite, name, oneOf, optional, type Reader } from '../values.ts';
import type { ModelData } from './model-data.ts';

/** The buses with their fixed loads and shunts, and the loads that answer to a price. */
export function readLoads(data: ModelData) {
  const readBus = data.record('bus', { area: optional(name) });
  const buses = data.each('bus', (value, name) => ({
    name,
    ...readBus(value),
    loadMw: new Array<number>(data.steps).fill(0),
  }));
  const names = NameIndex.of('bus', buses);
  const addLoad = (bus: number, loadMw: Series, share: number) => {
    for (const [t, mw] of loadMw.entries()) buses[bus].loadMw[t] += share * mw;
  };
  const readDistribution = data.record('value', { data_type: oneOf('load_distribution_factor'), values: members });
  const shares: Reader<[bus: number, share: number][]> = (value) =>
    value instanceof Map
      ? eachNamed('bus', readDistribution(value).values, (share, bus) => [names.indexOf(bus), finite(share)])
      : [[names.indexOf(name(value)), 1]];

  const priced: NativeSection = new Map();
  const readLoad = data.record('load', {
    bus: shares,
    p_load: data.series(finite),
    p_price: optional(data.series(finite)),
  });
  data.each('load', (value, name) => {
    const { bus: places, p_load: loadMw, p_price: price } = readLoad(value);
    if (!price) for (const [bus, share] of places) addLoad(bus, loadMw, share);
    else if (places.length !== 1) data.unmodelled.add('A price-responsive load at several buses', name);
    else {
      priced.set(name, {
        Bus: buses[places[0][0]].name,
        'Demand (MW)': compact(loadMw.map((mw) => mw * places[0][1])),
        'Revenue ($/MW)': compact(price.map((one) => one * data.stepHours)),
      });
    }
  });
  const readShunt = data.record('shunt', {
    bus: shares,
    shunt_type: optional(name, 'fixed'),
    gs: data.series(finite, 0),
  });
  data.each('shunt', (value, name) => {
    const { bus: places, shunt_type: type, gs } = readShunt(value);
    if (type === 'fixed') for (const [bus, share] of places) addLoad(bus, gs, share);
    else if (gs.some(Boolean)) data.warnings.add('As in Egret, only a shunt of the type "fixed" draws its "gs"', name);
  });
  return {
    Buses: new Map(buses.map(({ name, area, loadMw }) => [name, { 'Load (MW)': compact(loadMw), Area: area }])),
    'Price-sensitive loads': priced,
  };
}
