/** Reads each format at two sizes, ten times apart, and prints how time and memory grow. Needs `--expose-gc`. */
import type { CaseExtras, InputFile } from '../shared/formats/input-file.ts';
import { readCase } from '../shared/formats/read-case.ts';
import { writeCase } from '../shared/formats/write-case.ts';

const SMALL_BUSES = 3000;
const HOURS = 24;
const REPEATS = 3;
/** Ten times the size may take this many times the time or memory; quadratic growth would take a hundred. */
const MOST_GROWTH = 25;

type Input = { file: InputFile; extras?: CaseExtras };

const fileOf = (name: string, text: string): InputFile => ({ name, bytes: Buffer.from(text) });
const times = <T>(count: number, make: (number: number) => T) => Array.from({ length: count }, (_, at) => make(at + 1));

function matpower(buses: number): Input {
  const table = (name: string, rows: string[]) => `mpc.${name} = [\n${rows.join(';\n')}\n];\n`;
  const tables = [
    table(
      'bus',
      times(buses, (bus) => `${bus} 1 ${10 + bus / 1000} 0 0 0 1 1 0 230 1 1.1 0.9`),
    ),
    table(
      'gen',
      times(buses / 5, (unit) => `${5 * unit} 0 0 0 0 1 100 1 100 10`),
    ),
    table(
      'gencost',
      times(buses / 5, (unit) => `2 0 0 3 0.01 ${20 + unit / 1000} 0`),
    ),
    table(
      'branch',
      times(buses - 1, (bus) => `${bus} ${bus + 1} 0 0.1 0 ${100 + bus} 0 0 0 0 1 -360 360`),
    ),
  ];
  return { file: fileOf('grid.m', `mpc.baseMVA = 100;\n${tables.join('')}`) };
}

function withProfile(buses: number): Input {
  const rows = times(HOURS, (hour) => `${hour},${times(buses, (bus) => hour + bus / 100).join()}`);
  const profile = fileOf('loads.csv', `hour,${times(buses, String).join()}\n${rows.join('\n')}`);
  return { ...matpower(buses), extras: { profile } };
}

async function native(buses: number): Promise<Input> {
  const { file, extras } = withProfile(buses);
  return { file: fileOf('case.json', writeCase(await readCase(file, extras))) };
}

/** The quickest of a few readings, and the memory that the case holds. */
async function measure({ file, extras }: Input) {
  const heapBytes = () => {
    globalThis.gc?.();
    return process.memoryUsage().heapUsed;
  };
  const [before, cases] = [heapBytes(), [] as unknown[]];
  let ms = Infinity;
  while (cases.length < REPEATS) {
    const started = performance.now();
    cases.push(await readCase(file, extras));
    ms = Math.min(ms, performance.now() - started);
  }
  return { ms, bytes: (heapBytes() - before) / cases.length };
}

for (const [name, make] of Object.entries({ MATPOWER: matpower, 'MATPOWER with a profile': withProfile, native })) {
  const small = await measure(await make(SMALL_BUSES));
  const large = await measure(await make(10 * SMALL_BUSES));
  const [time, memory] = [large.ms / small.ms, large.bytes / small.bytes];
  console.log(`${name}: 10x the buses take ${time.toFixed(1)}x the time and ${memory.toFixed(1)}x the memory`);
  if (Math.max(time, memory) > MOST_GROWTH) process.exitCode = 1;
}
