/** A rule is broken when it is missed by more than this. */
export const TOLERANCE_MW = 1e-3;

/** Each rule, with the unit in which a miss is measured. */
const UNIT_OF_RULE = {
  'finite value': '',
  'on or off': '',
  'must run': '',
  'fixed status': '',
  outage: '',
  'same status in every scenario': '',
  'one dispatch in the kept hour': 'MW',
  'minimum uptime': 'step(s)',
  'minimum downtime': 'step(s)',
  'minimum output': 'MW',
  'maximum output': 'MW',
  'no output when off': 'MW',
  'ramp up limit': 'MW',
  'ramp down limit': 'MW',
  'startup limit': 'MW',
  'shutdown limit': 'MW',
  'no negative reserve': 'MW',
  'reserve eligibility': 'MW',
  'reserve amount': 'MW',
  'reserve limit': 'MW',
  'cover for the loss of a unit': 'MW',
  'response time': 'MW',
  'regulation range': 'MW',
  'room for reserve': 'MW',
  'reserve duration': 'MWh',
  'energy limit': '',
  'loss range': 'MW',
  'loss curve': 'MW',
  'non-spinning reserve capacity': 'MW',
  'demand range': 'MW',
  'charge rate': 'MW',
  'discharge rate': 'MW',
  'no charging while discharging': 'MW',
  'storage level': 'MWh',
  'cyclic level': 'MWh',
  'spill range': 'MW',
  'flow range': 'MW',
  'hard flow limit': 'MW',
  'shed range': 'MW',
  'no negative surplus': 'MW',
  'power balance': 'MW',
  'reported value': '',
  'reported cost': '$',
  settlement: '$',
} as const;

export type Rule = keyof typeof UNIT_OF_RULE;

export interface Violation {
  rule: Rule;
  /** The name of the unit, bus, line or reserve. An island goes by its first bus. */
  element: string;
  /** Counted from 1; null for the schedule as a whole. */
  step: number | null;
  /** By how much the rule is missed. */
  amount: number;
  message: string;
}

/** Notes that a rule is missed by `amount` in step `t`, counted from 0. An amount within the tolerance is no miss. */
export type Miss = (rule: Rule, t: number, amount: number) => void;

export const rounded = (value: number): number => Number(value.toFixed(4));

/** Collects the broken rules of one schedule. */
export class Violations {
  readonly list: Violation[] = [];

  /** `label` is how a message names the element. */
  of(element: string, label: string): Miss {
    return (rule, t, amount) => {
      if (!(amount > TOLERANCE_MW)) return;
      const unit = UNIT_OF_RULE[rule];
      const size = unit ? `by ${rounded(amount)} ${unit}` : `by ${rounded(amount)}`;
      this.list.push({
        rule,
        element,
        step: t + 1,
        amount,
        message: `${label}, step ${t + 1}: "${rule}" is broken ${size}`,
      });
    };
  }
}

/** How far `value` lies outside the range; negative inside it. */
export const outside = (value: number, low: number, high: number): number => Math.max(low - value, value - high);
