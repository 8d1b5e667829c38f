import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { range } from 'd3-array';
import { seededRandom } from '../shared/random.ts';
import { casePath, readJson } from './data.ts';

/** The standard deviations of the errors in the last step: that of the whole load, and that of each wind farm. */
const LOAD_ERROR = 0.04;
const WIND_ERROR = 0.35;

type Keys = Record<string, unknown>;
type Document = { Parameters: Keys; Buses: Record<string, Keys>; Generators: Record<string, Keys> };

/** Writes so many scenarios of a listed case, in which the forecast's error grows evenly over the day. Gives their paths. */
export function drawScenarios(name: string, count: number, seed: number, folder: string): string[] {
  const random = seededRandom(seed);
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  return range(count).map((s) => {
    const document = readJson<Document>(casePath(name));
    const loadError = LOAD_ERROR * normal();
    for (const bus of Object.values(document.Buses)) drift(bus, 'Load (MW)', loadError);
    for (const [unit, keys] of Object.entries(document.Generators))
      if (/wind/i.test(unit)) drift(keys, 'Maximum power (MW)', WIND_ERROR * normal());
    Object.assign(document.Parameters, {
      'Scenario name': `s${s + 1}`,
      'Scenario weight': 1 + Math.floor(3 * random()),
    });
    const path = join(folder, `s${s + 1}.json.gz`);
    writeFileSync(path, gzipSync(JSON.stringify(document)));
    return path;
  });
}

function drift(keys: Keys, key: string, error: number): void {
  const series = keys[key];
  if (Array.isArray(series))
    keys[key] = series.map((mw, t) => Math.round(100 * mw * Math.max(0, 1 + (error * (t + 1)) / series.length)) / 100);
}
