import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { count } from '../cli/flags.ts';
import { bundleCommand } from '../scripts/bundle.ts';
import { DATA } from './data.ts';
import type { Context, Part } from './part.ts';
import { formats } from './parts/formats.ts';
import { buses, regions, steps } from './parts/growth.ts';
import { large } from './parts/large.ts';
import { simulate, warm } from './parts/operating.ts';
import { experiment, tieLine } from './parts/paper.ts';
import { parties } from './parts/parties.ts';
import { intact, secure } from './parts/peer.ts';
import { Processes } from './processes.ts';

const PARTS = new Map(
  Object.entries({
    intact,
    secure,
    large,
    parties,
    formats,
    warm,
    simulate,
    experiment,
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
  .description('Measures the bundled command against its targets, and prints Markdown tables.')
  .argument('[names...]', `cases, parts (${[...PARTS.keys(), ...GROUPS.keys()].join(', ')}), or part:row`, [
    'intact',
    'secure',
  ])
  .option('--runs <n>', 'runs of the product on each case (default: 1, and 50 in the experiment)', count)
  .option('--no-peer', 'leave out the peer, and so every ratio to it')
  .option('--no-path', 'leave out the replay that gives the simulated path')
  .addHelpText('after', '\nExample:\n  npm run bench -- ieee118 secure:case1354pegase warm')
  .parse();

/** The rows that a name stands for. A case's name alone means its row in the first part that has one. */
function select(name: string): [Part, string[]][] {
  const group = GROUPS.get(name);
  if (group) return group.flatMap(select);
  const [partName, item] = name.split(':');
  const named = PARTS.get(partName);
  if (named && item === undefined) return [[named, named.items()]];
  const part = (named ? [named] : [...PARTS.values()]).find((each) => each.items().includes(named ? item : name));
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
      row([item, `FAILED: ${(error as Error).message.slice(0, 300)}`]);
      process.exitCode = 1;
    }
  }
}

async function main(names: string[]): Promise<void> {
  const chosen = new Map<Part, string[]>();
  for (const [part, items] of names.flatMap(select)) chosen.set(part, [...(chosen.get(part) ?? []), ...items]);
  const folder = mkdtempSync(join(tmpdir(), 'tieline-bench-'));
  try {
    await bundleCommand(folder);
    console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.versions.node}`);
    const context = { ...program.opts<Omit<Context, 'processes'>>(), processes: new Processes(folder) };
    for (const [part, items] of chosen) await printPart(part, items, context);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

if (existsSync(DATA)) await main(program.processedArgs[0]);
else console.log(`Skipped: the benchmark needs the public cases and the referee in ${DATA}.`);
