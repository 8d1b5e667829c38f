import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { count } from '../cli/flags.ts';
import { synthesize } from '../test/stack/template.ts';
import { accuracy, cost, limits, quota } from './cloud/cases.ts';
import { faults } from './cloud/faults.ts';
import { pool, poolFaults } from './cloud/pool.ts';
import { DATA } from './data.ts';

const PARTS = new Map(Object.entries({ accuracy, limits, quota, cost, faults, pool, poolFaults }));

const program = new Command('npm run bench:cloud --')
  .description('Measures the deployed bundles on the local stack, and prints Markdown tables.')
  .argument('[parts...]', `any of ${[...PARTS.keys()].join(', ')}; part:CASE takes another case`, [...PARTS.keys()])
  .option('--runs <n>', 'how many seeded fault runs (default: 200, and 50 of a pool)', count)
  .addHelpText('after', '\nExample:\n  npm run bench:cloud -- cost limits:case3012wp faults --runs 20')
  .parse();

const chosen = (program.processedArgs[0] as string[]).map((argument) => {
  const [name, caseName] = argument.split(':');
  return { name, caseName, part: PARTS.get(name) ?? program.error(`There is no part "${name}". Try --help.`) };
});

const folder = mkdtempSync(join(tmpdir(), 'tieline-bench-'));
try {
  const templatePath = await synthesize(folder);
  for (const { name, caseName, part } of chosen) {
    if (!/faults/i.test(name) && !existsSync(DATA)) {
      console.log(`\nSkipped ${name}: it needs the public cases in ${DATA}.`);
      continue;
    }
    const { title, rows, met } = await part({ templatePath, runs: program.opts().runs }, caseName);
    const [headings, ...body] = rows;
    console.log(`\n## ${title}\n`);
    for (const cells of [headings, headings.map(() => '---'), ...body]) console.log(`| ${cells.join(' | ')} |`);
    if (met) continue;
    console.log('\nFAILED: the run is outside the limits in the title.');
    process.exitCode = 1;
  }
} finally {
  rmSync(folder, { recursive: true });
}
