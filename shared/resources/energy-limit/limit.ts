import type { Series } from '../../grid/series.ts';
import type { Element } from '../element.ts';

/** In each period, what its units use in all lies within limits. The weights make that fuel, water or emissions. */
export interface EnergyLimit extends Element {
  /** Thermal or profiled units, by name, with what each uses for a MWh and for an hour on. */
  units: readonly { name: string; bus: number; perMwh: number; perHourOn: number }[];
  /** For a whole period. Where they vary within one, their mean over its steps holds. */
  minimum: Series;
  maximum: Series;
  periodSteps: number;
  /** Of the first period: the steps that lie before the case's first, and what was used in them. */
  elapsedSteps: number;
  used: number;
  /** For each unit of the sum that is missed. `Infinity` makes the limit hard. */
  penalty: number;
  /** In a replay: the last period goes on past the last step, so it has all of its maximum, and no minimum yet. */
  goesOn?: true;
}
