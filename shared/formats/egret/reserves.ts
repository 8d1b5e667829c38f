import type { Series } from '../../grid/case.ts';
import { isSteady, type NativeSection } from '../native-keys.ts';
import type { RecordOf } from '../records.ts';
import { compact } from '../ucjl/schema.ts';
import { flag, limit, name, nonNegative, optional, refused } from '../values.ts';
import type { ModelData } from './model-data.ts';

/** A unit's spinning reserve is at most what it can ramp in this time. */
const SPINNING_MINUTES = 10;

const LACKING_PRODUCTS = {
  regulation_up_requirement: 'Regulation up',
  regulation_down_requirement: 'Regulation down',
  supplemental_reserve_requirement: 'Supplemental reserve',
  flexible_ramp_up_requirement: 'Flexible ramping up',
  flexible_ramp_down_requirement: 'Flexible ramping down',
};

/** What the system, an area or a zone may ask for. */
export const requirementShape = (data: ModelData) => {
  const amount = optional(data.series(nonNegative));
  return {
    reserve_requirement: amount,
    spinning_reserve_requirement: amount,
    non_spinning_reserve_requirement: amount,
    regulation_up_requirement: refused(amount),
    regulation_down_requirement: refused(amount),
    supplemental_reserve_requirement: refused(amount),
    flexible_ramp_up_requirement: refused(amount),
    flexible_ramp_down_requirement: refused(amount),
  };
};

export const reserveOfferShape = (data: ModelData) => ({
  area: optional(name),
  zone: optional(name),
  spinning_capacity: data.series(limit, Infinity),
  spinning_cost: data.series(nonNegative, 0),
  fast_start: optional(flag, false),
  non_spinning_capacity: data.series(nonNegative, 0),
  non_spinning_cost: data.series(nonNegative, 0),
});

type Requirements = RecordOf<ReturnType<typeof requirementShape>>;
type Offer = RecordOf<ReturnType<typeof reserveOfferShape>> & { ramp_up_60min: number };

/** $/MWh of shortfall. */
export interface ShortfallPrices {
  reserve: number;
  spinning: number;
  nonSpinning: number;
}

export interface Reserves {
  section: NativeSection;
  keysOf(unit: Offer, name: string): object;
}

/**
 * In Egret, an area's or a zone's reserve counts toward the system's, and spinning toward non-spinning, whose
 * requirement comes on top of the spinning one. So each is a child of the next, and a unit holds for the innermost.
 */
