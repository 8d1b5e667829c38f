import { expect } from 'vitest';
import { line, unit } from '../../parties/samples.ts';

/**
 * The peaker must start for the third hour of the cold day, and so does on the calm one too. That costs
 * 600 + 800 + 1,400 + 100 = 2,900 when calm, and 600 + 800 + 3,000 + 100 = 4,500 when cold: 3,300 at three to one.
 */
export const day = (lastMw, Parameters = {}) => ({
  Parameters: { 'Time horizon (h)': 3, ...Parameters },
  Buses: { a: { 'Load (MW)': 0, Area: 'west' }, b: { 'Load (MW)': [60, 80, lastMw], Area: 'east' } },
  Generators: {
    base: unit('a', 100, 10),
    peaker: unit('b', 0, 0, {
      'Production cost curve (MW)': [20, 80],
      'Production cost curve ($)': [800, 3200],
      'Startup costs ($)': [100],
      'Initial status (h)': -1,
    }),
  },
  'Transmission lines': { ab: line('a', 'b') },
});

export const calm = () => day(80, { 'Scenario name': 'calm', 'Scenario weight': 3 });
export const cold = () => day(150, { 'Scenario name': 'cold' });

export const TABLE = `scenario,weight,hour,b
calm,3,1,60
calm,3,2,80
calm,3,3,80
cold,1,1,60
cold,1,2,80
cold,1,3,150
`;

/** The slow unit must give 60 MW in the second hour if it is cold, and so 40 MW in the first, whatever comes. */
export const slowDay = () => ({
  Parameters: { 'Time horizon (h)': 3 },
  Buses: { a: { 'Load (MW)': 0, Area: 'west' }, b: { 'Load (MW)': 60, Area: 'east' } },
  Generators: {
    base: unit('a', 60, 10),
    slow: unit('b', 100, 20, { 'Must run?': true, 'Ramp up limit (MW)': 20, 'Initial power (MW)': 20 }),
  },
  'Transmission lines': { ab: line('a', 'b') },
});

export const SLOW_TABLE = 'scenario,weight,b\ncalm,3,60\ncalm,,60\ncold,1,60\ncold,,120\n';

export const near = (values, digits = 1) => values.map((value) => expect.closeTo(value, digits));
