import { InputError } from '../../errors.ts';
import type { Bus, Case, Contingency, Interface, Line, LineLoss } from '../../grid/case.ts';
import { angleLimitsMw } from '../../grid/limits.ts';
import { curveOf, LOSS_KEYS } from '../../resources/line-loss/keys.ts';
import { LIMITS, refuseAbove } from '../limits.ts';
import { byReference } from '../records.ts';
import {
  anything,
  finite,
  flag,
  limit,
  listOf,
  name,
  notModelled,
  optional,
  referenceTo,
  signedLimit,
} from '../values.ts';
import { penaltyKey } from './penalty-key.ts';
import { type Key, maybe, passedOver, reference, requireRange, type Schema, series, single } from './schema.ts';

export const DEFAULT_OVERFLOW_PENALTY = 5000;

const overflowPenalty = penaltyKey('Flow limit penalty ($/MW)', DEFAULT_OVERFLOW_PENALTY);

const BUS_KEYS = {
  loadMw: series('Load (MW)', finite, { note: 'May be negative.' }),
  area: maybe('Area', name, { own: true, note: 'For `--regions areas`.' }),
};

export const BUS: Schema<Bus, typeof BUS_KEYS> = {
  section: 'Buses',
  noun: 'bus',
  keys: BUS_KEYS,
  toElement: ({ loadMw, area }) => (area === undefined ? { loadMw } : { loadMw, area }),
  toFields: (bus) => bus,
};

const LINE_KEYS = {
  from: reference('Source bus', 'buses'),
  to: reference('Target bus', 'buses'),
  susceptance: single('Susceptance (S)', finite, { note: 'MW per radian, where there is a shift or an angle limit.' }),
  reactance: passedOver('Reactance (ohms)', anything),
  shiftDeg: single('Phase shift (deg)', finite, { fallback: 0, own: true, rare: true }),
  normalLimitMw: series('Normal flow limit (MW)', limit, { fallback: Infinity, note: 'In the intact grid.' }),
  emergencyLimitMw: series('Emergency flow limit (MW)', limit, { fallback: Infinity, note: 'After a contingency.' }),
  lowRad: single('Minimum angle difference (rad)', signedLimit, {
    fallback: -Infinity,
    note: 'Source less target. It narrows the normal limit, and is charged as the flow beyond it.',
  }),
  highRad: single('Maximum angle difference (rad)', signedLimit, { fallback: Infinity, note: 'Likewise.' }),
  overflowPenalty,
  tripped: series('Out of service?', flag, { fallback: false, own: true, rare: true }),
  ...LOSS_KEYS,
};

/** A file has a line's loss curve among its keys, and a case has a list of its own for those. */
type FiledLine = Line & { curve?: Pick<LineLoss, 'flowMw' | 'lossMw'> };

export function linesWithCurves({ lines, losses }: Case): FiledLine[] {
  const curves = new Map(losses.map((loss) => [loss.name, loss]));
  return lines.map((line) => (curves.has(line.name) ? { ...line, curve: curves.get(line.name) } : line));
}

export function linesAndLosses(filed: readonly FiledLine[]): Pick<Case, 'lines' | 'losses'> {
  const losses = filed.flatMap(({ name, from, to, tripped, curve }) =>
    curve ? [{ name, from, to, ...curve, ...(tripped && { tripped }) }] : [],
  );
  refuseAbove(LIMITS.lossyLines, losses.length, 'lines with losses');
  return { lines: filed.map((one) => (one.curve ? withoutCurve(one) : one)), losses };
}

const withoutCurve = ({ curve, ...line }: FiledLine): Line => line;