export function readReserves(
  data: ModelData,
  system: Requirements & { reserve_ramping_constraints: boolean },
  prices: ShortfallPrices,
): Reserves {
  const { stepHours, warnings } = data;
  const readPlace = data.record('area', requirementShape(data));
  const places = ['area', 'zone'].flatMap((kind) =>
    data.each(kind, (value, name) => ({ place: `${kind} ${name}`, ...readPlace(value) })),
  );
  const everywhere = [{ place: 'system', ...system }, ...places];
  for (const requirements of everywhere) noteLackingProducts(data, requirements);

  const section: NativeSection = new Map();
  const add = (reserve: string, type: string, amountMw: Series, price: number, parent?: string) =>
    section.set(reserve, {
      Type: type,
      'Amount (MW)': compact(amountMw),
      'Shortfall penalty ($/MW)': price * stepHours,
      Parent: parent,
    });
  const zeros = new Array<number>(data.steps).fill(0);
  if (system.reserve_requirement) add('reserve', 'Spinning', system.reserve_requirement, prices.reserve);
  const hasSpinning = everywhere.some((one) => one.spinning_reserve_requirement);
  const hasNonSpinning = everywhere.some((one) => one.non_spinning_reserve_requirement);
  const spinningMw = system.spinning_reserve_requirement ?? zeros;
  if (hasSpinning)
    add('spinning', 'Spinning', spinningMw, prices.spinning, hasNonSpinning ? 'non-spinning' : undefined);
  if (hasNonSpinning) {
    const totalMw = spinningMw.map((mw, t) => mw + (system.non_spinning_reserve_requirement?.[t] ?? 0));
    add('non-spinning', 'Non-spinning', totalMw, prices.nonSpinning);
  }
  for (const {
    place,
    reserve_requirement,
    spinning_reserve_requirement: on,
    non_spinning_reserve_requirement: off,
  } of places) {
    if (reserve_requirement) warnings.add('As in Egret, "reserve_requirement" is read for the system alone', place);
    if (on) add(`spinning, ${place}`, 'Spinning', on, prices.spinning, 'spinning');
    if (off) add(`non-spinning, ${place}`, 'Non-spinning', off, prices.nonSpinning, 'non-spinning');
    if (on && off)
      warnings.add(
        'Unlike in Egret, spinning reserve does not stand in for non-spinning within an area or a zone, so the cost may be far higher',
        place,
      );
  }
  if (section.size > 0)
    warnings.add('Unlike in Egret, a shutdown limit binds the output, and not the output plus reserve.');
  if (hasSpinning) {
    const inEgret = system.reserve_ramping_constraints
      ? `${data.stepMinutes / SPINNING_MINUTES} times that`
      : 'nothing';
    warnings.add(
      `Spinning reserve takes its own size from a unit's ramp and start-up limit. In Egret it takes ${inEgret}.`,
    );
  }
  if (hasSpinning || hasNonSpinning) {
    warnings.add('Unlike in Egret, a shortfall in one reserve does not count toward the reserve above it.');
    if (everywhere.some((one) => one.regulation_up_requirement ?? one.regulation_down_requirement)) {
      warnings.add('Unlike in Egret, regulation with a requirement of 0 cannot stand in for other reserves.');
    }
  }
  return { section, keysOf: (unit, name) => offerKeys(unit, name, section, data) };
}

function noteLackingProducts({ unmodelled }: ModelData, requirements: Requirements & { place: string }): void {
  for (const key of Object.keys(LACKING_PRODUCTS) as (keyof typeof LACKING_PRODUCTS)[]) {
    if (requirements[key]?.some((mw) => mw > 0))
      unmodelled.add(`${LACKING_PRODUCTS[key]} (${key})`, requirements.place);
  }
}

function offerKeys(unit: Offer, name: string, section: NativeSection, { stepHours, warnings }: ModelData) {
  const innermost = (product: string) => {
    const local = [`${product}, area ${unit.area}`, `${product}, zone ${unit.zone}`].filter((one) => section.has(one));
    if (local.length > 1) warnings.add('Units hold reserve for their area and for their zone apart', name);
    return local.length > 0 ? local : [product].filter((one) => section.has(one));
  };
  const [spinning, nonSpinning] = [innermost('spinning'), unit.fast_start ? innermost('non-spinning') : []];
  const eligibility = [...(section.has('reserve') ? ['reserve'] : []), ...spinning, ...nonSpinning];
  const forEach = (reserves: string[], series: Series) => reserves.map((one) => [one, compact(series)] as const);
  const perStep = (costs: Series) => costs.map((cost) => cost * stepHours);
  const rampMw = (unit.ramp_up_60min * SPINNING_MINUTES) / 60;
  return {
    'Reserve eligibility': eligibility,
    'Non-spinning reserve capacity (MW)': nonSpinning.length > 0 ? Math.max(...unit.non_spinning_capacity) : 0,
    'Reserve cost ($/MW)': new Map([
      ...forEach(spinning, perStep(unit.spinning_cost)),
      ...forEach(nonSpinning, perStep(unit.non_spinning_cost)),
    ]),
    'Reserve limit (MW)': new Map([
      ...forEach(
        spinning,
        unit.spinning_capacity.map((mw) => Math.min(mw, rampMw)),
      ),
      ...forEach(isSteady(unit.non_spinning_capacity) ? [] : nonSpinning, unit.non_spinning_capacity),
    ]),
  };
}
