import { execFileSync } from 'node:child_process';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { max, range } from 'd3-array';
import { seededRandom } from '../../shared/random.ts';
import { duration, figure } from '../../shared/report/format.ts';
import { asPercent, type Context, type Part, seedsIn, shown } from '../part.ts';
import { Study } from '../study.ts';

/** Short runs, so that the time goes to what lies between them. */
const BRIEF = ['--horizon', '3', '--search-gap', '0.5'];
const KILLS = 5;
const STUDIES_AT_ONCE = 3;

function smallPool(seed: number, { processes, judge }: Context): string {
  const path = join(processes.folder, `pool-${seed}.json.gz`);
  copyFileSync(judge.smallGrid(seed, '--pool'), path);
  return path;
}

export const study: Part = {
  title: 'A study among separate processes, beside `simulate` on the whole case: 6 hours, looking 12 ahead',
  headings: ['small pools', 'worst cost above', 'worst below'],
  items: () => ['0-4'],
  async measure(seeds, context) {
    const flags = ['--hours', '6', '--horizon', '12'];
    const above = [];
    for (const seed of seedsIn(seeds)) {
      const path = smallPool(seed, context);
      const parties = new Study(context.processes, path);
      await parties.run(flags);
      const whole = context.processes.solve('simulate', path, '--regions', 'areas', ...flags);
      above.push(parties.merged().result.Summary.cost / whole.result.Summary.cost - 1);
    }
    return [shown(max([0, ...above]), asPercent), shown(max([0, ...above.map((share) => -share)]), asPercent)];
  },
};

/** A study that does not end as one valid schedule, with the same payments on all sides, fails the row. */
export const kills: Part = {
  title: 'Studies of 5 hours in which processes are killed at random',
  headings: ['small pools', 'valid', 'coordinators killed', 'parties killed'],
  items: () => ['0-49'],
  async measure(item, context) {
    const seeds = seedsIn(item);
    const killed: number[] = [];
    let valid = 0;
    const runAll = async () => {
      for (let seed = seeds.shift(); seed !== undefined; seed = seeds.shift()) {
        const parties = new Study(context.processes, smallPool(seed, context));
        const killing = killAtRandom(parties, seededRandom(seed + 1), killed);
        await parties.run(['--hours', '5', ...BRIEF], killing, 300_000).catch((error) => {
          seeds.length = 0;
          throw new Error(`seed ${seed}: ${error.message}`);
        });
        parties.merged();
        valid++;
      }
    };
    await Promise.all(range(STUDIES_AT_ONCE).map(runAll));
    const coordinators = killed.filter((side) => side === 0).length;
    return [valid, coordinators, killed.length - coordinators].map(String);
  },
};

/** Each plan is followed by a kill, at any moment of what comes next. `killed` gets the side of each. */
function killAtRandom({ sides }: Study, random: () => number, killed: number[]): () => void {
  let left = KILLS;
  return async () => {
    if (left-- <= 0) return;
    const side = Math.floor(random() * sides.length);
    await sleep(1000 * random() ** 2);
    if (sides[side].child?.kill('SIGKILL')) killed.push(side);
  };
}

export const longStudy: Part = {
  title: 'A long study of a small pool, in its second tenth and in its last',
  headings: ['hours', 'time for an hour, early', 'late', 'largest process, early', 'late'],
  items: () => ['720'],
  async measure(hours, context) {
    const parties = new Study(context.processes, smallPool(0, context));
    const tenth = Math.floor(Number(hours) / 10);
    const marks: { ms: number; kib: number }[] = [];
    let plans = 0;
    await parties.run(['--hours', hours, ...BRIEF], () => {
      if (++plans % tenth !== 0) return;
      const pids = parties.sides.map(({ child }) => child?.pid).join();
      const sizes = execFileSync('ps', ['-o', 'rss=', '-p', pids], { encoding: 'utf8' }).trim().split(/\s+/);
      marks.push({ ms: performance.now(), kib: Math.max(...sizes.map(Number)) });
    });
    parties.merged();
    const ends = [1, 9];
    return [
      ...ends.map((at) => duration((marks[at].ms - marks[at - 1].ms) / tenth / 1000)),
      ...ends.map((at) => `${figure(marks[at].kib / 2 ** 20, 2)} GB`),
    ];
  },
};
