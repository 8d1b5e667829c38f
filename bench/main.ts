import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Command } from 'commander';
import { count } from '../cli/flags.ts';
import { bundleCommand } from '../scripts/bundle.ts';
import { DATA, FILES, fetchFile, Unavailable } from './data.ts';
import { Judge } from './judge.ts';
import type { Context, Part } from './part.ts';
import { against } from './parts/against.ts';
import { formats, linear } from './parts/formats.ts';
import { buses, regions, steps } from './parts/growth.ts';
import { large } from './parts/large.ts';
import { leaks } from './parts/leaks.ts';
import { early, simulate, warm } from './parts/operating.ts';
import { experiment, paper, tieLine } from './parts/paper.ts';
import { parties } from './parts/parties.ts';
import { central, hard, intact, secure } from './parts/peer.ts';
import { prices } from './parts/prices.ts';
import { scenarioGrowth, scenarios, smallScenarios } from './parts/scenarios.ts';
import { searches } from './parts/searches.ts';
import { settlement } from './parts/settlement.ts';
import { small, utility } from './parts/small.ts';
import { kills, longStudy, study } from './parts/studies.ts';
import { Processes } from './processes.ts';

const PARTS = new Map(
  Object.entries({
    intact,
    against,
    secure,
    large,
    parties,
    settlement,
    study,
    kills,
    'long-study': longStudy,
    leaks,
    hard,
    small,
    utility,
    scenarios,
    'small-scenarios': smallScenarios,
    'scenario-growth': scenarioGrowth,
    searches,
    linear,
    central,
    prices,
    formats,
    warm,
    early,
    simulate,
    experiment,
    paper,
    'tie-line': tieLine,
    buses,
    regions,
    steps,
  }),
);
const GROUPS = new Map([
  ['growth', ['buses', 'regions', 'steps']],
  ['all', [...PARTS.keys()]],
]);

const program = new Command('npm run bench --')
  .description('Measures the bundled command, and prints Markdown tables.')
  .argument('[names...]', `cases, parts (${[...PARTS.keys(), ...GROUPS.keys()].join(', ')}), or part:row`, [
    'intact',
    'secure',
  ])
  .option('--runs <n>', 'runs of the product on each case (default: 1, and 50 in the experiment)', count)
  .option('--no-peer', 'leave out the peer, and so every ratio to it')
  .option('--no-path', 'leave out the replay that gives the simulated path')
  .option('--python <program>', 'the Python that runs the referee; a fair peer needs highspy in it', 'python3')
  .option('--command <tieline.js>', 'measure this build, such as an earlier release, and not the checkout')
  .option('--against <tieline.js>', 'the build that the part of that name compares with')
  .option('--fetch', 'first download the files of bench/files.json that the folder lacks')
  .addHelpText('after', `\nThe files are read from ${DATA}. Set TIELINE_BENCH_DATA for another folder.`)
  .addHelpText('after', '\nExample:\n  npm run bench -- ieee118 secure:case1354pegase small:0-9 warm')
  .parse();

/** The rows that a name stands for. A case's name alone means its row in the first part that has one. */
function select(name: string): [Part, string[]][] {
  const group = GROUPS.get(name);
  if (group) return group.flatMap(select);
  const [partName, item] = name.split(':');
  const named = PARTS.get(partName);
  if (named && item === undefined) return [[named, named.items()]];
  const part = named ?? [...PARTS.values()].find((each) => each.items().includes(name));
  return part ? [[part, [item ?? name]]] : program.error(`There is no case or part "${name}". Try --help.`);
}

async function printPart(part: Part, items: string[], context: Context): Promise<void> {
  const row = (cells: string[]) => console.log(`| ${cells.join(' | ')} |`);
  console.log(`\n## ${part.title}\n`);
  row(part.headings);
  row(part.headings.map(() => '---'));
  for (const item of items) {
    try {
      row([item, ...(await part.measure(item, context))]);
    } catch (error) {
      const skipped = error instanceof Unavailable;
      row([item, `${skipped ? 'skipped' : 'FAILED'}: ${(error as Error).message.slice(0, 300)}`]);
      if (!skipped) process.exitCode = 1;
    }
  }
}

async function fetchAll(): Promise<void> {
  for (const [name, file] of Object.entries(FILES)) {
    await fetchFile(file).catch((error: Error) => console.error(`Could not fetch ${name}: ${error.message}`));
  }
}

async function main(names: string[]): Promise<void> {
  const chosen = new Map<Part, string[]>();
  for (const [part, items] of names.flatMap(select)) chosen.set(part, [...(chosen.get(part) ?? []), ...items]);
  const { python, command, peer, path, runs, fetch: wantsFiles, against: otherCommand } = program.opts();
  if (wantsFiles) await fetchAll();
  const folder = mkdtempSync(join(tmpdir(), 'tieline-bench-'));
  try {
    if (command === undefined) await bundleCommand(folder);
    const processes = new Processes(folder, resolve(command ?? join(folder, 'tieline.js')));
    const other = otherCommand === undefined ? undefined : new Processes(folder, resolve(otherCommand));
    const judge = new Judge(processes, python.includes('/') ? resolve(python) : python, peer);
    console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.versions.node}`);
    console.log(judge.description);
    for (const [part, items] of chosen) await printPart(part, items, { processes, other, judge, path, runs });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

await main(program.processedArgs[0]);
