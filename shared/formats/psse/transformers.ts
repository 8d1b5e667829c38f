import { InputError } from '../../errors.ts';
import { numberWhere, positive } from '../values.ts';
import type { Fields, RawFile } from './records.ts';

/** A branch in MATPOWER's terms: per unit on the system's base, with its tap at the `from` end. */
export interface RawBranch {
  from: number;
  to: number;
  resistance: number;
  reactance: number;
  normalMw: number;
  emergencyMw: number;
  tap: number;
  shiftDeg: number;
  isOn: boolean;
}

/** Some programs write 0 for the default, which is 1. */
const code = numberWhere('1, 2 or 3', (value) => [0, 1, 2, 3].includes(value));
/** By winding: the `STAT` that takes it alone out of service. */
const WINDING_OUT = [4, 2, 3];
const PAIRS = ['1-2', '2-3', '3-1'];

/** One branch for two windings. For three, a branch from each winding's bus to `star`. */
export function transformerBranches(
  [head, impedances, ...lines]: Fields[],
  buses: number[],
  star: number,
  { baseMva }: RawFile,
  baseKv: (bus: number) => number,
): RawBranch[] {
  const [ratioCode, impedanceCode] = [head.number(4, 'CW', 1, code), head.number(5, 'CZ', 1, code)];
  const status = head.number(11, 'STAT', 1);
  const isOn = (winding: number) => status !== 0 && status !== WINDING_OUT[winding];
  const taps = lines.map((line, at) => tapOf(line, at + 1, ratioCode, baseKv(buses[at])));
  const ownOf = (at: number) => ({
    normalMw: lines[at].number(3, `RATA${at + 1}`, 0),
    emergencyMw: lines[at].number(5, `RATC${at + 1}`, 0),
    shiftDeg: lines[at].number(2, `ANG${at + 1}`, 0),
  });
  const pair = (at: number) => impedanceOf(impedances, at, impedanceCode, baseMva);
  if (lines.length === 2) {
    // The impedance lies between the two ideal transformers, so moving the second one across it scales it.
    const [resistance, reactance] = pair(0).map((part) => part * taps[1] ** 2);
    return [
      {
        from: buses[0],
        to: buses[1],
        resistance,
        reactance,
        tap: taps[0] / taps[1],
        ...ownOf(0),
        isOn: isOn(0) && isOn(1),
      },
    ];
  }
  const pairs = PAIRS.map((_, at) => pair(at));
  return buses.map((from, at) => {
    const [resistance, reactance] = [0, 1].map(
      (part) => (pairs[at][part] + pairs[(at + 2) % 3][part] - pairs[(at + 1) % 3][part]) / 2,
    );
    return { from, to: star, resistance, reactance, tap: taps[at], ...ownOf(at), isOn: isOn(at) };
  });
}

/** Per unit of the bus's base voltage. The file has that, or kV, or per unit of the winding's nominal voltage. */
function tapOf(line: Fields, winding: number, ratioCode: number, busKv: number): number {
  const nominalKv = line.number(1, `NOMV${winding}`, 0);
  const ratio = line.number(0, `WINDV${winding}`, ratioCode === 2 ? busKv : 1, positive);
  if (ratioCode < 2 || (ratioCode === 3 && nominalKv === 0)) return ratio;
  if (busKv <= 0) throw new InputError(`line ${line.line}: CW is ${ratioCode}, but the winding's bus has no BASKV`);
  return (ratioCode === 2 ? ratio : ratio * nominalKv) / busKv;
}

/** Per unit on the system's base. The file has that, or per unit on the pair's own, or its load loss in W with |Z|. */
function impedanceOf(line: Fields, at: number, impedanceCode: number, baseMva: number): number[] {
  const [r, x] = [line.number(3 * at, `R${PAIRS[at]}`, 0), line.number(3 * at + 1, `X${PAIRS[at]}`)];
  if (impedanceCode < 2) return [r, x];
  const ownMva = line.number(3 * at + 2, `SBASE${PAIRS[at]}`, baseMva, positive);
  const resistance = impedanceCode === 2 ? r : r / 1e6 / ownMva;
  if (impedanceCode === 3 && Math.abs(x) < resistance)
    throw new InputError(
      `line ${line.line}: the load loss R${PAIRS[at]} is more than the impedance X${PAIRS[at]} allows`,
    );
  const reactance = impedanceCode === 2 ? x : Math.sqrt(x ** 2 - resistance ** 2);
  return [resistance, reactance].map((part) => (part * baseMva) / ownMva);
}
