import { addForm, type Form, ZERO } from '../../model/program.ts';
import { amountOf, snap } from '../common.ts';
import type { Part, Site } from '../resource.ts';
import { addThermal, thermalKeyCount } from './program.ts';
import { openStatuses } from './rules.ts';
import type { ThermalUnit } from './unit.ts';

/** Adds a region's thermal units, each with its output at its bus and its reserves toward their totals. */
export function addUnits(units: readonly ThermalUnit[], site: Site): Part {
  const { program, steps, products } = site;
  const added = units.map((unit, g) => {
    const kinds = unit.reserves.map((reserve) => products[reserve].kind);
    // A scope may come from a warm start, which need not keep the unit's rules. Those come first.
    const open = openStatuses(unit).map((allowed, t) => allowed & site.statuses[g * steps + t] || allowed);
    const firstKey = site.takeKeys(thermalKeyCount(unit, kinds));
    const variables = addThermal(program, unit, kinds, open, firstKey, site.windowsMw?.subarray(2 * g * steps));
    for (let t = 0; t < steps; t++) {
      addForm(site.injection(unit.bus, t), variables.outputMw[t], 1);
      const held = variables.reserveMw[t];
      for (let at = 0; at < held.length; at++) {
        for (const reserve of products[unit.reserves[at]].countsToward) site.total(reserve, t).push(held[at], 1);
      }
    }
    return variables;
  });
  return {
    statuses: added.map(({ on }) => on),
    switches() {
      const form: Form = [];
      for (const { start, stop } of added) for (const one of [...start, ...stop]) if (one !== ZERO) form.push(one, 1);
      return form;
    },
    read(values, { thermalMw, reserveMw: heldMw }, statuses) {
      added.forEach(({ on, outputMw, reserveMw }, g) => {
        const { reserves } = units[g];
        for (let t = 0; t < steps; t++) {
          const status = snap(snap(program.value(on[t], values), 0, 1e-6), 1, 1e-6);
          statuses[g * steps + t] = status;
          if (status > 0) thermalMw[g * steps + t] = program.evaluate(outputMw[t], values);
          const held = reserveMw[t];
          for (let at = 0; at < held.length; at++) {
            if (status === (products[reserves[at]].kind === 'non-spinning' ? 1 : 0)) continue;
            heldMw[(g * products.length + reserves[at]) * steps + t] = amountOf(program, held[at], values);
          }
        }
      });
    },
  };
}
