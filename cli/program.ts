import { Command, Option } from 'commander';
import { description, version } from '../package.json';
import { DEFAULT_SETTINGS } from '../shared/grid/default-settings.ts';
import {
  CASE,
  CASES,
  type CommandSpec,
  casesAndResult,
  type GroupSpec,
  out,
  outage,
  requiredOut,
  warmStart,
} from './command-spec.ts';
import {
  awsProfileOption,
  caseOptions,
  count,
  except,
  regionsChoice,
  repeated,
  resultOptions,
  solverOptions,
} from './flags.ts';
import { operatorCommands } from './operator/command-specs.ts';
import { partyCommands } from './parties/command-specs.ts';
import { settleOption, statementCommands } from './statement/command-specs.ts';

const compareOption = () =>
  new Option(
    '--compare',
    'with scenarios: also solve for the mean forecast and for each alone, to say what they were worth',
  );

const commands = (): CommandSpec[] => [
  {
    name: 'solve',
    summary: 'find a least-cost schedule, and prove how near the optimum it is',
    operands: CASES,
    options: [
      new Option('--out <file>', 'where to write the result (default: standard output, unless that is a terminal)'),
      ...resultOptions(),
      outage(),
      warmStart(),
      compareOption().conflicts('endpoint'),
      settleOption().conflicts(['endpoint', 'seams']),
      new Option('--seams <file>', "with --party: the case is that party's, and is solved alone").conflicts('endpoint'),
      new Option('--party <name>', 'its name in those seams'),
      new Option('--endpoint <url>', 'solve on a deployed stack, with signed requests').conflicts('workers'),
      awsProfileOption(),
      ...solverOptions(),
    ],
    examples: [
      'tieline solve case.json --out result.json',
      'tieline solve case.json --regions 3 --gap 0.001 --out result.json --report report.html',
      'tieline solve case.json --regions areas --settle --out result.json',
      'tieline solve mild.json cold.json windy.json --out result.json',
      'tieline solve case.json --scenarios forecasts.csv --compare --out result.json',
      'tieline solve north.json --seams seams.json --party north --out alone.json',
    ],
    load: () => import('./commands/solve.ts'),
  },
  {
    name: 'verify',
    summary: 'check a result against every rule of its case, and recompute its cost',
    ...casesAndResult(),
    options: caseOptions(),
    examples: ['tieline verify case.json result.json'],
    load: () => import('./commands/verify.ts'),
  },
  {
    name: 'report',
    summary: 'draw a result as one web page that needs no network',
    ...casesAndResult(),
    options: [
      requiredOut('the page'),
      compareOption(),
      new Option(
        '--start <time>',
        'when the first step begins, such as 2030-01-15T06:00+01:00, to show clock times in that offset',
      ),
      ...except(caseOptions(), '--start'),
    ],
    examples: ['tieline report case.json result.json --out report.html'],
    load: () => import('./commands/report.ts'),
  },
  ...partyCommands(),
  ...statementCommands(),
  {
    name: 'simulate',
    summary: 'replay hourly runs on a rolling horizon, keeping the first hour of each',
    operands: CASE,
    options: [
      new Option('--hours <n>', 'how many hourly runs to replay').argParser(count).makeOptionMandatory(),
      new Option('--horizon <hours>', 'how far each run looks ahead').argParser(count).default(24),
      new Option(
        '--outage <name@hour>',
        'a unit or line that trips, unforeseen, at that hour (the first is 0); may be repeated',
      ).argParser(repeated),
      new Option(
        '--forecast <file[@hour]>',
        'a forecast in JSON, CSV or a workbook, which arrives at that hour (the first is 0, and the default); may be repeated',
      ).argParser(repeated),
      requiredOut('the kept hours, as one result'),
      new Option('--case-out <file>', 'the kept hours as a case, with their forecasts, to verify the result by'),
      settleOption(),
      ...resultOptions(),
      ...except(solverOptions(), '--hours'),
    ],
    examples: ['tieline simulate case.json --hours 6 --horizon 12 --out replay.json'],
    load: () => import('./commands/simulate.ts'),
  },
  {
    name: 'experiment',
    summary: 'time the asynchronous method against the synchronous one, over many runs',
    operands: CASE,
    options: [
      new Option('--runs <n>', 'runs of each mode').argParser(count).default(50),
      new Option('--out <file>', 'where to write every run and the measures, as JSON'),
      new Option('--report <file.html>', 'also draw the measures as a web page'),
      outage(),
      warmStart(),
      ...solverOptions({ ...DEFAULT_SETTINGS, slowHalfSeconds: 0.2 }).filter((option) => option.long !== '--mode'),
    ],
    examples: ['tieline experiment case.json --runs 5 --out experiment.json --report experiment.html'],
    load: () => import('./commands/experiment.ts'),
  },
  {
    name: 'convert',
    summary:
      'write a case in the native format, UnitCommitment.jl JSON, as a workbook or CSV tables, or as one program in MPS',
    operands: CASES,
    options: [
      out(
        'the case; a name that ends in .xlsx asks for a workbook, in / for CSV tables, and in .mps for the central program',
      ),
      new Option('--contingencies <on|off>', 'keep the listed contingencies').choices(['on', 'off']).default('on'),
      ...caseOptions(),
    ],
    examples: [
      'tieline convert grid.m --profile loads.csv --units units.csv --out case.json',
      'tieline convert case.json --out case.xlsx',
      'tieline convert case.json --out case.mps',
    ],
    load: () => import('./commands/convert.ts'),
  },
  {
    name: 'partition',
    summary: 'cut a grid into regions, as a file to edit',
    operands: CASE,
    options: [
      new Option(
        '--regions <n|areas|file>',
        "a number of regions, the case's own areas, or a regions file to look over (default: a number that suits the grid)",
      ).argParser(regionsChoice),
      out('the regions'),
      ...caseOptions(),
    ],
    examples: ['tieline partition case.json --regions 3 --out regions.json'],
    load: () => import('./commands/partition.ts'),
  },
  {
    name: 'example',
    summary: 'write a small case to try the other commands on',
    operands: {},
    options: [out('the case; a name that ends in .xlsx asks for a workbook to type into')],
    examples: ['tieline example --out case.json'],
    load: () => import('./commands/example.ts'),
  },
];

const examplesHelp = (lines: string[]) =>
  `\nExample${lines.length > 1 ? 's' : ''}:\n${lines.map((line) => `  ${line}`).join('\n')}`;

export function buildProgram(): Command {
  const program = new Command('tieline')
    .description(description)
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, 'tieline:')) })
    .showHelpAfterError('Add --help to see the usage and an example.')
    .addHelpText(
      'after',
      examplesHelp(['tieline example --out case.json', 'tieline solve case.json --out result.json']),
    );
  for (const spec of [...commands(), ...operatorCommands()]) addCommand(program, spec);
  return program;
}

function addCommand(parent: Command, spec: CommandSpec | GroupSpec, isDefault = false): void {
  const command = parent.command(spec.name, { isDefault }).description(spec.summary);
  if ('verbs' in spec) {
    for (const [index, verb] of spec.verbs.entries()) addCommand(command, verb, index === 0);
    command.addHelpText('after', examplesHelp(spec.verbs.map(({ examples }) => examples[0])));
    return;
  }
  command.addHelpText('after', examplesHelp(spec.examples));
  if (spec.usage) command.usage(spec.usage);
  for (const [operand, help] of Object.entries(spec.operands)) command.argument(operand, help);
  for (const option of spec.options) command.addOption(option);
  command.action(async (...args) => (await spec.load()).run(...(args as never[])));
}
