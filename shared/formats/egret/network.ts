import { InputError } from '../../errors.ts';
import { HARD_LIMIT, type NativeSection, RADIANS_PER_DEGREE } from '../native-keys.ts';
import { compact } from '../ucjl/schema.ts';
import {
  finite,
  flag,
  limit,
  listOf,
  name,
  nonNegative,
  numberWhere,
  oneOf,
  optional,
  referenceTo,
  signedLimit,
} from '../values.ts';
import type { ModelData } from './model-data.ts';

/** Files give limits this wide on an angle difference where they mean none. */
const NO_ANGLE_LIMIT_DEG = 90;

const reactance = numberWhere('a number other than 0', (value) => value !== 0);

/** Branches, with the interfaces and contingencies that name them. `contingencyPrice` is in $/MWh of overload. */
export function readNetwork(data: ModelData, baseMva: number, contingencyPrice: number) {
  const names = data.namesOf('branch');
  const branch = (value: unknown) => names.names[referenceTo(names)(value)];
  const readContingency = data.record('contingency', {
    branch_contingency: optional(branch),
    violation_penalty: optional(nonNegative),
  });
  const contingencies = data.each('contingency', (value, name) => {
    const { branch_contingency: lost, violation_penalty: price = contingencyPrice } = readContingency(value);
    if (price !== contingencyPrice) {
      data.warnings.add(
        'The system\'s "contingency_flow_violation_cost" holds, and not a contingency\'s own penalty',
        name,
      );
    }
    return { name, lost };
  });
  const lines = readBranches(data, baseMva, contingencies.length > 0 ? contingencyPrice : undefined);
  if (lines.size === 0 && data.namesOf('bus').names.length > 1) {
    data.warnings.add('With no branch, each bus balances by itself here, while Egret has one balance for them all.');
  }
  const affected = (lost?: string) => ({ 'Affected lines': lost !== undefined && lines.has(lost) ? [lost] : [] });
  return {
    'Transmission lines': lines,
    Contingencies: new Map(contingencies.map(({ name, lost }) => [name, affected(lost)])),
    Interfaces: readInterfaces(data, branch, lines),
    'DC lines': readDcBranches(data),
  };
}

/** A limit with no `violation_penalty` is hard. */
const penaltyOf = ({ stepHours }: ModelData, price: number | undefined) =>
  price === undefined ? HARD_LIMIT : price * stepHours;

function readBranches(data: ModelData, baseMva: number, contingencyPrice: number | undefined): NativeSection {
  const readKeys = data.record('branch', {
    from_bus: name,
    to_bus: name,
    reactance,
    branch_type: optional(oneOf('line', 'transformer'), 'line'),
    transformer_tap_ratio: optional(nonNegative, 1),
    transformer_phase_shift: optional(finite, 0),
    rating_long_term: data.series(limit, Infinity),
    rating_emergency: data.series(limit, Infinity),
    angle_diff_min: optional(finite, -Infinity),
    angle_diff_max: optional(finite, Infinity),
    violation_penalty: optional(nonNegative),
    planned_outage: data.series(flag, false),
  });
  const lineKeys = (value: unknown, name: string) => {
    const keys = readKeys(value);
    const isTransformer = keys.branch_type === 'transformer';
    if (!isTransformer && ((keys.transformer_tap_ratio || 1) !== 1 || keys.transformer_phase_shift !== 0)) {
      data.warnings.add('As in Egret, a tap or a shift acts only where the "branch_type" is "transformer"', name);
    }
    const susceptance = baseMva / keys.reactance / ((isTransformer && keys.transformer_tap_ratio) || 1);
    const angleDeg = Math.min(-keys.angle_diff_min, keys.angle_diff_max);
    const angleMw = Math.abs(susceptance) * angleDeg * RADIANS_PER_DEGREE;
    if (angleDeg < NO_ANGLE_LIMIT_DEG && keys.rating_long_term.some((mw) => mw > angleMw)) {
      data.warnings.add("As in Egret's default network model, angle limits tighter than the rating do not hold", name);
    }
    const emergencyPrice = keys.rating_emergency.some(Number.isFinite) ? contingencyPrice : undefined;
    const price = keys.violation_penalty ?? emergencyPrice;
    if (emergencyPrice !== undefined) {
      data.warnings.add(
        'Unlike in Egret, only the worst overload is paid, at one price with or without a contingency',
        name,
      );
    }
    return {
      'Source bus': keys.from_bus,
      'Target bus': keys.to_bus,
      'Susceptance (S)': susceptance,
      'Phase shift (deg)': isTransformer ? keys.transformer_phase_shift : 0,
      'Normal flow limit (MW)': compact(keys.rating_long_term),
      'Emergency flow limit (MW)': compact(keys.rating_emergency),
      'Flow limit penalty ($/MW)': penaltyOf(data, price),
      'Out of service?': compact(keys.planned_outage),
    };
  };
  return new Map(data.each('branch', (value, name) => [name, lineKeys(value, name)]));
}

function readInterfaces(data: ModelData, branch: (value: unknown) => string, inService: NativeSection): NativeSection {
  const readKeys = data.record('interface', {
    lines: listOf(branch),
    line_orientation: listOf(finite),
    minimum_limit: data.series(signedLimit, -Infinity),
    maximum_limit: data.series(signedLimit, Infinity),
    violation_penalty: optional(nonNegative),
  });
  const interfaceKeys = (value: unknown) => {
    const { lines, line_orientation: signs, ...keys } = readKeys(value);
    if (lines.length !== signs.length) {
      throw new InputError(`"lines" has length ${lines.length}, but "line_orientation" has ${signs.length}`);
    }
    return {
      Branches: new Map(lines.flatMap((line, at) => (inService.has(line) ? [[line, signs[at]] as const] : []))),
      'Net flow lower limit (MW)': compact(keys.minimum_limit),
      'Net flow upper limit (MW)': compact(keys.maximum_limit),
      'Flow limit penalty ($/MW)': penaltyOf(data, keys.violation_penalty),
    };
  };
  return new Map(data.each('interface', (value, name) => [name, interfaceKeys(value)]));
}

function readDcBranches(data: ModelData): NativeSection {
  const readKeys = data.record('dc_branch', {
    from_bus: name,
    to_bus: name,
    rating_long_term: data.series(limit, Infinity),
    planned_outage: data.series(flag, false),
  });
  const dcKeys = (value: unknown) => {
    const keys = readKeys(value);
    const maxMw = keys.rating_long_term.map((mw, t) => (keys.planned_outage[t] ? 0 : mw));
    return { 'Source bus': keys.from_bus, 'Target bus': keys.to_bus, 'Maximum flow (MW)': compact(maxMw) };
  };
  return new Map(data.each('dc_branch', (value, name) => [name, dcKeys(value)]));
}
