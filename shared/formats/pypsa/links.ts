import { compact } from '../ucjl/schema.ts';
import type { Component } from './components.ts';
import { dispatchOf } from './dispatch.ts';
import type { Network } from './network.ts';

/** PyPSA numbers a link's further buses from 2 on, and no published network has more than these. */
const FURTHER_BUSES = ['bus2', 'bus3', 'bus4', 'bus5', 'bus6', 'bus7', 'bus8', 'bus9'];

/** Links, each with the native keys of a DC line. */
export function readLinks(network: Network): [Component, object][] {
  return network.components('links', 'link').map((link) => {
    const { minMw, maxMw, cost } = dispatchOf(link, network);
    const efficiency = link.steady('efficiency', 1);
    if (FURTHER_BUSES.some((bus) => link.text(bus))) link.lacks('Sector coupling (a link of more than two buses)');
    if (efficiency <= 0 || efficiency > 1) link.lacks('Sector coupling (an efficiency outside 0 to 1)');
    if (link.flag('committable')) link.lacks('A committable link');
    if (
      ['ramp_limit_up', 'ramp_limit_down'].some(
        (limit) => link.steady(limit, Infinity) < 1 - Math.min(0, link.number('p_min_pu', 0)),
      )
    ) {
      link.lacks('A ramp limit');
    }
    link.requireDefaults('A quadratic cost', { marginal_cost_quadratic: 0 });
    link.requireDefaults('A delay', { delay: 0 });
    if (efficiency < 1 && minMw.some((mw) => mw < 0)) {
      network.warnings.add('As in PyPSA, links with losses gain power in reverse', link.name);
    }
    const keys = {
      'Source bus': link.bus('bus0', network.busNames),
      'Target bus': link.bus('bus1', network.busNames),
      'Minimum flow (MW)': compact(minMw),
      'Maximum flow (MW)': compact(maxMw),
      Efficiency: efficiency,
      'Cost ($/MW)': compact(cost),
    };
    return [link, keys];
  });
}
