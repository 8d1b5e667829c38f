import { mkdirSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { SMALL_REGIONS } from '../../stack/small-case.ts';
import { LATER_INPUTS, WIDE_CASE } from '../pinned.ts';
import { tieline } from './tools.ts';

/** The files of someone who holds the whole case. */
export async function captureFiles(folder) {
  const solving = `../inputs/${WIDE_CASE} --regions regions.json ${LATER_INPUTS.flags}`;
  const matpower = '../inputs/grid.m --profile ../inputs/loads.csv --units ../inputs/units.csv';
  const lines = [
    'partition ../inputs/case.json --regions 3 --out regions.json',
    `solve ${solving} --outage l2 --out result.json --csv tables`,
    `simulate ${solving} --hours 3 --horizon 4 --outage base@1 --out replay.json`,
    'experiment ../inputs/case.json --regions regions.json --gap 0.05 --runs 2 --slow-half 0 --out experiment.json',
    `convert ${matpower} --out converted.json`,
    `solve ${matpower} --regions areas --gap 0.05 --out matpower-result.json`,
    `solve ../inputs/${WIDE_CASE} --outage middle --outage peaker --outage base --out softened-result.json`,
  ];
  for (const line of lines) await tieline(folder, line);
}

/** The seams, each party's file, key and result, the coordinator's outcome, and the merged result. */
export async function captureParties(folder) {
  mkdirSync(folder);
  const [whole, names] = [`../../inputs/${WIDE_CASE}`, Object.keys(SMALL_REGIONS)];
  await tieline(folder, `split ${whole} --regions ../../inputs/parties.json --out .`);
  const coordinator = tieline(
    folder,
    `coordinate seams.json --keys keys ${LATER_INPUTS.flags} --outage l9 --out outcome.json`,
  );
  const url = await new Promise((resolve, reject) => {
    coordinator.catch(reject);
    createInterface({ input: coordinator.child.stdout }).on('line', (line) => {
      if (line.startsWith('listening on ')) resolve(line.split(' ').at(-1));
    });
  });
  const joined = names.map((name) => {
    const more = name === 'west' ? '--csv tables' : '';
    return tieline(folder, `join ${url} parties/${name}.json --key keys/${name}.key --out ${name}.result.json ${more}`);
  });
  await Promise.all([coordinator, ...joined]);
  await tieline(folder, `merge ${whole} ${names.map((name) => `${name}.result.json`).join(' ')} --out merged.json`);
}