export const LINE: Schema<FiledLine, typeof LINE_KEYS> = {
  section: 'Transmission lines',
  noun: 'line',
  keys: LINE_KEYS,
  toElement(
    {
      from,
      to,
      susceptance,
      shiftDeg,
      lowRad,
      highRad,
      tripped,
      normalLimitMw,
      emergencyLimitMw,
      overflowPenalty,
      ...fields
    },
    _,
    warn,
  ) {
    if (from === to) throw new InputError('its source and target are the same bus');
    const phaseShiftRad = (shiftDeg * Math.PI) / 180;
    const line: Omit<FiledLine, 'name'> = {
      from,
      to,
      susceptance,
      phaseShiftRad,
      normalLimitMw,
      emergencyLimitMw,
      overflowPenalty,
    };
    if (tripped.includes(true)) line.tripped = tripped;
    const curve = curveOf(fields, warn);
    if (curve) line.curve = curve;
    return lowRad === -Infinity && highRad === Infinity ? line : withAngleRange(line, lowRad, highRad);
  },
  toFields: (line) => ({
    ...line,
    shiftDeg: (line.phaseShiftRad * 180) / Math.PI,
    lowRad: line.angleRangeRad?.[0],
    highRad: line.angleRangeRad?.[1],
    lossFlowMw: line.curve && [...line.curve.flowMw],
    lossMw: line.curve && [...line.curve.lossMw],
  }),
};

function withAngleRange(line: Omit<Line, 'name'>, lowRad: number, highRad: number): Omit<Line, 'name'> {
  if (lowRad > highRad || lowRad === Infinity || highRad === -Infinity) {
    throw new InputError(`"${LINE_KEYS.lowRad.name}" is ${lowRad}, and "${LINE_KEYS.highRad.name}" ${highRad}`);
  }
  const limited = { ...line, angleRangeRad: [lowRad, highRad] as const };
  const [lowMw, highMw] = angleLimitsMw(limited);
  const leastMw = Math.max(lowMw, -highMw);
  const step = line.normalLimitMw.findIndex((limitMw) => limitMw < leastMw);
  if (step < 0) return limited;
  throw new InputError(
    `step ${step + 1}: its angle limits ask for a flow of at least ${Number(leastMw.toFixed(3))} MW, ` +
      `above "${LINE_KEYS.normalLimitMw.name}", ${line.normalLimitMw[step]}`,
  );
}

const lostLines: Key<number[]> = {
  name: 'Affected lines',
  note: 'A list of one line.',
  reader: ({ names }) => optional(listOf(referenceTo(names.lines)), []),
  write: (lines, grid) => lines.map((line) => grid.lines[line].name),
};

const CONTINGENCY_KEYS = {
  lostLines,
  generators: passedOver('Affected generators', notModelled('contingencies of units')),
  units: passedOver('Affected units', notModelled('contingencies of units')),
};

/** The `line` of a contingency that affects nothing, which is then dropped. */
export const NO_LINE = -1;

export const CONTINGENCY: Schema<Contingency, typeof CONTINGENCY_KEYS> = {
  section: 'Contingencies',
  noun: 'contingency',
  keys: CONTINGENCY_KEYS,
  toElement(fields, _, warn) {
    const lost = [...new Set(fields.lostLines)];
    if (lost.length > 1) throw new InputError(`"${lostLines.name}": contingencies of several lines are not modelled`);
    if (lost.length === 0) warn('Contingencies that affect nothing were skipped');
    return { line: lost[0] ?? NO_LINE };
  },
  toFields: ({ line }) => ({ lostLines: [line] }),
};

const weights: Key<Interface['lines']> = {
  name: 'Branches',
  otherwise: '`{}`',
  note: "Maps a line's name to the weight of its flow, from source to target in the intact grid.",
  reader({ names }) {
    const read = optional(byReference(names.lines, finite), new Map<number, number>());
    return (value) => [...read(value)].map(([line, weight]) => ({ line, weight }));
  },
  write: (lines, grid) => new Map(lines.map(({ line, weight }) => [grid.lines[line].name, weight])),
};

const INTERFACE_KEYS = {
  lines: weights,
  upperMw: series('Net flow upper limit (MW)', signedLimit, { fallback: Infinity }),
  lowerMw: series('Net flow lower limit (MW)', signedLimit, { fallback: -Infinity }),
  overflowPenalty,
};

export const INTERFACE: Schema<Interface, typeof INTERFACE_KEYS> = {
  section: 'Interfaces',
  noun: 'interface',
  rare: true,
  keys: INTERFACE_KEYS,
  toElement(fields) {
    requireRange(INTERFACE_KEYS, fields, 'lowerMw', 'upperMw');
    if (fields.lowerMw.includes(Infinity) || fields.upperMw.includes(-Infinity)) {
      throw new InputError('no flow can meet a limit of 1e15 or more on the wrong side');
    }
    return fields;
  },
  toFields: (limits) => limits,
};
