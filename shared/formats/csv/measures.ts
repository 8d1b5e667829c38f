import { InputError } from '../../errors.ts';
import { quote } from '../messages.ts';

/** What a unit of measure measures, with how messages spell its units. The first of each is the base. */
const DIMENSIONS = {
  power: 'MW, kW, GW',
  energy: 'MWh',
  powerRate: 'MW/h, MW/min',
  share: 'pu, %',
  shareRate: '%/h, %/min',
  time: 'h, min',
  money: '$',
  moneyRate: '$/h',
  price: '$/MWh',
  curvature: '$/MW²h',
  heatRate: 'MMBtu/MWh, Btu/kWh, GJ/MWh',
  fuelPrice: '$/MMBtu, $/GJ',
};

type Dimension = keyof typeof DIMENSIONS;

export interface Measure {
  dimension: Dimension;
  /** One of this unit, in the base unit, is `times / over`. Dividing last keeps 85% at exactly 0.85. */
  times: number;
  over: number;
}

/** What one base unit of each dimension that a column takes is worth there. `plain` is for a number with no unit. */
export type Worth = Partial<Record<Dimension, number>> & { plain: number };

const GJ_PER_MMBTU = 1.055056;

const SIMPLE: [RegExp, Dimension, number, number][] = [
  [/^(w|watts?)$/, 'power', 1, 1e6],
  [/^(kw|kilowatts?)$/, 'power', 1, 1000],
  [/^(mw|megawatts?)$/, 'power', 1, 1],
  [/^(gw|gigawatts?)$/, 'power', 1000, 1],
  [/^kwh$/, 'energy', 1, 1000],
  [/^mwh$/, 'energy', 1, 1],
  [/^gwh$/, 'energy', 1000, 1],
  [/^(%|pct|percent)$/, 'share', 1, 100],
  [/^(pu|perunit)$/, 'share', 1, 1],
  [/^(s|secs?|seconds?)$/, 'time', 1, 3600],
  [/^(mins?|minutes?)$/, 'time', 1, 60],
  [/^(h|hrs?|hours?)$/, 'time', 1, 1],
  [/^(d|days?)$/, 'time', 24, 1],
  [/^(us\$|[$€£¥]|usd|eur|gbp)(\/start)?$/, 'money', 1, 1],
  [/^(k[$€£]|[$€£]k|kusd|keur)(\/start)?$/, 'money', 1000, 1],
  [/^(us\$|[$€£¥]|usd|eur|gbp)\/(h|hr|hour)$/, 'moneyRate', 1, 1],
  [/^(us\$|[$€£¥]|usd|eur|gbp)\/mwh$/, 'price', 1, 1],
  [/^(us\$|[$€£¥]|usd|eur|gbp)\/mw(\^?2\/?h|h\^?2)$/, 'curvature', 1, 1],
  [/^mmbtu\/mwh$/, 'heatRate', 1, 1],
  [/^btu\/kwh$/, 'heatRate', 1, 1000],
  [/^gj\/mwh$/, 'heatRate', 1, GJ_PER_MMBTU],
  [/^(us\$|[$€£¥]|usd|eur|gbp)\/mmbtu$/, 'fuelPrice', 1, 1],
  [/^(us\$|[$€£¥]|usd|eur|gbp)\/gj$/, 'fuelPrice', GJ_PER_MMBTU, 1],
];

const RATE_OF: Partial<Record<Dimension, Dimension>> = { power: 'powerRate', share: 'shareRate' };

function simple(spelling: string): Measure | undefined {
  const [, dimension, times = 1, over = 1] = SIMPLE.find(([pattern]) => pattern.test(spelling)) ?? [];
  return dimension && { dimension, times, over };
}

/** A unit such as `kW`, `%`, `MW/min` or `mw_per_hour`. */
export function measureOf(text: string): Measure | undefined {
  const spelling = text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/(?<=.)[\s_]per[\s_]/, '/')
    .replace(/[\s_.]/g, '');
  const [amount, span, ...rest] = spelling.split('/').map(simple);
  const rate = amount && RATE_OF[amount.dimension];
  if (!rate || span?.dimension !== 'time' || rest.length > 0) return simple(spelling);
  return { dimension: rate, times: amount.times * span.over, over: amount.over * span.times };
}

/** `value`, given in `unit`, in the unit of its column. */
export function converted(value: number, unit: string | undefined, worth: Worth): number {
  if (unit === undefined) return value * worth.plain;
  const measure = measureOf(unit);
  const factor = measure && worth[measure.dimension];
  if (measure && factor !== undefined) return (value * measure.times * factor) / measure.over;
  const known = Object.entries(DIMENSIONS).flatMap(([dimension, units]) => (dimension in worth ? [units] : []));
  const advice = known.length > 0 ? `use one of ${known.join(', ')}` : 'give a plain number';
  throw new InputError(`the unit ${quote(unit)} ${measure ? 'does not fit here' : 'is unknown'}; ${advice}`);
}

/** A cell's number and the unit beside it, as in `85%`, `20 MW` or `-$1,200`. Other text comes back whole. */
export function splitUnit(cell: string): { digits: string; unit?: string } {
  const [, sign, currency, amount] = /^([-+]?)\s*((?:US)?[$€£¥]|USD|EUR|GBP)\s*([-+]?[\d.,].*)$/.exec(cell) ?? [];
  if (currency) return { digits: sign + amount, unit: currency };
  const [, digits, unit] = /^(.*[\d.])\s?([^\d.,]{1,12})$/.exec(cell) ?? [];
  return unit && measureOf(unit) ? { digits, unit: unit.trim() } : { digits: cell };
}
