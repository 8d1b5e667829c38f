import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { greatest, range } from 'd3-array';
import { seededRandom } from '../shared/random.ts';
import { casePath, readJson } from './data.ts';

/** A made-up grid of 2,400 buses, between the sizes of the public ones. */
export const RING = 'ring2400';

const COPIES = 8;
const TIES = 3;
const TIE_LIMIT_MW = 300;
/** Equal copies would have nothing to trade, and their symmetry would slow a central search unfairly. */
const SPREAD = 0.1;

type Section<Element> = Record<string, Element>;

interface NativeCase {
  Parameters: object;
  Buses: Section<{ 'Load (MW)': number | number[] }>;
  Generators: Section<{ Bus: string; 'Production cost curve ($)': number[] }>;
  'Transmission lines': Section<{ 'Source bus': string; 'Target bus': string; 'Susceptance (S)': number }>;
  Reserves: { 'Spinning (MW)': number[] };
}

/** Eight copies of `case300` in a ring, each with its loads and each unit with its costs off by up to 10%. */
export function writeRing(folder: string): string {
  const grid = readJson<NativeCase>(casePath('case300'));
  const random = seededRandom(1);
  const factor = () => 1 + SPREAD * (2 * random() - 1);
  const copied = <Element, Copy>(section: Section<Element>, copyOf: (element: Element, copy: number) => Copy) =>
    Object.fromEntries(
      range(COPIES).flatMap((copy) =>
        Object.entries(section).map(([name, element]) => [`${copy}-${name}`, copyOf(element, copy)]),
      ),
    );
  const loadFactors = range(COPIES).map(factor);
  const scaled = (load: number | number[], by: number) => (Array.isArray(load) ? load.map((mw) => mw * by) : load * by);
  const ring = {
    Parameters: grid.Parameters,
    Buses: copied(grid.Buses, (bus, copy) => ({ 'Load (MW)': scaled(bus['Load (MW)'], loadFactors[copy]) })),
    Generators: copied(grid.Generators, (unit, copy) => ({
      ...unit,
      Bus: `${copy}-${unit.Bus}`,
      'Production cost curve ($)': scaled(unit['Production cost curve ($)'], factor()),
    })),
    'Transmission lines': {
      ...copied(grid['Transmission lines'], (line, copy) => ({
        ...line,
        'Source bus': `${copy}-${line['Source bus']}`,
        'Target bus': `${copy}-${line['Target bus']}`,
      })),
      ...copied(tieEnds(grid), (bus, copy) => ({
        'Source bus': `${copy}-${bus}`,
        'Target bus': `${(copy + 1) % COPIES}-${bus}`,
        'Susceptance (S)': 50,
        'Normal flow limit (MW)': TIE_LIMIT_MW,
      })),
    },
    Reserves: { 'Spinning (MW)': scaled(grid.Reserves['Spinning (MW)'], COPIES) },
  };
  const path = join(folder, `${RING}.json.gz`);
  writeFileSync(path, gzipSync(JSON.stringify(ring)));
  return path;
}

/** By tie: the best connected bus in each third of the grid. */
function tieEnds(grid: NativeCase): Section<string> {
  const ends = Object.values(grid['Transmission lines']).flatMap((line) => [line['Source bus'], line['Target bus']]);
  const buses = Object.keys(grid.Buses);
  const hub = (tie: number) =>
    greatest(
      buses.slice((tie * buses.length) / TIES, ((tie + 1) * buses.length) / TIES),
      (bus) => ends.filter((end) => end === bus).length,
    );
  return Object.fromEntries(range(TIES).map((tie) => [`tie${tie}`, hub(tie) ?? buses[0]]));
}
