import { InputError } from '../../errors.ts';
import { breakpoints } from '../cost-functions.ts';
import { type Warnings, within } from '../messages.ts';
import type { NativeSection } from '../native-keys.ts';
import { finite, numberWhere, signedLimit, wholeNumber } from '../values.ts';
import { type Cost, costOf } from './costs.ts';
import type { Matrices } from './parse.ts';
import { eachRow, type Tables } from './tables.ts';

const lossShare = numberWhere('a fraction from 0 to below 1', (share) => share >= 0 && share < 1);

/**
 * Reads `mpc.dcline`. Of a flow f, f - (LOSS0 + LOSS1 x f) arrives, so LOSS0 is a load at the far end.
 * `efficiency` is what is left of power that crosses every line. `prices` are those of the lines' segments, by step.
 */
export function readDcLines(matrices: Matrices, { isLive }: Tables, stepHours: number, warnings: Warnings) {
  const lines: NativeSection = new Map();
  const fixedLossMw = new Map<string, number>();
  const prices: number[] = [];
  let [efficiency, leastEfficiency] = [1, 1];
  for (const line of matrices.has('dcline') ? linesInService(matrices, isLive, warnings) : []) {
    const { name, to, minMw, maxMw } = line;
    fixedLossMw.set(to, (fixedLossMw.get(to) ?? 0) + line.fixedLossMw);
    efficiency *= line.efficiency;
    leastEfficiency = Math.min(leastEfficiency, line.efficiency);
    const row = matrices.get('dclinecost')?.[line.row - 1];
    const segments = within(`dclinecost ${line.row}`, () => segmentsOf(row && costOf(row.values), minMw, maxMw));
    if (segments[0].fixedCost) warnings.add("The part of a DC line's cost that no flow changes is left out", name);
    for (const [index, segment] of segments.entries()) {
      prices.push(segment.slope * stepHours);
      lines.set(index === 0 ? name : `${name}.${index + 1}`, {
        'Source bus': line.from,
        'Target bus': to,
        'Minimum flow (MW)': segment.minMw,
        'Maximum flow (MW)': segment.maxMw,
        Efficiency: line.efficiency,
        'Cost ($/MW)': segment.slope * stepHours,
      });
    }
  }
  return { lines, fixedLossMw, efficiency, leastEfficiency, prices };
}

function linesInService(matrices: Matrices, isLive: Tables['isLive'], warnings: Warnings) {
  const [rows, costs] = [matrices.get('dcline')?.length, matrices.get('dclinecost')?.length];
  if (costs && costs !== rows) throw new InputError(`mpc.dclinecost has ${costs} rows, but mpc.dcline has ${rows}`);
  return eachRow(matrices, 'dcline', (column, row, name = `dc${row}`) => {
    const [from, to] = [column('F_BUS', 1, wholeNumber), column('T_BUS', 2, wholeNumber)].map(String);
    if ([from, to].map(isLive).includes(false)) return undefined;
    if (column('BR_STATUS', 3, finite) <= 0) return void warnings.add('DC lines out of service were left out', name);
    const [minMw, maxMw] = [column('PMIN', 10, signedLimit), column('PMAX', 11, signedLimit)];
    if (minMw > maxMw) throw new InputError(`no flow lies between PMIN, ${minMw}, and PMAX, ${maxMw}`);
    const [fixedLossMw, efficiency] = [column('LOSS0', 16, finite), 1 - column('LOSS1', 17, lossShare)];
    if (efficiency < 1 && minMw < 0) warnings.add('As in MATPOWER, DC lines with losses gain power in reverse', name);
    return { name, row, from, to, minMw, maxMw, fixedLossMw, efficiency };
  });
}

/** A line has one price, so a cost that bends becomes lines in parallel, each dearer than the one before. */
function segmentsOf(cost: Cost | undefined, minMw: number, maxMw: number) {
  if (!cost) return [{ minMw, maxMw, slope: 0, fixedCost: false }];
  const [lowMw, highMw] = [Math.max(minMw, -1e6), Math.min(maxMw, 1e6)];
  const points = breakpoints(cost, lowMw, Math.max(highMw, lowMw + 1e-3), Infinity);
  const slopes = points.slice(1).map((mw, at) => (cost.at(mw) - cost.at(points[at])) / (mw - points[at]));
  if (slopes.some((slope, at) => slope < slopes[at - 1] - 1e-9)) {
    throw new InputError('costs of DC lines that are not convex are not modelled');
  }
  return slopes.map((slope, at) => ({
    minMw: at === 0 ? minMw : 0,
    maxMw: (at === slopes.length - 1 ? maxMw : points[at + 1]) - (at === 0 ? 0 : points[at]),
    slope,
    fixedCost: Math.abs(cost.at(lowMw) - slope * lowMw) > 1e-3,
  }));
}
