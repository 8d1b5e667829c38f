import { compact } from '../ucjl/schema.ts';
import type { Translated } from './components.ts';
import { bounded, dispatchOf } from './dispatch.ts';
import type { Network } from './network.ts';
import { rampsOf } from './ramps.ts';
import type { Passage } from './shedding.ts';

const FURTHER_BUS = /^bus([2-9]|\d{2,})$/;

/** Links, each with the native keys of a DC line. */
export function readLinks(network: Network): (Translated & Passage)[] {
  return network.components('links', 'link').map((link) => {
    const dispatch = dispatchOf(link, network);
    const { minMw, maxMw, cost } = dispatch;
    const efficiency = link.steady('efficiency', 1);
    if (link.hasAny(FURTHER_BUS)) link.lacks('Sector coupling (a link of more than two buses)');
    if (efficiency <= 0) link.lacks('An efficiency of 0 or less');
    const { upMw, downMw } = rampsOf(link, dispatch, network);
    if (Math.min(upMw, downMw) < Infinity) link.lacks('A ramp limit');
    if (efficiency < 1 && minMw.some((mw) => mw < 0)) {
      network.warnings.add('As in PyPSA, links with losses gain power in reverse', link.name);
    }
    const keys = {
      'Source bus': link.bus('bus0', network.busNames),
      'Target bus': link.bus('bus1', network.busNames),
      'Minimum flow (MW)': compact(minMw.map(bounded)),
      'Maximum flow (MW)': compact(maxMw.map(bounded)),
      Efficiency: efficiency,
      'Cost ($/MW)': compact(cost),
    };
    return { component: link, keys, cost, keptShare: Math.min(efficiency, 1 / efficiency) };
  });
}
